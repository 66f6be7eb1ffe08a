"""One policy's figures, certified or estimated."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, fields

from . import _native
from ._errors import InputError
from ._formulas import Formula, Reader
from ._model import Model, native
from ._progress import Effort, Progress
from ._values import Enclosure, Printed, Verdict, verdict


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


def _levels(policy: Sequence[Formula] | None, model: Model) -> tuple[str, str] | None:
    if policy is None:
        return None
    if isinstance(policy, str) or len(policy) != 2:
        raise InputError("a policy is a pair of levels, (y, z)")
    y, z = (float(level) if isinstance(level, Enclosure) else level for level in policy)
    reader = Reader(model.parameters)
    return reader.text(y, "policy"), reader.text(z, "policy")


def evaluate(
    model: Model,
    policy: Sequence[Formula] | None = None,
    *,
    delayed: bool = False,
    just_in_time: bool = False,
    digits: int = 9,
    timeout: float | None = None,
    progress: Progress = None,
) -> Evaluation:
    """Encloses the figures of the policy (y, z), which orders up to z on falling to y.

    A `delayed` policy first reflects at the left end. One that is `just_in_time` never orders.
    """
    with Effort("evaluate", progress, timeout, None, digits) as effort:
        found, printed, document, proof = _native.evaluate(
            native(model), (_levels(policy, model), delayed, just_in_time), effort
        )
    figures = json.loads(document)["policy"]
    ends = {f.name: figures.get(f.name) for f in fields(Evaluation) if f.type == "Enclosure | None"}
    enclosures = {key: pair and Enclosure(*_native.enclosure(*pair)) for key, pair in ends.items()}
    return Evaluation(printed, document, verdict(found), **enclosures, _proof=proof)


def simulate(
    model: Model,
    policy: Sequence[Formula] | None = None,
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
