#!/usr/bin/env python3
"""Has cargo-mutants try a seeded sample of the kernel's mutants, on a copy of the checkout."""

import argparse
import random
import re
import shutil
import subprocess
from pathlib import Path

# Only a mutant that survives one stage goes on to the next, which needs another build.
STAGES = [["--test=forged", "--test=reference"], ["--lib"]]
FILTERS = [[], ["kernel::", "search::table"]]
# A mutant that never ends is stopped by processor time, so that a busy machine catches no more than
# an idle one. The tests take --fail-fast only with this variable, which the compiler does not see.
RUNNER = 'ulimit -t 60; ulimit -d 6000000; RUSTC_BOOTSTRAP=1 exec "$@"'
CONFIG = [
    # A little optimisation pays, since most of the build is reused from one mutant to the next.
    "profile.dev.package.stockproof.opt-level=1",
    "profile.dev.package.stockproof.debug-assertions=false",
    f"target.'cfg(all())'.runner={['sh', '-c', RUNNER, 'sh']}",
]
# Tactics are not trusted. Almost no mutant that asks for a default or a new value compiles.
SCOPE = [
    "--file=src/kernel/**",
    "--exclude=src/kernel/tactics/**",
    r"--exclude-re= with .*::(default|new)\(\)",
]
OUTCOMES = ["caught", "missed"]


def copy_checkout(tree: Path) -> None:
    """Makes `tree` a copy of the tracked files. It keeps its `target`, so later runs start warm."""
    for old in tree.glob("*"):
        if old.name != "target":
            shutil.rmtree(old) if old.is_dir() else old.unlink()
    for name in subprocess.check_output(["git", "ls-files"], text=True).splitlines():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(name, tree / name)


def try_out(tree: Path, mutants: list[str], stage: int) -> dict[str, list[str]]:
    """Runs one stage of tests on each of `mutants`, and sorts them by outcome."""
    if not mutants:
        return {outcome: [] for outcome in OUTCOMES}
    cargo = [*STAGES[stage], *(f"--config={setting}" for setting in CONFIG)]
    command = ["cargo", "mutants", "--in-place", "--no-shuffle", "--caught", "--timeout=3600"]
    command += [f"--re=^{re.escape(mutant)}$" for mutant in mutants]
    command += [f"--cargo-arg={argument}" for argument in cargo]
    command += ["--", "--", "-Zunstable-options", "--fail-fast", *FILTERS[stage]]
    # 2 and 3 mean that some mutant was missed, or ran out of time.
    if subprocess.run(command, cwd=tree, check=False).returncode not in (0, 2, 3):
        raise SystemExit("cargo-mutants failed")
    read = {name: (tree / "mutants.out" / f"{name}.txt").read_text() for name in OUTCOMES}
    return {name: [m for m in text.splitlines() if m in mutants] for name, text in read.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--size", type=int, default=100, help="how many mutants that compile")
    parser.add_argument("--tree", type=Path, default=Path("target/mutants"), help="the copy")
    asked = parser.parse_args()

    copy_checkout(asked.tree)
    listing = ["cargo", "mutants", "--list", *SCOPE]
    waiting = sorted(subprocess.check_output(listing, cwd=asked.tree, text=True).splitlines())
    total = len(waiting)
    random.Random(asked.seed).shuffle(waiting)

    tried, survivors = 0, []
    while waiting and tried < asked.size:
        count = asked.size - tried
        batch, waiting = waiting[:count], waiting[count:]
        found = try_out(asked.tree, batch, 0)
        tried += len(found["caught"] + found["missed"])
        survivors += found["missed"]
    found = try_out(asked.tree, survivors, 1)
    survivors = [mutant for mutant in survivors if mutant not in found["caught"]]

    print("\nSurvivors:", *survivors, sep="\n  ")
    print(f"The tests caught {tried - len(survivors)} of {tried} mutants that compile.")
    print(f"They were drawn from {total}, with the seed {asked.seed}.")


if __name__ == "__main__":
    main()
