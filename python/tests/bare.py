"""The main jobs with no other package installed. scripts/test-pip runs this."""

import importlib.util
import math

import stockproof

assert not any(map(importlib.util.find_spec, ["numpy", "pandas", "sympy"]))
model = stockproof.Model(
    drift="-mu*x",
    diffusion="0.4*x",
    domain=(0, math.inf),
    holding="x + 0.5*x^-1.5",
    ordering="2 + sqrt(z) - sqrt(y)",
    parameters={"mu": 0.5},
)
report = stockproof.certify(model)
assert report.status == "proved" and 2.7413932066 < report.optimum.cost.lo < 2.7413932067
assert stockproof.check(report.certificate()).optimum == report.optimum
assert "log(x)" in stockproof.derive(model)["zeta"]
assert stockproof.sweep(model, vary={"mu": [0.5]})["cost_lo"] == [report.optimum.cost.lo]
assert stockproof.tabulate(model, [0.1]).density.hi == [0]
