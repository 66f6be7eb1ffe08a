"""Bounds on a value, and their arithmetic."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

from . import _native

_Ends = tuple[Decimal, Decimal]


def _ends(value: object) -> _Ends | None:
    """The bounds of an enclosure or a number. A float is the decimal that it prints as."""
    if isinstance(value, Enclosure):
        return Decimal(value.decimals[0]), Decimal(value.decimals[1])
    if isinstance(value, numbers.Rational):
        above, below = Decimal(int(value.numerator)), Decimal(int(value.denominator))
        down, up = _contexts(above, below)
        return down.divide(above, below), up.divide(above, below)
    if isinstance(value, (numbers.Real, Decimal)) and not Decimal(str(value)).is_nan():
        return Decimal(str(value)), Decimal(str(value))
    return None


def _contexts(*operands: Decimal) -> tuple[Context, Context]:
    """Rounding down and rounding up, with every digit of the operands and some to spare."""
    digits = 20 + max(len(operand.as_tuple().digits) for operand in operands)
    return Context(digits, ROUND_FLOOR), Context(digits, ROUND_CEILING)


def _combined(operation: Callable[..., Decimal], first: object, second: object) -> Any:
    """Each operation is monotone in each operand, so its extremes are at the corners."""
    left, right = _ends(first), _ends(second)
    if left is None or right is None:
        return NotImplemented
    down, up = _contexts(*left, *right)
    low = min(operation(down, a, b) for a in left for b in right)
    high = max(operation(up, a, b) for a in left for b in right)
    return Enclosure(*_native.enclosure(f"{low or 0:g}", f"{high or 0:g}"))


def _is_below(first: object, second: object, or_equal: bool) -> Any:
    left, right = _ends(first), _ends(second)
    if left is None or right is None:
        return NotImplemented
    return left[1] <= right[0] if or_equal else left[1] < right[0]


@dataclass(frozen=True, repr=False)
class Enclosure:
    """Bounds on a value. `lo` and `hi` are floats, rounded outward; `decimals` has every digit.

    `+`, `-` and `*` give enclosures. A comparison is true only where it is certain, so both `a < b`
    and `a >= b` are false where the two overlap. `float` and `round` take the middle.
    """

    lo: float
    hi: float
    mid: float
    decimals: tuple[str, str]

    def __float__(self) -> float:
        return self.mid

    def __round__(self, digits: int | None = None) -> float:
        return round(self.mid, digits)

    def __contains__(self, value: float | Fraction) -> bool:
        return self.lo <= value <= self.hi

    def __format__(self, spec: str) -> str:
        return format(self.mid, spec) if spec else repr(self)

    def __repr__(self) -> str:
        return f"[{self.decimals[0]}, {self.decimals[1]}]"

    def __add__(self, other: Enclosure | float | Fraction) -> Enclosure:
        return _combined(Context.add, self, other)

    def __radd__(self, other: Enclosure | float | Fraction) -> Enclosure:
        return _combined(Context.add, other, self)

    def __sub__(self, other: Enclosure | float | Fraction) -> Enclosure:
        return _combined(Context.subtract, self, other)

    def __rsub__(self, other: Enclosure | float | Fraction) -> Enclosure:
        return _combined(Context.subtract, other, self)

    def __mul__(self, other: Enclosure | float | Fraction) -> Enclosure:
        return _combined(Context.multiply, self, other)

    def __rmul__(self, other: Enclosure | float | Fraction) -> Enclosure:
        return _combined(Context.multiply, other, self)

    def __neg__(self) -> Enclosure:
        return 0 - self

    def __lt__(self, other: Enclosure | float | Fraction) -> bool:
        return _is_below(self, other, or_equal=False)

    def __le__(self, other: Enclosure | float | Fraction) -> bool:
        return _is_below(self, other, or_equal=True)

    def __gt__(self, other: Enclosure | float | Fraction) -> bool:
        return _is_below(other, self, or_equal=False)

    def __ge__(self, other: Enclosure | float | Fraction) -> bool:
        return _is_below(other, self, or_equal=True)
