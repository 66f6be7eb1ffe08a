"""Certified values at given levels."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _native
from ._errors import InputError
from ._formulas import Formula, optional, texts
from ._model import Model, native
from ._progress import Effort, Progress
from ._values import Status


class Bounds(NamedTuple):
    """One function's bounds at each level, rounded outward, and their middles. NaN is no value."""

    lo: Any
    hi: Any
    mid: Any


class Table(dict[str, Any]):
    """Arrays, or lists without numpy.

    Its keys are the command's columns, such as "G_lo", so `pandas.DataFrame(table)` works.
    """

    status: Status
    x: Any
    zeta_derivative: Bounds
    g0_derivative: Bounds
    G: Bounds
    AG_plus_c0: Bounds
    density: Bounds
    value: Bounds
    slope: Bounds


def tabulate(
    model: Model,
    at: Iterable[Formula] | Formula | None = None,
    *,
    grid: tuple[Formula, Formula, int] | str | None = None,
    digits: int = 9,
    timeout: float | None = None,
    progress: Progress = None,
) -> Table:
    """Encloses zeta', g0', G, AG + c0 and the stationary density, with or without closed forms.

    Give the levels, or a `grid` such as (0, 5, 51) or "0.1:100:31:log". G is zero at z*. A warning
    says why any value is missing. With a discount, moves both ways or ruin, the table has the best
    band's `value` and `slope` instead.
    """
    if (at is None) == (grid is None):
        raise InputError("give either the levels or a grid")
    levels = texts(at, "at") if grid is None else ":".join(texts(grid, "grid"))
    with Effort("tabulate", progress, timeout, None, digits) as effort:
        status, notes, x, columns = _native.tabulate(native(model), levels, effort)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    numpy = optional("numpy")
    array = numpy.array if numpy else list
    table = Table(x=array(x))
    table.status, table.x = status, table["x"]
    for key, floats in columns:
        bounds = Bounds(*map(array, floats))
        table[f"{key}_lo"], table[f"{key}_hi"] = bounds.lo, bounds.hi
        setattr(table, key, bounds)
    return table
