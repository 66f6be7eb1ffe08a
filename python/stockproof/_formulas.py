"""Turns numbers and sympy expressions into the text of a formula."""

from __future__ import annotations

import importlib
import numbers
import sys
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Any, SupportsFloat, TypeAlias

from . import _native
from ._symbols import formula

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


class Reader:
    """Reads the arguments of a model with these parameters, and keeps the symbols that it meets."""

    def __init__(self, parameters: Iterable[str] = ()) -> None:
        self.parameters = list(parameters)
        self.symbols: dict[str, set[Any]] = {}

    def text(self, value: object, argument: str, *extra_names: str) -> str:
        if isinstance(value, str):
            return value
        if is_sympy(value):
            return formula(value, argument, [*self.parameters, *extra_names], self.symbols)
        if isinstance(value, numbers.Number) and not isinstance(value, bool):
            return str(value)
        wanted = "a formula is text, a number or a sympy expression"
        raise TypeError(f"{argument}: {wanted}, not {value!r:.60}")

    def interval(self, value: Any, argument: str) -> str:
        """Like `text`, but a pair or a sympy Interval gives its two ends."""
        if is_sympy(value) and getattr(value, "is_Interval", False):
            value = (value.start, value.end)
        if isinstance(value, str) or not isinstance(value, Iterable):
            return self.text(value, argument)
        return f"[{', '.join(self.text(end, argument) for end in value)}]"

    def settings(self, values: Mapping[Any, Any]) -> list[tuple[str, str]]:
        """The name and the text of each parameter, whose key may be its symbol."""
        for key in filter(is_sympy, values):
            if name := _native.declared(self.parameters, str(key)):
                self.symbols.setdefault(name, set()).add(key)
        return [(str(k), self.interval(v, f'parameters["{k}"]')) for k, v in values.items()]


def texts(values: Any, argument: str) -> list[str]:
    """The text of one constant, or of each of several."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        values = [values]
    # Iterating over a pandas Series would widen a float32, which then prints as another decimal.
    return [Reader().text(value, argument) for value in getattr(values, "array", values)]
