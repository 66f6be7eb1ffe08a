"""Proving, and what comes of it."""

from __future__ import annotations

import json
import os
from functools import cached_property
from typing import Any

from . import _native
from ._derive import derive
from ._model import Model, native
from ._progress import Effort, Progress
from ._values import (
    AllPolicies,
    Band,
    Boundary,
    Move,
    Optimum,
    Part,
    Status,
    Verdict,
    enclosure,
    figure,
    verdict,
)


class Report:
    """Everything established about one model or family. Jupyter shows it with its plots."""

    def __init__(self, native: _native.Report, model: Model, replayed: str | None = None) -> None:
        self._native, self._replayed = native, replayed
        self.model = model

    @property
    def status(self) -> Status:
        """ "refuted" if any verdict or claim is, else "undecided" if any is, else "proved"."""
        return self._native.status()

    def status_of(self, *names: str) -> Status:
        """Like `status`, for the named verdicts, claims or "all_policies", as `--require` has it."""
        return self._native.status_of(list(names))

    @cached_property
    def _findings(self) -> dict[str, Any]:
        found: dict[str, Any] = json.loads(self._native.findings())
        return found

    @cached_property
    def _complete(self) -> _native.Report:
        """The native report with its closed forms, whose search Ctrl-C can stop."""
        with Effort("closed forms", False, None) as effort:
            self._native.find_closed_forms(effort)
        return self._native

    @cached_property
    def boundaries(self) -> dict[str, Boundary]:
        """The "left" and the "right" end."""
        ends = self._findings["boundaries"].items()
        return {
            side: Boundary(end["class"], end["attracting"], end["reason"]) for side, end in ends
        }

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        """By their JSON keys, such as "2.3a" and "qvi". Empty from `classify`."""
        return {key: verdict(part) for key, part in self._findings.get("verdicts", {}).items()}

    @cached_property
    def claims(self) -> dict[str, Verdict]:
        return {key: verdict(part) for key, part in self._findings.get("claims", {}).items()}

    @cached_property
    def optimum(self) -> Optimum | None:
        """The best (s,S) policy, if one is proved to exist."""
        found = self._findings["optimum"]
        if found is None:
            return None
        if "reward" in found:
            found = found | {"cost": [_negated(end) for end in reversed(found["reward"])]}
        return Optimum(**{key: enclosure(ends) for key, ends in found.items()})

    @cached_property
    def band(self) -> Band | None:
        """The best policy under a discount, with moves both ways or with ruin, if it is proved."""
        found = self._findings.get("band")
        if found is None:
            return None
        up, down = (
            Move(enclosure(side["y"]), enclosure(side["z"]), is_barrier) if side else None
            for side, is_barrier in zip(
                (found["up"], found["down"]), self._native.barriers(), strict=True
            )
        )
        return Band(up, down, figure(found, "start"))

    @cached_property
    def all_policies(self) -> AllPolicies | None:
        """What is best among all policies, and not only the (s,S) ones. None from `classify`."""
        found = self._findings.get("all_policies")
        if found is None:
            return None
        return AllPolicies(
            **vars(verdict(found)),
            best=found["best"],
            cost=figure(found, "cost"),
            reward=figure(found, "reward"),
            barrier=figure(self._findings.get("barrier", {}), "level"),
        )

    @cached_property
    def parts(self) -> list[Part]:
        """Where the answers differ across a family. Empty when they are the same throughout."""
        return [
            Part(
                {name: tuple(ends) for name, ends in part["parameters"]},
                tuple(part["classes"]),
                dict(zip(self.verdicts, part["statuses"], strict=True)),
                part["best"],
            )
            for part in self._findings.get("parts", ())
        ]

    @cached_property
    def closed_forms(self) -> dict[str, Any]:
        """The closed forms of `derive`."""
        return derive(self.model).closed_forms

    def certificate(self) -> str:
        """The proof, for `check`."""
        proof = self._replayed or self._complete.certificate()
        if proof is None:
            raise TypeError("a report from classify has no certificate; use certify")
        return proof

    def to_verbose(self) -> str:
        """The report as `--verbose` prints it."""
        return self._complete.verbose()

    def to_brief(self) -> str:
        """Names, statuses and six digits, in a form that later releases keep: for snapshots."""
        return self._native.brief()

    def to_json(self) -> str:
        """The report as `--json` prints it."""
        return self._complete.json()

    def to_html(self) -> str:
        """A page with typeset formulas and plots, which needs no other file."""
        return self._complete.html()

    def to_latex(self) -> str:
        """A proposition that cites the certificate by its hash."""
        return self._complete.latex()

    def to_coq(self) -> str:
        """A proof of the optimum's cost that `coqc` checks by itself."""
        return self._native.coq()

    def _repr_html_(self) -> str:
        return self._complete.html_fragment()

    def __repr__(self) -> str:
        return self._native.text()

    def __reduce__(self) -> tuple[Any, ...]:
        """A report is pickled as its certificate, which is checked when it is loaded."""
        model = self.model if self.model._native.text() else None
        return _restored, (self.certificate(), model)


def _negated(decimal: str) -> str:
    return decimal.removeprefix("-") if decimal == "0" or decimal[0] == "-" else f"-{decimal}"


def _restored(certificate: str, model: Model | None) -> Report:
    report = check(certificate)
    # The caller's model has the caller's symbols.
    report.model = model or report.model
    return report


def certify(
    model: Model,
    *,
    digits: int = 9,
    timeout: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Report:
    """Decides every condition, and encloses the best (s,S) policy to `digits` digits.

    Whatever is still open after `timeout` seconds is undecided. `threads` serve ranges.
    """
    with Effort("certify", progress, timeout, threads, digits) as effort:
        return Report(_native.certify(native(model), effort), model)


def classify(model: Model, *, timeout: float | None = None, progress: Progress = None) -> Report:
    """Classifies the two boundaries alone. The model needs no costs."""
    with Effort("classify", progress, timeout) as effort:
        return Report(_native.classify(native(model), effort), model)


def check(
    certificate: str | os.PathLike[str], *, timeout: float | None = None, progress: Progress = None
) -> Report:
    """Replays a certificate, given as text or as a `Path`, and gives the report that it proves.

    Raises `RejectedError` unless it proves all that its report says.
    """
    if not isinstance(certificate, str):
        with open(certificate, encoding="utf-8-sig") as file:
            certificate = file.read()
    with Effort("check", progress, timeout) as effort:
        report = _native.check(certificate, effort)
    return Report(report, Model._of(report.model(), {}), certificate)
