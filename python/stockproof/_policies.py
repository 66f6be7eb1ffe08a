"""One policy's figures, certified or estimated."""

from __future__ import annotations

import json
from collections.abc import Sequence, Sized
from dataclasses import dataclass, field, fields
from fractions import Fraction
from itertools import count

from . import _native
from ._errors import InputError
from ._formulas import Formula, Reader
from ._model import Model, native
from ._progress import Effort, Progress
from ._values import Enclosure, Optimum, Printed, Verdict, figure, verdict


@dataclass(frozen=True, repr=False)
class Evaluation(Printed):
    """Long-run figures. One is None where it is infinite, has no meaning, or was not enclosed."""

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


def _levels(policy: Optimum | Sequence[Formula] | None, model: Model) -> tuple[str, str] | None:
    if policy is None:
        return None
    if isinstance(policy, Optimum):
        policy = policy.y, policy.z
    if isinstance(policy, str) or not isinstance(policy, Sized) or len(policy) != 2:
        raise InputError("a policy is a report's optimum, or a pair of levels (y, z)")
    y, z = policy
    if isinstance(y, Enclosure) and isinstance(z, Enclosure):
        return _inside(y, z, model)
    y, z = (float(level) if isinstance(level, Enclosure) else level for level in policy)
    reader = Reader(model.parameters)
    return reader.text(y, "policy"), reader.text(z, "policy")


def evaluate(
    model: Model,
    policy: Optimum | Sequence[Formula] | None = None,
    *,
    delayed: bool = False,
    just_in_time: bool = False,
    digits: int = 9,
    timeout: float | None = None,
    progress: Progress = None,
) -> Evaluation:
    """Encloses the figures of the policy (y, z), which orders up to z on falling to y.

    A report's `optimum` stands for the plainest pair in its enclosures.
    A `delayed` policy first reflects at the left end. One that is `just_in_time` never orders.
    """
    with Effort("evaluate", progress, timeout, None, digits) as effort:
        printed, document, proof = _native.evaluate(
            native(model), (_levels(policy, model), delayed, just_in_time), effort
        )
    figures = json.loads(document)["policy"]
    keys = [f.name for f in fields(Evaluation) if f.type == "Enclosure | None"]
    enclosures = {key: figure(figures, key) for key in keys}
    return Evaluation(printed, document, verdict(figures), **enclosures, _proof=proof)


def simulate(
    model: Model,
    policy: Optimum | Sequence[Formula] | None = None,
    *,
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
    with Effort("simulate", progress, timeout, threads) as effort:
        printed, document = _native.simulate(
            native(model), (_levels(policy, model), delayed, just_in_time), seed, precision, effort
        )
    estimate = json.loads(document)["estimate"]
    if "reward" in estimate:
        estimate["cost"] = -estimate["reward"]
    return Estimate(printed, document, **estimate)
