"""The plain values in a result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

from ._enclosure import Enclosure

if TYPE_CHECKING:
    from ._native import _Verdict

Status: TypeAlias = Literal["proved", "refuted", "undecided", "not_applicable"]


@dataclass(frozen=True)
class Verdict:
    """How a statement stands. A refutation was checked at the levels in `witness`.

    The words of `reason` may change between versions, and `code` does not.
    """

    status: Status
    reason: str
    witness: tuple[Enclosure, ...]
    code: str

    def __bool__(self) -> bool:
        """Whether the statement is proved. One that is not may yet be true."""
        return self.status == "proved"


def verdict(fields: _Verdict) -> Verdict:
    status, reason, witness, code = fields
    return Verdict(status, reason, tuple(Enclosure(*level) for level in witness), code)


@dataclass(frozen=True)
class AllPolicies(Verdict):
    """The least `cost`, or for a harvest the greatest `reward`, of any admissible policy.

    `best` is "order", "never_order", "harvest", "never_harvest" or "barrier", if one of them is
    shown to attain it. `barrier` is the best level for a barrier, where there is no fixed cost.
    """

    best: str | None
    cost: Enclosure | None
    reward: Enclosure | None
    barrier: Enclosure | None


@dataclass(frozen=True)
class Boundary:
    """One end of the domain. `kind` is Feller's class, or "undecided"."""

    kind: str
    attracting: bool | None
    reason: str


@dataclass(frozen=True)
class Optimum:
    """Enclosures that hold every best pair: order up to `z` on falling to `y`.

    A harvest cuts to `z` on rising to `y`. It has a `reward`, and its `cost` is minus that.
    """

    y: Enclosure
    z: Enclosure
    cost: Enclosure
    cycle_length: Enclosure
    reward: Enclosure | None = None


@dataclass(frozen=True)
class Part:
    """One box of a family of models, with the answers that hold throughout it."""

    parameters: dict[str, tuple[str, str]]
    classes: tuple[str, str]
    statuses: dict[str, Status]
    best: str | None


@dataclass(frozen=True, repr=False)
class Printed:
    """A result that shows itself as the command prints it."""

    _text: str = field(compare=False)
    _json: str

    def to_json(self) -> str:
        """The result as `--json` prints it."""
        return self._json

    def __repr__(self) -> str:
        return self._text
