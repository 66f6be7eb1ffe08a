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
CONFIG = [
    # A little optimisation pays, since most of the build is reused from one mutant to the next.
    "profile.dev.package.stockproof.opt-level=1",
    "profile.dev.package.stockproof.debug-assertions=false",
    # The tests take --fail-fast only with this variable. The compiler does not see it.
    "target.'cfg(all())'.runner='env RUSTC_BOOTSTRAP=1'",
]
# Tactics are not trusted. Almost no mutant that asks for a default or a new value compiles.
SCOPE = [
    "--file=src/kernel/**",
    "--exclude=src/kernel/tactics/**",
    r"--exclude-re= with .*::(default|new)\(\)",
]
OUTCOMES = ["caught", "timeout", "missed", "unviable"]


def copy_checkout(tree: Path) -> None:
    """Makes `tree` a copy of the tracked files. It keeps its `target`, so later runs start warm."""
    for old in tree.glob("*"):
        if old.name != "target":
            shutil.rmtree(old) if old.is_dir() else old.unlink()
    for name in subprocess.check_output(["git", "ls-files"], text=True).splitlines():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(name, tree / name)


def try_out(tree: Path, mutants: list[str], stage: int, timeout: int) -> dict[str, list[str]]:
    """Runs one stage of tests on each of `mutants`, and sorts them by outcome."""
    if not mutants:
        return {outcome: [] for outcome in OUTCOMES}
    cargo = [*STAGES[stage], *(f"--config={setting}" for setting in CONFIG)]
    command = ["cargo", "mutants", "--in-place", "--no-shuffle", "--caught", f"--timeout={timeout}"]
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
    parser.add_argument("--timeout", type=int, default=120, help="seconds for one mutant's tests")
    parser.add_argument("--tree", type=Path, default=Path("target/mutants"), help="the copy")
    asked = parser.parse_args()

    copy_checkout(asked.tree)
    listing = ["cargo", "mutants", "--list", *SCOPE]
    waiting = sorted(subprocess.check_output(listing, cwd=asked.tree, text=True).splitlines())
    total = len(waiting)
    random.Random(asked.seed).shuffle(waiting)

    tried, late, survivors = 0, [], []
    while waiting and tried < asked.size:
        count = asked.size - tried
        batch, waiting = waiting[:count], waiting[count:]
        found = try_out(asked.tree, batch, 0, asked.timeout)
        tried += len(batch) - len(found["unviable"])
        late += found["timeout"]
        survivors += found["missed"]
    found = try_out(asked.tree, survivors, 1, asked.timeout)
    late += found["timeout"]
    survivors = found["missed"]

    print("\nSurvivors:", *survivors, sep="\n  ")
    print(
        f"Of {tried} mutants that compile, drawn from {total} with the seed {asked.seed}: "
        f"{tried - len(late) - len(survivors)} failed a test, {len(late)} ran out of time "
        f"and {len(survivors)} survived."
    )


if __name__ == "__main__":
    main()
