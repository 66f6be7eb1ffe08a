"""Many models at once."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any, Literal

from . import _native, _spread
from ._errors import InputError, about_arguments
from ._formulas import Formula, optional, texts
from ._model import Model, native
from ._progress import Effort, Progress
from ._symbols import contradictions

_AMONG_ALL = ["all_policies", "best", "best_lo", "best_hi"]


def _columns(points: Any) -> list[tuple[Any, list[Any]]]:
    """The columns of a DataFrame, of a mapping of columns, or of a list of mappings."""
    if not hasattr(points, "items"):
        rows = list(points)
        keys = dict.fromkeys(key for row in rows for key in row)
        return [(key, [row.get(key, "") for row in rows]) for key in keys]
    # Iterating over a Series would widen a float32, which then prints as another decimal.
    columns = [(key, list(getattr(cells, "array", cells))) for key, cells in points.items()]
    if len({len(cells) for _, cells in columns}) > 1:
        raise InputError("the columns of the points differ in length")
    return columns


def _index(points: Any) -> list[tuple[Any, list[Any]]]:
    """The named levels of a DataFrame's index, which may be parameters as its columns may."""
    names = getattr(getattr(points, "index", None), "names", [])
    return [
        (name, list(points.index.get_level_values(level).array))
        for level, name in enumerate(names)
        if name is not None and name not in points.columns
    ]


def _headings(given: list[Any], varied: list[str], results: list[str]) -> list[Any]:
    """What the result calls each input column, or None for the results of an earlier sweep."""
    old = set(results) | {"cost_lo", "cost_hi", "reward_lo", "reward_hi"}
    if "all_policies" not in given:
        old -= set(_AMONG_ALL)
    is_output = "minimiser" in given and ("y_lo" in given or "up_y_lo" in given)
    headings: list[Any] = []
    for column, key in enumerate([*given, *varied], start=1):
        is_given = column <= len(given)
        if is_given and is_output and key in old:
            key = None
        elif key in results or is_given and key in varied:
            key, taken = f"{key} (column {column})", key
            warnings.warn(f"the result has its own `{taken}`; yours is now `{key}`", stacklevel=3)
        headings.append(key)
    return headings


def sweep(
    model: Model,
    points: Any = None,
    *,
    vary: Mapping[Any, Formula | Iterable[Formula]] | None = None,
    labels: Iterable[str] = (),
    decimal: Literal["point", "comma"] | None = None,
    digits: int = 9,
    timeout: float | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Any:
    """Certifies one model for each row of `points`, at each combination of the values in `vary`.

    `points` is a DataFrame, a mapping of columns, a list of mappings, or the path of a CSV file.
    Columns that are not parameters are kept; name in `labels` any that look like one. `vary` gives
    each parameter some values, or a grid such as "1:3:21" or "0.1:100:7:log". The timeout applies
    to each point. An `executor`, such as Dask's or MPI's, takes the rows in place of this process.

    The result is a DataFrame, or without pandas a dict of lists. After the input's columns come
    the verdicts, the bounds on the optimum, rounded outward and NaN where there is none, what is
    best among all policies, and the reason for any verdict that is refuted or undecided.
    """
    table: bytes | tuple[list[str], list[list[str]]] | None = None
    given: list[tuple[Any, list[Any]]] = []
    if isinstance(points, (str, os.PathLike)):
        with open(points, "rb") as file:
            table = file.read()
    elif points is not None:
        given = _columns(points)
        read = given + _index(points)
        records = zip(*(cells for _, cells in read), strict=True)
        table = [str(key) for key, _ in read], [list(map(str, record)) for record in records]
    elif not vary:
        raise InputError("a sweep needs points, or parameters to vary")
    axes = [(str(name), ",".join(texts(each, "vary"))) for name, each in (vary or {}).items()]
    marked = [labels] if isinstance(labels, str) else list(labels)
    try:
        with about_arguments():
            plan = _native.Plan(native(model), table, marked, decimal, axes)
    except InputError as error:
        raise InputError(_by_index(str(error), points)) from None
    for note in plan.notes() if isinstance(table, bytes) else ():
        warnings.warn(note, stacklevel=2)
    with Effort("sweep", progress, timeout, threads, digits) as effort:
        rows = _spread.rows(model, plan, executor, effort) if executor else plan.rows(effort)

    inputs: dict[Any, list[Any]] = {} if rows else {name: [] for name, _ in axes}
    results: dict[str, list[Any]] = {key: [] for key in [*plan.results(), *_AMONG_ALL, "reason"]}
    taken: dict[str, list[float]] = {}
    for words, parameters, statuses, bounds, reason, among_all in rows:
        for name, value in parameters:
            taken.setdefault(name, []).append(_float(value))
        # The caller's own columns are kept as they are.
        found = parameters[len(parameters) - len(axes) :] if given else parameters
        for name, cell in [*([] if given else words), *((n, _float(v)) for n, v in found)]:
            inputs.setdefault(name, []).append(cell)
        for column, cell in zip(
            results.values(), [*statuses, *bounds, *among_all, reason], strict=True
        ):
            column.append(cell)

    for note in contradictions(model._symbols, taken):
        warnings.warn(note, stacklevel=2)

    size = len(points) if hasattr(points, "iloc") else len(given[0][1]) if given else 0
    order = [index * size // len(rows) for index in range(len(rows))]
    headings = _headings([key for key, _ in given], list(inputs), list(results))
    kept = {column: key for column, key in enumerate(headings[: len(given)]) if key is not None}
    added = dict(zip(headings[len(given) :], inputs.values(), strict=True)) | results
    pandas = optional("pandas")
    if pandas and not rows:
        # With no values to go by, pandas would take every column for numbers.
        worded = {key for key in results if not key.endswith(("_lo", "_hi"))}
        added = {key: pandas.Series(["" if key in worded else 0.0]).array[:0] for key in added}
    if pandas and isinstance(points, pandas.DataFrame):
        frame = points.iloc[order, list(kept)].set_axis(list(kept.values()), axis="columns")
        return frame.assign(**added)
    columns = {key: [given[column][1][row] for row in order] for column, key in kept.items()}
    return pandas.DataFrame(columns | added) if pandas else columns | added


def _by_index(message: str, points: Any) -> str:
    """Names a row of a DataFrame by its index, and not by its place."""
    place = re.match(r"row (\d+)", message)
    if not place or not hasattr(points, "iloc"):
        return message
    label = points.index[int(place[1]) - 1 :][:1].tolist()[0]
    return f"the row with index {label!r:.60}{message[place.end() :]}"


def _float(exact: str) -> float:
    return float(Fraction(exact) if "/" in exact else exact)
