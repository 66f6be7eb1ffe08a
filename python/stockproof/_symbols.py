"""Reads sympy's trees, and checks what their symbols assume."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from . import _native
from ._errors import InputError

LEVELS = ("x", "y", "z")


@cache
def _printer() -> Any:
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):
        """Prints a tree that `formula` has checked. After `sympy.`, no word can be a parameter."""

        def _print_Symbol(self, symbol: Any) -> str:
            return str(self.spelling[symbol])

        def _print_Function(self, call: Any) -> str:
            return f"sympy.{type(call).__name__}({self.stringify(call.args, ', ')})"

        _print_Heaviside = _print_Max = _print_Min = _print_And = _print_Or = _print_Function

        _print_Not = _print_ITE = _print_Function

        def _print_Equality(self, test: Any) -> str:
            return f"sympy.Eq({self.stringify(test.args, ', ')})"

        def _print_Unequality(self, test: Any) -> str:
            return f"sympy.Ne({self.stringify(test.args, ', ')})"

        def _print_Exp1(self, _: object) -> str:
            return "sympy.E"

        def _print_Pi(self, _: object) -> str:
            return "sympy.pi"

        def _print_Infinity(self, _: object) -> str:
            return "sympy.oo"

        def _print_NegativeInfinity(self, _: object) -> str:
            return "-sympy.oo"

    return Printer


def _is_known(node: Any) -> bool:
    """Whether a node that is no symbol prints as text with the same meaning."""
    import sympy
    from sympy.core.relational import Relational
    from sympy.functions.elementary.piecewise import ExprCondPair

    if isinstance(node, sympy.Function):
        # The caller's own function may have any name, `exp` included.
        return str(type(node).__module__).startswith("sympy.") and not _is_undefined(node)
    constants = (sympy.E, sympy.pi, sympy.oo, -sympy.oo, sympy.true, sympy.false)
    arithmetic = (sympy.Rational, sympy.Float, sympy.Add, sympy.Mul, sympy.Pow)
    choices = (sympy.Max, sympy.Min, Relational, ExprCondPair)
    logic = (sympy.And, sympy.Or, sympy.Not, sympy.ITE)
    return node in constants or isinstance(
        node, (*arithmetic, *choices, *logic, sympy.UnevaluatedExpr)
    )


def _is_undefined(node: Any) -> bool:
    from sympy.core.function import AppliedUndef

    return isinstance(node, AppliedUndef)


def formula(tree: Any, argument: str, names: Sequence[str], found: dict[str, set[Any]]) -> str:
    """The text of `tree`, each of whose symbols must be a level or one of `names`.

    The symbols are added to `found`, under the names that the model gives them.
    """
    import sympy

    printer = _printer()({"full_prec": False})
    printer.spelling = {}
    for node in sympy.preorder_traversal(tree):
        if node in printer.spelling:
            continue
        if isinstance(node, sympy.Symbol) and not isinstance(node, (sympy.Dummy, sympy.Wild)):
            name = node.name if node.name in LEVELS else _native.declared(list(names), node.name)
            if name is None or name in LEVELS and name != node.name:
                constant = {"e": "sympy.E", "E": "sympy.E", "pi": "sympy.pi"}.get(node.name)
                raise InputError(
                    f"{argument}: the symbol `{node.name:.60}` is neither a parameter nor x, y or z"
                    + (f"; the constant is {constant}" if constant else "")
                )
            printer.spelling[node] = name
            found.setdefault(name, set()).add(node)
        elif not _is_known(node):
            what = "an undefined function" if _is_undefined(node) else f"a {type(node).__name__}"
            raise InputError(f"{argument}: `{node!s:.60}` is {what}, which a formula cannot hold")
    return str(printer.doprint(tree))


def _is_whole(value: float) -> bool:
    return not math.isfinite(value) or math.isclose(value, round(value), rel_tol=1e-14)


_HOLDS: dict[str, Callable[[float], bool]] = {
    "positive": lambda value: value > 0,
    "negative": lambda value: value < 0,
    "nonnegative": lambda value: value >= 0,
    "nonpositive": lambda value: value <= 0,
    "nonzero": lambda value: value != 0,
    "zero": lambda value: value == 0,
    "integer": _is_whole,
    "noninteger": lambda value: not _is_whole(value),
    "even": lambda value: _is_whole(value / 2),
    "odd": lambda value: _is_whole((value + 1) / 2),
    "imaginary": lambda _: False,
}


def spread(low: float, high: float) -> list[float]:
    """Numbers strictly between two, of each sign that occurs there and not all whole."""
    reach = 1 + sum(abs(end) for end in (low, high) if math.isfinite(end))
    low, high = max(low, -reach), min(high, reach)
    inside = [low / 2, 0, high / 2, low + (high - low) / math.pi]
    return [value for value in inside if low < value < high]


def contradictions(
    symbols: Mapping[str, set[Any]], values: Mapping[str, Sequence[float]]
) -> Iterator[str]:
    """A warning for each name whose symbol assumes what one of its values contradicts."""
    for name, taken in values.items():
        assumed = {key for s in symbols.get(name, ()) for key in _HOLDS if s.assumptions0.get(key)}
        broken = ((key, v) for key in _HOLDS if key in assumed for v in taken if not _HOLDS[key](v))
        if first := next(broken, None):
            source = "the domain holds" if name in LEVELS else "it takes the value"
            yield (
                f"the symbol `{name}` is assumed {first[0]}, but {source} {first[1]:g}; "
                "sympy may have simplified a formula on that assumption"
            )
