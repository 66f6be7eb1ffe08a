#!/usr/bin/env python3
"""Times a stockproof binary and the Python module beside SciPy, and prints Markdown.

A command's time is that of the whole process. A missed target goes to standard error, and
makes the exit code 1.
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
import timeit
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import peer
import shooting
import stockproof

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"
RUNS = 41
PEER_ROUNDS = 9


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
    return [
        f"{group}/{path.stem}" for group in groups for path in sorted((CASES / group).iterdir())
    ]


def certify(binary: str, model: str, *flags: str) -> list[str]:
    verb = "classify" if model.startswith("boundary") else "certify"
    return [binary, verb, str(CASES / f"{model}.toml"), "--json", *flags]


def in_process(work: Callable[[], object], runs: int) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=runs))


def beside(
    binary: str, rival: str, solvers: dict[str, Callable[[], object]], targets: tuple[float, float]
) -> Iterator[Row]:
    """The command and the call from Python against a rival, whose solvers are named by model."""
    whole, called = [], []
    for name, solve in solvers.items():
        model = stockproof.Model.load(CASES / f"{name}.toml")
        rounds = [
            (
                timed([certify(binary, name)], 15)[0],
                in_process(partial(stockproof.certify, model), 15),
                in_process(solve, 5),
            )
            for _ in range(PEER_ROUNDS)
        ]
        process, call, theirs = (statistics.median(column) for column in zip(*rounds))
        whole.append(process / theirs)
        called.append(call / theirs)
        figure = f"{process * 1e3:.1f}, {call * 1e3:.1f}, {theirs * 1e3:.1f} ms"
        yield Row(f"`{name}`: the command, from Python, {rival}", figure)
    for what, ratios, target in zip(
        ("the command", "`certify` from Python"), (whole, called), targets
    ):
        mean = statistics.geometric_mean(ratios)
        measure = f"{what} over {rival}, geometric mean"
        yield Row(measure, f"{mean:.2f}", f"at most {target}", mean <= target)


def against_scipy(binary: str) -> Iterator[Row]:
    solvers: dict[str, Callable[[], object]] = {}
    for name, problem in peer.PROBLEMS.items():
        best = stockproof.certify(stockproof.Model.load(CASES / f"{name}.toml")).optimum
        if best is None or not math.isclose(peer.solve(problem).cost, best.cost.lo, rel_tol=1e-7):
            sys.exit(f"SciPy and stockproof disagree on {name}")
        solvers[name] = partial(peer.solve, problem)
    yield from beside(binary, "SciPy", solvers, (0.55, 0.1))


def against_shooting(binary: str) -> Iterator[Row]:
    solvers: dict[str, Callable[[], object]] = {}
    for name, problem in shooting.PROBLEMS.items():
        model = stockproof.Model.load(CASES / f"{name}.toml")
        trigger = json.loads(stockproof.certify(model).to_json())["band"]["up"]["y"][0]
        if not math.isclose(shooting.solve(problem)[0], float(trigger), rel_tol=1e-6):
            sys.exit(f"SciPy and stockproof disagree on {name}")
        solvers[name] = partial(shooting.solve, problem)
    yield from beside(binary, "shooting", solvers, (1.5, 1))
    names = models("discount", "band")
    unit, *times = timed([certify(binary, name) for name in ["general/no-closed-form", *names]], 5)
    worst, name = max(zip(times, names))
    units = worst / unit
    yield Row(f"slowest band, `{name}`", f"{units:.1f} units", "at most 30", units <= 30)


def tangents(count: int, as_table: bool) -> str:
    """A model whose holding cost follows 2 x^2 + 1 on [-5, 5] in `count` straight pieces."""
    levels = [(10 * index + 5) / count - 5 for index in range(count)]
    if as_table:
        knots, values = [f"{x:.3f}" for x in levels], [f"{2 * x * x + 1:.6f}" for x in levels]
        holding = f"np.interp(x, [{', '.join(knots)}], [{', '.join(values)}]) + max(0, abs(x) - 4)"
    else:
        holding = f"max({', '.join(f'{4 * x:.3f}*x + ({1 - 2 * x * x:.6f})' for x in levels)})"
    process = 'drift = "-2"\ndiffusion = "1.5"\ndomain = ["-inf", "inf"]'
    return f'[process]\n{process}\n[costs]\nholding = "{holding}"\nordering = "10 + (z - y)/2"\n'


def slow_corners(binary: str, folder: Path) -> Iterator[Row]:
    plain = certify(binary, "general/no-closed-form")
    (unit,) = timed([plain])
    yield Row("one unit: `general/no-closed-form`", f"{unit * 1e3:.1f} ms")
    for name, runs, target in (("slow/hundred-lines", 9, 30), ("slow/two-ranges", 1, 200)):
        units = timed([certify(binary, name)], runs)[0] / unit
        yield Row(f"`{name}`", f"{units:.0f} units", f"at most {target}", units <= target)
    for what, as_table in (("lines", False), ("table rows", True)):
        files = [folder / f"{count}.toml" for count in (100, 1000)]
        for file in files:
            file.write_text(tangents(int(file.stem), as_table))
        few, many = timed([[binary, "certify", str(file), "--json"] for file in files], 3)
        figure = f"{many / unit:.0f} over {few / unit:.0f} units = {many / few:.1f}"
        yield Row(f"1,000 {what} over 100", figure, "at most 15", many <= 15 * few)
    hurried = [
        certify(binary, name, "--digits", "1000", "--timeout", "2") for name in peer.PROBLEMS
    ]
    longest = max(timed(hurried, 1))
    yield Row(
        "`--digits 1000 --timeout 2`, worst of four",
        f"{longest:.2f} s",
        "at most 2.5",
        longest <= 2.5,
    )


def hostile_check(binary: str, folder: Path) -> Iterator[Row]:
    """A certificate may ask for as much work as the limits allow."""
    proof = folder / "hostile.json"
    once(certify(binary, "general/no-closed-form", "--certificate", str(proof)))
    document = json.loads(proof.read_text())
    witness = document["witness"][0]["leaf"]["optimum"]
    witness["bits"], witness["mesh"]["order"] = 8192, 600
    proof.write_text(json.dumps(document))
    seconds = once([binary, "check", str(proof), "--timeout", "2"])
    measure = "`check --timeout 2`, at 8,192 bits and order 600"
    yield Row(measure, f"{seconds:.2f} s", "at most 2.5", seconds <= 2.5)


def generated(binary: str, folder: Path) -> Iterator[Row]:
    files, units, times = sorted(folder.glob("*.toml")), [], []
    for index, file in enumerate(files):
        if index % 20 == 0:
            units.append(once(certify(binary, "general/no-closed-form")))
        times.append(once([binary, "certify", str(file), "--json"]))
    unit = statistics.median(units)
    slowest = [seconds / unit for seconds in sorted(times)[-max(1, len(times) // 100) :]]
    median, mean = statistics.median(times) / unit, statistics.mean(slowest)
    yield Row(f"median of {len(files):,} generated models", f"{median:.1f} units")
    figure = f"from {slowest[0]:.0f} units, {mean:.0f} on average"
    yield Row("their slowest 1%", figure, "at most 100", mean <= 100)
    over = sum(own > 100 for own in slowest)
    yield Row("those over 100 units", f"{over}, up to {slowest[-1]:.0f}")


def spread(binary: str) -> Iterator[Row]:
    names = models("paper", "general", "boundary", "trap")
    times = timed([certify(binary, name) for name in names], 15)
    median, (worst, name) = statistics.median(times), max(zip(times, names))
    yield Row(f"median of {len(names)} cases", f"{median * 1e3:.1f} ms")
    figure = f"{worst * 1e3:.1f} ms, {worst / median:.1f} times the median"
    yield Row(f"slowest, `{name}`", figure, "at most 20 times", worst <= 20 * median)
    names = models("reach", "tariff", "harvest")
    worst, name = max(zip(timed([certify(binary, name) for name in names], 5), names))
    yield Row(
        f"slowest with a tariff or a harvest, `{name}`",
        f"{worst * 1e3:.1f} ms",
        "under 200 ms",
        worst < 0.2,
    )


def replay(binary: str, folder: Path) -> Iterator[Row]:
    ratios, sizes = [], []
    for name in models("paper", "general", "trap", "hard", "claims"):
        proof = folder / "proof.json"
        once(certify(binary, name, "--certificate", str(proof)))
        proving, checking = timed(
            [certify(binary, name), [binary, "check", str(proof), "--json"]], 15
        )
        ratios.append(checking / proving)
        sizes += [proof.stat().st_size] if name.startswith("paper") else []
    yield Row("`check` over `certify`, median", f"{statistics.median(ratios):.2f}")
    yield Row(
        "largest certificate in `paper`",
        f"{max(sizes) / 1e3:.0f} KB",
        "under 100 KB",
        max(sizes) < 1e5,
    )


def sweep(binary: str) -> Iterator[Row]:
    points = 600
    grid = [
        binary,
        "sweep",
        str(CASES / "paper/gbm.toml"),
        "--vary",
        f"k1=1:3:{points}",
        "--threads",
    ]
    one, two = timed([[*grid, "1"], [*grid, "2"]], 15)
    (single,) = timed([certify(binary, "paper/gbm")])
    yield Row("`sweep`, one core over two", f"{one / two:.2f}", "at least 1.8", one >= 1.8 * two)
    ratio = one / points / single
    yield Row(
        "`sweep` per point on one core, over `certify`", f"{ratio:.2f}", "at most 1", ratio <= 1
    )


def memory(binary: str, folder: Path) -> Iterator[Row]:
    def peak(name: str) -> float:
        log = folder / "peak"
        subprocess.run(
            ["time", "-q", "-f", "%M", "-o", log, *certify(binary, name)],
            capture_output=True,
            check=False,
        )
        return int(log.read_text()) / 1e3

    worst = max(
        map(
            peak,
            models("paper", "general", "boundary", "trap", "hard", "tariff", "harvest")
            + models("discount", "band")
            + ["slow/hundred-lines"],
        )
    )
    yield Row("peak memory, worst case", f"{worst:.1f} MB", "under 30 MB", worst < 30)


def scaling(binary: str) -> Iterator[Row]:
    for name in ("paper/gbm", "general/no-closed-form"):
        times = timed(
            [certify(binary, name, "--digits", digits) for digits in ("25", "50", "100")], 3
        )
        power = math.log(times[2] / times[0], 4)
        figure = ", ".join(f"{seconds:.2f}" for seconds in times) + f" s: power {power:.1f}"
        yield Row(f"`{name}` at 25, 50, 100 digits", figure, "power at most 3", power <= 3)
    noises = ("1", "0.1", "0.01", "0.001")
    times = timed(
        [certify(binary, "general/low-noise", "--set", f"sigma={sigma}") for sigma in noises]
    )
    figure = ", ".join(f"{seconds * 1e3:.1f}" for seconds in times) + " ms"
    yield Row(
        "`general/low-noise`, sigma from 1 to 0.001",
        figure,
        "within 1.5 times",
        max(times) <= 1.5 * times[0],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--generated", type=Path, help="a folder of generated models")
    args = parser.parse_args()
    binary, met = str(args.binary.resolve()), True
    print("| measure | figure |\n| --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        times = [
            against_scipy(binary),
            against_shooting(binary),
            spread(binary),
            slow_corners(binary, folder),
            hostile_check(binary, folder),
            generated(binary, args.generated) if args.generated else iter(()),
            replay(binary, folder),
        ]
        for part in [*times, sweep(binary), memory(binary, folder), scaling(binary)]:
            for row in part:
                print(f"| {row.measure} | {row.figure} |", flush=True)
                if not row.met:
                    print(f"missed: {row.measure} should be {row.target}", file=sys.stderr)
                met &= row.met
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
