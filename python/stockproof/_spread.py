"""Spreads the rows of a sweep over an executor."""

from __future__ import annotations

from concurrent.futures import Executor, Future, wait
from typing import TYPE_CHECKING

from . import _native
from ._model import Model
from ._progress import Effort

if TYPE_CHECKING:
    from ._native import _Row

_TASKS = 1000
"""A sweep is cut into about this many tasks, so that sending one costs little beside its rows."""
_MOST_ROWS = 256
_PULSE = 0.05


def _task(
    model: Model,
    table: tuple[list[str], list[list[str]]],
    digits: int,
    timeout: float | None,
    threads: int,
) -> list[_Row]:
    plan = _native.Plan(model._native, table, [], "point", [])
    return plan.rows(Effort("sweep", False, timeout, threads, digits))


def rows(model: Model, plan: _native.Plan, executor: Executor, effort: Effort) -> list[_Row]:
    """What `plan.rows` gives. Each task has the model's text and the exact values of its rows."""
    inputs = plan.inputs()
    length = min(1 + len(inputs) // _TASKS, _MOST_ROWS)
    # Without the caller's symbols, a worker needs no sympy.
    bare = Model._of(model._native, {})
    options = effort.digits, effort.timeout, 1 if effort.threads is None else effort.threads
    futures: list[Future[list[_Row]]] = []
    found: list[_Row] = []
    try:
        for start in range(0, len(inputs), length):
            points = [parameters for parameters, _ in inputs[start : start + length]]
            table = [name for name, _ in points[0]], [[v for _, v in point] for point in points]
            futures.append(executor.submit(_task, bare, table, *options))
        for future in futures:
            while not wait([future], _PULSE).done and not future.cancelled():
                effort.pulse(len(found) / len(inputs))
            found += future.result()
            effort.pulse(len(found) / len(inputs))
    finally:
        for future in futures:
            future.cancel()
    return [(labels, *row[1:]) for (_, labels), row in zip(inputs, found, strict=True)]
