#!/usr/bin/env python3
"""Tries a seeded sample of the kernel's mutants, as cargo-mutants lists them, on a copy of the tree.

A build for each mutant would take hours. So the sample is built once: a mutated function keeps its
own body beside each mutant's, and a variable of the environment picks one. A first run with none
picked notes which tests call which of those functions. Each mutant then meets those tests, the
quickest first, until one fails.
"""

import argparse
import json
import os
import random
import re
import resource
import shutil
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Arguments of `cargo test`, and the tests to keep. Optimising pays only for the first.
SUITES = [
    (
        [
            "--test=forged",
            "--test=reference",
            "--config=profile.dev.package.stockproof.opt-level=1",
        ],
        "",
    ),
    (["--lib"], "kernel::|search::table"),
]
# These read the source, so the switch alone would fail them.
LEFT_OUT = "imports::"
# So are tests that take more seconds than this, since every survivor would meet them.
LONGEST = 5.0
SWITCH = """
/// Whether this mutant is the one picked. Otherwise notes, if asked to, that a test came here.
fn is_mutant(number: usize) -> bool {
    use std::{env::var, io::Write, sync::LazyLock, sync::Once};
    static PICKED: LazyLock<Option<usize>> = LazyLock::new(|| var("MUTANT").ok()?.parse().ok());
    static NOTED: [Once; COUNT] = [const { Once::new() }; COUNT];
    NOTED[number].call_once(|| {
        if let Ok(path) = var("REACHED") {
            let mut notes = std::fs::File::options().append(true).open(path).unwrap();
            notes.write_all(format!("{number}\\n").as_bytes()).unwrap();
        }
    });
    *PICKED == Some(number)
}
"""


@dataclass
class Mutant:
    name: str
    file: str
    # Where the body of its function lies in the file, and that body as mutated.
    place: tuple[int, int]
    body: str


@dataclass
class Test:
    command: list[str]
    seconds: float
    reached: set[int]


def copy_checkout(tree: Path) -> None:
    """Makes `tree` a copy of the tracked files. It keeps its `target`, so later runs start warm."""
    for old in tree.glob("*"):
        if old.name != "target":
            shutil.rmtree(old) if old.is_dir() else old.unlink()
    for name in subprocess.check_output(["git", "ls-files"], text=True).splitlines():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(name, tree / name)


def read(listed: dict[str, Any], source: str) -> Mutant | None:
    """None outside a function, and in one whose type would not allow a second body."""

    def offsets(span: dict[str, dict[str, int]]) -> list[int]:
        lines = source.splitlines(keepends=True)
        ends = [span["start"], span["end"]]
        return [sum(map(len, lines[: end["line"] - 1])) + end["column"] - 1 for end in ends]

    if not listed["function"] or "impl " in listed["function"]["return_type"]:
        return None
    (first, last), (start, end) = offsets(listed["function"]["span"]), offsets(listed["span"])
    first = source.index(f"fn {listed['function']['function_name'].split('::')[-1]}", first)
    # As rustfmt writes it, a body opens at the end of a line, outside the arguments' brackets.
    braces = (first + found.start() for found in re.finditer(r"\{\n", source[first:last]))
    body = next(at for at in braces if source.count("(", first, at) == source.count(")", first, at))
    mutated = source[body:start] + listed["replacement"] + source[end:last]
    return Mutant(listed["name"], listed["file"], (body, last), mutated)


def draw(tree: Path, seed: int) -> list[Mutant]:
    """All mutants of trusted code in the kernel, in a random order."""
    scope = ["--file=src/kernel/**", "--exclude=src/kernel/tactics/**"]
    listing = subprocess.check_output(["cargo", "mutants", "--list", "--json", *scope], cwd=tree)
    listed = sorted(json.loads(listing), key=lambda one: one["name"])
    # Almost none of those that ask for a default or a new value would compile.
    listed = [one for one in listed if not re.search(r"::(default|new)\(\)", one["replacement"])]
    random.Random(seed).shuffle(listed)
    mutants = (read(one, (tree / one["file"]).read_text()) for one in listed)
    return [mutant for mutant in mutants if mutant]


def write(sources: dict[Path, str], tree: Path, mutants: dict[int, Mutant]) -> None:
    """Puts these mutants, and no others, into the copy. Each of their lines ends in its number."""
    places: dict[Path, dict[tuple[int, int], str]] = defaultdict(lambda: defaultdict(str))
    for number, mutant in mutants.items():
        lines = f"if crate::is_mutant({number}) {mutant.body} else".splitlines()
        places[Path(mutant.file)][mutant.place] += "".join(f"{one} // {number}\n" for one in lines)
    for file, source in sources.items():
        done = len(source)
        for (start, end), branches in sorted(places[file].items(), reverse=True):
            assert end <= done, f"a mutated function lies inside another in {file}"
            source, done = (
                f"{source[:start]}{{\n{branches}{source[start:end]} }}{source[end:]}",
                start,
            )
        if source != (tree / file).read_text():
            (tree / file).write_text(source)


def cargo(tree: Path, *arguments: str) -> list[dict[str, Any]]:
    command = ["cargo", *arguments, "--quiet", "--message-format=json"]
    output = subprocess.run(command, cwd=tree, stdout=subprocess.PIPE, check=False).stdout
    return [json.loads(line) for line in output.splitlines()]


def in_error(output: list[dict[str, Any]]) -> set[int]:
    """The mutants that the compiler refuses. Any other error ends the run."""
    messages = [one["message"] for one in output if "message" in one]
    errors = [one for one in messages if one["level"] == "error"]
    lines = [
        span["text"][0]["text"] for one in errors for span in one["spans"] if span["is_primary"]
    ]
    broken = {int(found[1]) for line in lines if (found := re.search(r" // (\d+)$", line))}
    if errors and not broken:
        raise SystemExit(errors[0]["rendered"])
    return broken


def that_compile(tree: Path, mutants: list[Mutant], size: int) -> dict[int, Mutant]:
    """Leaves the first `size` of them that compile in the copy."""
    sample = dict(enumerate(mutants[: 2 * size]))
    sources = {Path(one.file): (tree / one.file).read_text() for one in sample.values()}
    root = tree / "src/lib.rs"
    root.write_text(root.read_text() + SWITCH.replace("COUNT", str(len(sample))))
    # A check finds nearly all that do not compile. Only a build finds an overflow of constants.
    for command, count in (["check", "--lib"], len(sample)), (["build", *SUITES[0][0]], size):
        while True:
            written = dict(list(sample.items())[:count])
            write(sources, tree, written)
            broken = in_error(cargo(tree, *command))
            if not broken:
                break
            sample = {number: one for number, one in sample.items() if number not in broken}
    return written


def run(tree: Path, command: list[str], limit: float, **variables: str) -> tuple[bool, float]:
    """Whether a test passes, and its processor time. A limit on that stops an endless mutant, so a
    busy machine catches no more than an idle one."""

    def confine() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (int(limit), int(limit)))
        resource.setrlimit(resource.RLIMIT_DATA, (6 << 30, 6 << 30))

    quiet = subprocess.DEVNULL
    variables |= {**os.environ, "CARGO_MANIFEST_DIR": str(tree), "INSTA_UPDATE": "no"}
    before = os.times()
    code = subprocess.call(
        command, cwd=tree, env=variables, stdout=quiet, stderr=quiet, preexec_fn=confine
    )
    return code == 0, sum(os.times()[2:4]) - sum(before[2:4])


def survey(tree: Path) -> list[Test]:
    """Builds the tests, and runs each with no mutant picked."""
    tests, notes = [], tree / "reached.txt"
    for arguments, kept in SUITES:
        built = cargo(tree, "test", "--no-run", *arguments)
        if not built[-1]["success"]:
            raise SystemExit("the tests do not compile")
        for binary in [one["executable"] for one in built if one.get("profile", {}).get("test")]:
            listing = subprocess.check_output([binary, "--list"], text=True)
            for name in re.findall(r"^(\S+): test$", listing, re.MULTILINE):
                if not re.match(kept, name) or name.startswith(LEFT_OUT):
                    continue
                notes.write_text("")
                command = [binary, "--include-ignored", "--exact", name]
                passes, seconds = run(tree, command, LONGEST + 1, REACHED=str(notes))
                if seconds > LONGEST:
                    continue
                if not passes:
                    raise SystemExit(f"{name} fails with no mutant")
                reached = set(map(int, notes.read_text().split()))
                tests.append(Test(command, seconds, reached))
    return sorted(tests, key=lambda test: test.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--size", type=int, default=100, help="how many mutants that compile")
    parser.add_argument("--tree", type=Path, default=Path("target/mutants"), help="the copy")
    asked = parser.parse_args()
    tree = asked.tree.resolve()

    copy_checkout(tree)
    mutants = draw(tree, asked.seed)
    sample = that_compile(tree, mutants, asked.size)
    tests, caught = survey(tree), 0
    print(f"{len(tests)} tests take {sum(test.seconds for test in tests):.0f} s.", flush=True)
    # The order is random, so a run that is cut short is a sample too.
    for number, mutant in sample.items():
        for test in (test for test in tests if number in test.reached):
            if not run(tree, test.command, 10 + 10 * test.seconds, MUTANT=str(number))[0]:
                caught += 1
                print(f"caught {mutant.name}, by {test.command[-1]}", flush=True)
                break
        else:
            print(f"MISSED {mutant.name}", flush=True)
    print(f"The tests caught {caught} of {len(sample)}, drawn from {len(mutants)} mutants.")


if __name__ == "__main__":
    main()
