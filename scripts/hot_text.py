#!/usr/bin/env python3
"""Prints scripts/hot-text.ld for a release build of the command. It needs valgrind."""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"
# The least share of the runs that must call a function.
COMMON = 0.1
HEAD = """\
/* The functions that most proofs call, commonest first. Side by side, they take fewer pages to
   fault in. Written by hot_text.py. A stale line costs only speed. */
SECTIONS { .text : {"""


def pattern(symbol: str) -> str:
    """A symbol without the hashes that differ from one build to the next."""
    symbol = re.sub(r"17h[0-9a-f]{16}E.*", "17h*", symbol)
    return re.sub(r"Cs[0-9A-Za-z]+_", "Cs*_", symbol) if symbol.startswith("_R") else symbol


def called(command: list[str]) -> set[str]:
    with tempfile.NamedTemporaryFile("r") as log:
        options = ["--demangle=no", "--compress-strings=no", f"--callgrind-out-file={log.name}"]
        tool = ["valgrind", "--tool=callgrind", *options]
        subprocess.run([*tool, *command], capture_output=True, check=False)
        symbols = re.findall(r"^fn=(_(?:ZN|R)[\w$.]+)", log.read(), re.MULTILINE)
    # The long sorts have a megabyte of instances, and a proof calls few of them.
    long_sort = re.compile("5slice4sort(?!.*insertion)")
    return {pattern(symbol) for symbol in symbols if not long_sort.search(symbol)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    binary = parser.parse_args().binary
    models = sorted([*(CASES / "paper").iterdir(), *(CASES / "general").iterdir()])
    runs = [[binary, "certify", str(model)] for model in models]
    runs += [[*run, "--json"] for run in runs]
    counts = Counter(symbol for run in runs for symbol in called(run))
    if not counts:
        sys.exit(f"{binary} did not run, or has no symbols")
    print(HEAD)
    for symbol in sorted(counts, key=lambda symbol: (-counts[symbol], symbol)):
        if counts[symbol] >= COMMON * len(runs):
            print(f"*(.text*.{symbol})")
    print("*(.text .text.*)\n} } INSERT BEFORE .init;")


if __name__ == "__main__":
    main()
