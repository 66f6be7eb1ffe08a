"""Proves things about diffusion inventory models.

>>> import math, stockproof
>>> model = stockproof.Model(drift="-0.5*x", diffusion="0.4*x", domain=(0, math.inf),
...                          holding="x + 0.5*x^-1.5", ordering="2 + sqrt(z) - sqrt(y)")
>>> report = stockproof.certify(model)
>>> report.verdicts["qvi"].status, round(float(report.optimum.cost), 6)
('proved', 2.741393)
"""

from ._derive import Derivation, DerivedFormula, derive
from ._enclosure import Enclosure
from ._errors import Error, InputError, RejectedError, UnfinishedError
from ._model import Model
from ._native import VERSION as __version__
from ._policies import Estimate, Evaluation, evaluate, simulate
from ._report import Report, certify, check, classify
from ._sweep import sweep
from ._tabulate import Bounds, Table, tabulate
from ._values import AllPolicies, Band, Boundary, Move, Optimum, Part, Status, Verdict

__all__ = [
    "AllPolicies",
    "Band",
    "Boundary",
    "Bounds",
    "Derivation",
    "DerivedFormula",
    "Enclosure",
    "Error",
    "Estimate",
    "Evaluation",
    "InputError",
    "Model",
    "Move",
    "Optimum",
    "Part",
    "RejectedError",
    "Report",
    "Status",
    "Table",
    "UnfinishedError",
    "Verdict",
    "__version__",
    "certify",
    "check",
    "classify",
    "derive",
    "evaluate",
    "simulate",
    "sweep",
    "tabulate",
]
