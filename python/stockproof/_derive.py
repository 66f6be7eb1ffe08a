"""Closed forms."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _native
from ._formulas import optional
from ._model import Model, native
from ._progress import Effort, Progress
from ._values import Printed, Status


@dataclass(frozen=True)
class DerivedFormula:
    """One result of `derive`. It may hold only for some values of the parameters."""

    formula: Any
    status: Literal["verified", "unverified", "integral", "undefined", "not_found"]
    only_for: list[str]
    note: str | None


@dataclass(frozen=True, repr=False)
class Derivation(Printed):
    """`closed_forms` has each formula that is verified in all its symbols, and None for the rest.

    `formulas` has them all, each with its standing. `derivation["zeta"]` is a closed form.
    """

    status: Status
    closed_forms: dict[str, Any]
    formulas: dict[str, DerivedFormula]
    assumptions: list[str]
    _html: str = field(default="", compare=False)

    def _repr_html_(self) -> str:
        return self._html

    def __getitem__(self, key: str) -> Any:
        return self.closed_forms[key]


def _expressions(script: str, keys: list[str], model: Model) -> dict[str, Any]:
    """Runs the script that `derive --format sympy` prints, and puts in the caller's symbols."""
    import sympy

    scope: dict[str, Any] = {}
    exec(script, scope)  # noqa: S102 - the library wrote it, and its names are plain identifiers.

    def own(symbol: Any) -> Any:
        # The script adds underscores to a name that Python or sympy has taken.
        name = symbol.name
        while name.endswith("_") and name not in model.parameters:
            name = name[:-1]
        # Of several symbols with one name, the one that assumes least.
        given = sorted(model._symbols.get(name, ()), key=lambda s: (len(s.assumptions0), s.name))
        return given[0] if given else sympy.Symbol(name)

    def expression(value: Any) -> Any:
        value = sympy.sympify(value.expr if isinstance(value, sympy.Lambda) else value)
        return value.xreplace({symbol: own(symbol) for symbol in value.free_symbols})

    return {key: expression(scope[key]) for key in keys if scope.get(key) is not None}


def derive(
    model: Model,
    *,
    format: Literal["sympy", "text", "latex"] | None = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> Derivation:
    """Finds closed forms with the parameters as symbols: in sympy if it is installed, or text."""
    format = format or ("sympy" if optional("sympy") else "text")
    with Effort("derive", progress, timeout) as effort:
        status, printed, document, html = _native.derive(native(model), format, effort)
    found = json.loads(document)
    values = {key: entry["formula"] for key, entry in found["formulas"].items()}
    if format == "sympy":
        values = _expressions(printed, list(values), model)
    closed = {key: text and values.get(key) for key, text in found["closed_forms"].items()}
    formulas = {
        key: DerivedFormula(values.get(key), entry["status"], entry["only_for"], entry["note"])
        for key, entry in found["formulas"].items()
    }
    return Derivation(printed, document, status, closed, formulas, found["assumptions"], html)
