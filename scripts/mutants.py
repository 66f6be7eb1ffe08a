#!/usr/bin/env python3
"""Has cargo-mutants try a seeded sample of the kernel's mutants, on a copy of the checkout."""

import argparse
import random
import shutil
import subprocess
from itertools import islice
from pathlib import Path

# A little optimisation pays, since most of the build is reused from one mutant to the next.
OPTIMISED = "--config=profile.dev.package.stockproof.opt-level=1"
# Arguments of cargo, and filters. Only a mutant that survives the first is built for the second.
STAGES = [
    (["--test=forged", "--test=reference", OPTIMISED], []),
    (["--lib"], ["kernel::", "search::table"]),
]
# A mutant that never ends is stopped by processor time, so that a busy machine catches no more than
# an idle one. The tests take --fail-fast only with this variable, which the compiler does not see.
RUNNER = 'ulimit -t 60; ulimit -d 6000000; RUSTC_BOOTSTRAP=1 exec "$@"'
# Tactics are not trusted. Almost no mutant that asks for a default or a new value compiles.
SCOPE = [
    "--file=src/kernel/**",
    "--exclude=src/kernel/tactics/**",
    r"--exclude-re= with .*::(default|new)\(\)",
]


def copy_checkout(tree: Path) -> None:
    """Makes `tree` a copy of the tracked files. It keeps its `target`, so later runs start warm."""
    for old in tree.glob("*"):
        if old.name != "target":
            shutil.rmtree(old) if old.is_dir() else old.unlink()
    for name in subprocess.check_output(["git", "ls-files"], text=True).splitlines():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(name, tree / name)


def listed(tree: Path, *filters: str) -> list[str]:
    command = ["cargo", "mutants", "--list", "--no-shuffle", *filters]
    return subprocess.check_output(command, cwd=tree, text=True).splitlines()


def stages() -> list[tuple[list[str], list[str]]]:
    """For each stage, the arguments of cargo and those of the tests."""
    runner = f"--config=target.'cfg(all())'.runner={['sh', '-c', RUNNER, 'sh']}"
    flags = ["-Zunstable-options", "--fail-fast"]
    return [([*cargo, runner], [*flags, *filters]) for cargo, filters in STAGES]


def outcome(tree: Path, mutant: str) -> str:
    """Whether a mutant is `caught`, `missed`, or `unviable` because it does not compile."""
    # A shard of one is the only filter that every kind of mutant obeys.
    file = f"--file={mutant.split(':')[0]}"
    others = listed(tree, file)
    command = ["cargo", "mutants", "--in-place", "--baseline=skip", "--timeout=3600", "--no-shuffle"]
    command += [file, f"--shard={others.index(mutant)}/{len(others)}"]
    for cargo, tests in stages():
        arguments = [*(f"--cargo-arg={argument}" for argument in cargo), "--", "--", *tests]
        subprocess.run(command + arguments, cwd=tree, capture_output=True, check=False)
        results = tree / "mutants.out"
        (found,) = [
            name
            for name in ("caught", "missed", "unviable")
            if mutant in (results / f"{name}.txt").read_text().splitlines()
        ]
        if found != "missed":
            logs = "".join(log.read_text(errors="replace") for log in (results / "log").iterdir())
            failed = [line for line in logs.splitlines() if line.endswith("... FAILED")]
            print(f"{found:9}{mutant}", *failed[:1], sep="\n           ", flush=True)
            return found
    print(f"MISSED   {mutant}", flush=True)
    return "missed"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--size", type=int, default=100, help="how many mutants that compile")
    parser.add_argument("--tree", type=Path, default=Path("target/mutants"), help="the copy")
    asked = parser.parse_args()

    copy_checkout(asked.tree)
    for cargo, tests in stages():
        baseline = ["cargo", "test", "--quiet", *cargo, "--", *tests]
        subprocess.run(baseline, cwd=asked.tree, check=True)

    # The order is random, so a run that is cut short is a sample too.
    mutants = sorted(listed(asked.tree, *SCOPE))
    random.Random(asked.seed).shuffle(mutants)
    outcomes = (outcome(asked.tree, mutant) for mutant in mutants)
    sample = list(islice((found for found in outcomes if found != "unviable"), asked.size))
    print(f"The tests caught {sample.count('caught')} of {len(sample)} mutants that compile.")
    print(f"They were drawn from {len(mutants)}, with the seed {asked.seed}.")


if __name__ == "__main__":
    main()
