#!/usr/bin/env python3
"""Times a stockproof binary beside the unverified peers, and prints Markdown.

Every time is that of the whole process. The exit code is 1 if a target is missed.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"
RUNS = 41
PEER_ROUNDS = 15


@dataclass
class Row:
    measure: str
    figure: str
    target: str = ""
    met: bool = True


def once(command: list[str]) -> float:
    """The seconds that one run takes."""
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    start = time.perf_counter()
    child = os.posix_spawn(command[0], command, os.environ, file_actions=quiet)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    seconds = time.perf_counter() - start
    if code not in (0, 1, 3):
        sys.exit(f"{' '.join(command)} ended with {code}")
    return seconds


def timed(commands: list[list[str]], runs: int = RUNS) -> list[float]:
    """Each command's median. They take turns, so that a drift in the machine's speed is shared."""
    rounds = [[once(command) for command in commands] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*rounds)]


def models(*groups: str) -> list[str]:
    return [f"{group}/{path.stem}" for group in groups for path in sorted((CASES / group).iterdir())]


def certify(binary: str, model: str, *flags: str) -> list[str]:
    verb = "classify" if model.startswith("boundary") else "certify"
    return [binary, verb, str(CASES / f"{model}.toml"), "--json", *flags]


def against_peers(binary: str, peers: Path) -> Iterator[Row]:
    command = [sys.executable, str(peers), "scipy-ode"]
    rounds: dict[str, list[tuple[float, float]]] = {}
    for _ in range(PEER_ROUNDS):
        for line in subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines():
            peer = json.loads(line)
            (ours,) = timed([certify(binary, peer["model"])], 15)
            rounds.setdefault(peer["model"], []).append((ours, peer["seconds"]))
    ratios = []
    for name, pairs in rounds.items():
        ours, theirs = (statistics.median(column) for column in zip(*pairs))
        ratios.append(ours / theirs)
        figure = f"{ours * 1e3:.1f} ms / {theirs * 1e3:.1f} ms = {ratios[-1]:.2f}"
        yield Row(f"`{name}` over `scipy-ode`", figure, "at most 1", ratios[-1] <= 1)
    mean = statistics.geometric_mean(ratios)
    yield Row("their geometric mean", f"{mean:.2f}", "at most 0.5", mean <= 0.5)


def spread(binary: str) -> Iterator[Row]:
    names = models("paper", "general", "boundary", "trap")
    times = timed([certify(binary, name) for name in names], 15)
    median, (worst, name) = statistics.median(times), max(zip(times, names))
    yield Row(f"median of {len(names)} cases", f"{median * 1e3:.1f} ms")
    figure = f"{worst * 1e3:.1f} ms, {worst / median:.1f} times the median"
    yield Row(f"slowest, `{name}`", figure, "at most 20 times", worst <= 20 * median)


def replay(binary: str, folder: Path) -> Iterator[Row]:
    ratios, with_file, sizes = {}, [], []
    for name in models("paper", "general", "trap", "hard", "claims", "ranges"):
        proof = folder / "proof.json"
        commands = [certify(binary, name, "--certificate", str(proof)), certify(binary, name)]
        commands.append([binary, "check", str(proof), "--json"])
        writing, proving, checking = timed(commands, 3 if name.startswith("ranges") else 3 * RUNS)
        ratios[name] = checking / proving
        with_file.append(checking / writing)
        sizes += [proof.stat().st_size] if name.startswith("paper") else []
    slower = [name for name, ratio in ratios.items() if ratio >= 1]
    yield Row("`check` over `certify`, median", f"{statistics.median(ratios.values()):.2f}")
    figure = f"{max(ratios.values()):.2f}; {len(slower)} of {len(ratios)} cases at 1 or more"
    yield Row("`check` over `certify`, worst", figure, "below 1", not slower)
    yield Row("`check` over `certify --certificate`, worst", f"{max(with_file):.2f}", "below 1", max(with_file) < 1)
    yield Row("largest certificate in `paper`", f"{max(sizes) / 1e3:.0f} KB", "under 100 KB", max(sizes) < 1e5)


def sweep(binary: str) -> Iterator[Row]:
    points = 600
    grid = [binary, "sweep", str(CASES / "paper/gbm.toml"), "--vary", f"k1=1:3:{points}", "--threads"]
    one, two = timed([[*grid, "1"], [*grid, "2"]], 15)
    (single,) = timed([certify(binary, "paper/gbm")])
    yield Row("`sweep`, one core over two", f"{one / two:.2f}", "at least 1.8", one >= 1.8 * two)
    ratio = one / points / single
    yield Row("`sweep` per point on one core, over `certify`", f"{ratio:.2f}", "at most 1", ratio <= 1)


def memory(binary: str, folder: Path) -> Iterator[Row]:
    def peak(name: str) -> float:
        log = folder / "peak"
        subprocess.run(["time", "-q", "-f", "%M", "-o", log, *certify(binary, name)], capture_output=True, check=False)
        return int(log.read_text()) / 1e3

    worst = max(map(peak, models("paper", "general", "boundary", "trap", "hard")))
    yield Row("peak memory, worst case", f"{worst:.1f} MB", "under 30 MB", worst < 30)


def scaling(binary: str) -> Iterator[Row]:
    for name in ("paper/gbm", "general/no-closed-form"):
        times = timed([certify(binary, name, "--digits", digits) for digits in ("25", "50", "100")], 3)
        power = math.log(times[2] / times[0], 4)
        figure = ", ".join(f"{seconds:.2f}" for seconds in times) + f" s: power {power:.1f}"
        yield Row(f"`{name}` at 25, 50, 100 digits", figure, "power at most 3", power <= 3)
    noises = ("1", "0.1", "0.01", "0.001")
    times = timed([certify(binary, "general/low-noise", "--set", f"sigma={sigma}") for sigma in noises])
    figure = ", ".join(f"{seconds * 1e3:.1f}" for seconds in times) + " ms"
    yield Row("`general/low-noise`, sigma from 1 to 0.001", figure, "within 1.5 times", max(times) <= 1.5 * times[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--peers", type=Path, help="a script that prints a JSON line per model, with `model` and `seconds`")
    args = parser.parse_args()
    binary, met = str(args.binary.resolve()), True
    print("| Measure | Figure | Target | Met |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        peers = [against_peers(binary, args.peers)] if args.peers else []
        for part in [*peers, spread(binary), replay(binary, folder), sweep(binary), memory(binary, folder), scaling(binary)]:
            for row in part:
                verdict = ("yes" if row.met else "**no**") if row.target else ""
                print(f"| {row.measure} | {row.figure} | {row.target} | {verdict} |", flush=True)
                met &= row.met
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
