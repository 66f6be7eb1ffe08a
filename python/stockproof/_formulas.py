"""Turns numbers and sympy expressions into the text of a formula."""

from __future__ import annotations

import importlib
import numbers
import sys
from collections.abc import Iterable
from functools import cache
from types import ModuleType
from typing import Any, SupportsFloat, TypeAlias

Formula: TypeAlias = str | SupportsFloat
"""Text, a number or a sympy expression. A float means the decimal that it prints as."""


def optional(name: str) -> ModuleType | None:
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def is_sympy(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


@cache
def _printer() -> Any:
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):
        """Spells the constants so that no parameter can take their place, and `|` as `or`."""

        def _print_Exp1(self, _: object) -> str:
            return "exp(1)"

        def _print_Pi(self, _: object) -> str:
            return "(4*atan(1))" if self.pi_is_taken else "pi"

        def _print_Infinity(self, _: object) -> str:
            return "inf"

        def _print_NegativeInfinity(self, _: object) -> str:
            return "-inf"

        def _print_Or(self, either: Any) -> str:
            return "(" + " or ".join(f"({self._print(part)})" for part in either.args) + ")"

    return Printer


def text(value: object, parameters: Iterable[str] = ()) -> str:
    if isinstance(value, str):
        return value
    if is_sympy(value):
        printer = _printer()({"full_prec": False})
        printer.pi_is_taken = not {"pi", "π"}.isdisjoint(parameters)
        return str(printer.doprint(value))
    if isinstance(value, numbers.Number) and not isinstance(value, bool):
        return str(value)
    raise TypeError(f"a formula is text, a number or a sympy expression, not {value!r:.60}")


def texts(values: Any) -> list[str]:
    """The text of one value, or of each of several."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [text(values)]
    # Iterating over a pandas Series would widen a float32, which then prints as another decimal.
    return [text(value) for value in getattr(values, "array", values)]


def interval(value: Any, parameters: Iterable[str] = ()) -> str:
    """Like `text`, but a pair or a sympy Interval gives its two ends."""
    if is_sympy(value) and getattr(value, "is_Interval", False):
        value = (value.start, value.end)
    if isinstance(value, str) or not isinstance(value, Iterable):
        return text(value, parameters)
    return f"[{', '.join(text(end, parameters) for end in value)}]"


def symbols(values: Iterable[Any]) -> dict[str, Any]:
    """The sympy symbols in `values`, by name."""
    return {str(s): s for value in values if is_sympy(value) for s in value.free_symbols}
