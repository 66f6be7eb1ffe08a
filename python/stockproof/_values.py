"""The plain values in a result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from . import _native
from ._enclosure import Enclosure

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


def enclosure(ends: list[str]) -> Enclosure:
    """An enclosure of the JSON report."""
    return Enclosure(*_native.enclosure(*ends))


def figure(part: dict[str, Any], key: str) -> Enclosure | None:
    """The enclosure under `key` in a part of the JSON report, if there is one."""
    return enclosure(part[key]) if part.get(key) else None


def verdict(part: dict[str, Any]) -> Verdict:
    """A verdict of the JSON report."""
    witness = tuple(map(enclosure, part.get("witness", ())))
    return Verdict(part["status"], part["reason"], witness, part["code"])


@dataclass(frozen=True)
class AllPolicies(Verdict):
    """The least `cost`, or for a harvest the greatest `reward`, of any admissible policy.

    `best` is "order", "never_order", "harvest", "never_harvest", "barrier" or "band", if one of
    them is shown to attain it. `barrier` is the best level for a barrier, in a long-run average
    with moves one way and no fixed cost.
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
class Move:
    """On reaching `y`, move the stock to `z`. At a barrier the two are one level."""

    y: Enclosure
    z: Enclosure
    is_barrier: bool


@dataclass(frozen=True)
class Band:
    """The best policy under a discount, with moves both ways or with ruin.

    A side is None if it never acts. A discounted total is counted from `start`.
    """

    up: Move | None
    down: Move | None
    start: Enclosure | None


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
