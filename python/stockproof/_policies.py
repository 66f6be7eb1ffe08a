"""One policy's figures, certified or estimated."""

from __future__ import annotations

import json
from collections.abc import Sequence, Sized
from dataclasses import dataclass, field, fields
from fractions import Fraction
from itertools import count
from typing import TypeAlias

from . import _native
from ._errors import InputError
from ._formulas import Formula, Reader
from ._model import Model, native
from ._progress import Effort, Progress
from ._values import Band, Enclosure, Move, Optimum, Printed, Verdict, figure, verdict

_Side: TypeAlias = Move | Sequence[Formula] | None
_Levels: TypeAlias = tuple[str, str] | None


@dataclass(frozen=True, repr=False)
class Evaluation(Printed):
    """A figure is None where it is infinite, has no meaning, or was not enclosed."""

    verdict: Verdict
    cost: Enclosure | None
    holding_cost: Enclosure | None
    ordering_cost: Enclosure | None
    reflection_cost: Enclosure | None
    reward: Enclosure | None
    running_reward: Enclosure | None
    harvest_reward: Enclosure | None
    harvest_frequency: Enclosure | None
    gap: Enclosure | None
    gap_to_best: Enclosure | None
    cycle_length: Enclosure | None
    order_frequency: Enclosure | None
    reflection_rate: Enclosure | None
    mean: Enclosure | None
    backorder_probability: Enclosure | None
    _proof: _native.Proof | str = field(compare=False)
    start: Enclosure | None = None
    up_frequency: Enclosure | None = None
    down_frequency: Enclosure | None = None
    up_rate: Enclosure | None = None
    down_rate: Enclosure | None = None

    def certificate(self) -> str:
        """The proof of these figures, for `check`."""
        return self._proof if isinstance(self._proof, str) else self._proof.certificate()

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_proof": self.certificate()}


@dataclass(frozen=True, repr=False)
class Estimate(Printed):
    """A Monte Carlo estimate, which proves nothing. For a harvest, `cost` is minus `reward`."""

    cost: float
    standard_error: float
    cycle_length: float | None
    cycles: int
    converged: bool
    reward: float | None = None
    start: float | None = None
    up_frequency: float | None = None
    down_frequency: float | None = None
    up_rate: float | None = None
    down_rate: float | None = None


def _simplest(value: Enclosure, constants: list[tuple[str, float]]) -> tuple[int, str]:
    """The plainest number in an enclosure, as a formula, after a rank that is lower the plainer."""
    for formula, number in constants:
        if number in value:
            return 0, f"({formula})"
    low, high = map(Fraction, value.decimals)
    middle = (low + high) / 2
    if low <= (fraction := middle.limit_denominator(1000)) <= high:
        return fraction.denominator, f"({fraction})"
    places = next(n for n in count() if low <= round(middle, n) <= high)
    return 10**places, f"({round(middle * 10**places)}e-{places})"


def _inside(y: Enclosure, z: Enclosure, model: Model) -> tuple[str, str]:
    """One pair for two enclosures.

    A best level may sit on an end or on `restart`, and a best size on a break. A neighbour of such a
    pair is forbidden or dearer, so the plainest two of y, z and the size fix the third.
    """
    size, sign, back = (z - y, "+", "-") if y.mid < z.mid else (y - z, "-", "+")
    if size.hi - size.lo > 1e-2 * size.lo:
        raise InputError("these enclosures are too wide to stand for one pair; give two numbers")
    constants = native(model).constants()
    first, second, gap = (_simplest(value, constants) for value in (y, z, size))
    if gap[0] >= max(first[0], second[0]):
        return first[1], second[1]
    if first[0] < second[0]:
        return first[1], f"{first[1]} {sign} {gap[1]}"
    return f"{second[1]} {back} {gap[1]}", second[1]


def _levels(policy: Optimum | _Side, model: Model) -> _Levels:
    if policy is None:
        return None
    if isinstance(policy, Move) and policy.is_barrier:
        if policy.y.hi - policy.y.lo > 1e-2 * max(abs(policy.y.mid), 1e-6):
            raise InputError("this enclosure is too wide to stand for one barrier; give a number")
        _, level = _simplest(policy.y, native(model).constants())
        return level, level
    if isinstance(policy, (Optimum, Move)):
        policy = policy.y, policy.z
    if isinstance(policy, str) or not isinstance(policy, Sized) or len(policy) != 2:
        raise InputError("a policy is a report's optimum, or a pair of levels (y, z)")
    y, z = policy
    if isinstance(y, Enclosure) and isinstance(z, Enclosure):
        return _inside(y, z, model)
    y, z = (float(level) if isinstance(level, Enclosure) else level for level in policy)
    reader = Reader(model.parameters)
    return reader.text(y, "policy"), reader.text(z, "policy")


def _named(
    model: Model, policy: Band | Optimum | Sequence[Formula] | None, up: _Side, down: _Side
) -> tuple[_Levels, tuple[_Levels, _Levels] | None]:
    """The levels of a pair, and those of a band."""
    has_sides = up is not None or down is not None
    if not isinstance(policy, Band):
        sides = (_levels(up, model), _levels(down, model)) if has_sides else None
        return _levels(policy, model), sides
    if has_sides:
        raise InputError("give a policy, or `up` and `down`, but not both")
    return None, (_levels(policy.up, model), _levels(policy.down, model))


def evaluate(
    model: Model,
    policy: Band | Optimum | Sequence[Formula] | None = None,
    *,
    up: _Side = None,
    down: _Side = None,
    delayed: bool = False,
    just_in_time: bool = False,
    digits: int = 9,
    timeout: float | None = None,
    progress: Progress = None,
) -> Evaluation:
    """Encloses the figures of the policy (y, z), which orders up to z on falling to y.

    A band has a pair `up`, a pair `down` or both; a barrier has y = z.
    A report's `optimum` or `band` stands for the plainest levels in its enclosures.
    A `delayed` policy first reflects at the left end. One that is `just_in_time` never orders.
    """
    levels, sides = _named(model, policy, up, down)
    with Effort("evaluate", progress, timeout, None, digits) as effort:
        printed, document, proof = _native.evaluate(
            native(model), (levels, delayed, just_in_time, sides), effort
        )
    figures = json.loads(document)["policy"]
    keys = [f.name for f in fields(Evaluation) if f.type == "Enclosure | None"]
    enclosures = {key: figure(figures, key) for key in keys}
    return Evaluation(printed, document, verdict(figures), **enclosures, _proof=proof)


def simulate(
    model: Model,
    policy: Band | Optimum | Sequence[Formula] | None = None,
    *,
    up: _Side = None,
    down: _Side = None,
    delayed: bool = False,
    just_in_time: bool = False,
    seed: int = 0,
    precision: float = 0.0025,
    timeout: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """Estimates the cost of a policy as for `evaluate`, or by default of the certified optimum.

    `precision` is the standard error to aim for, as a share of the cost.
    """
    levels, sides = _named(model, policy, up, down)
    with Effort("simulate", progress, timeout, threads) as effort:
        printed, document = _native.simulate(
            native(model), (levels, delayed, just_in_time, sides), seed, precision, effort
        )
    estimate = json.loads(document)["estimate"]
    if "reward" in estimate:
        estimate["cost"] = -estimate["reward"]
    return Estimate(printed, document, **estimate)
