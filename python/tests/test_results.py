import json
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
import stockproof
import sympy
from stockproof import Model


def test_bounds_are_rounded_outward(load):
    cost = stockproof.certify(load("geometric"), digits=30).optimum.cost
    lower, upper = map(Fraction, cost.decimals)
    assert cost.lo <= lower < upper <= cost.hi == math.nextafter(cost.lo, math.inf)
    assert cost.lo <= float(cost) <= cost.hi and lower in cost and f"{cost:.6f}" == "2.741393"


def test_a_report_is_that_of_the_command(root, load):
    report = stockproof.certify(load("reflected"))
    command = [sys.executable, "-m", "stockproof", "certify", root / "models/reflected.toml"]
    printed = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    assert (printed.returncode, printed.stdout) == (1, report.to_json())
    document = json.loads(printed.stdout)
    for key, verdict in document["verdicts"].items():
        assert report.verdicts[key].status == verdict["status"]
        assert report.verdicts[key].reason == verdict["reason"]
    assert list(report.optimum.z.decimals) == document["optimum"]["z"]
    assert report.boundaries["left"].kind == "regular"
    assert (report.status, report.status_of("unique")) == ("refuted", "proved")
    assert report.verdicts["unique"] and not report.verdicts["2.3a"]


def test_claims_and_parts(load):
    assert stockproof.certify(load("inverted-coefficient")).claims["zeta"].status == "refuted"
    family = Model(drift="a", variance="x", domain="R+", parameters={"a": (0.25, 1)})
    parts = stockproof.classify(family).parts
    assert {"regular", "entrance"} <= {part.classes[0] for part in parts}
    for part in parts:
        low, high = map(float, part.parameters["a"])
        assert {"regular": high <= 0.5, "entrance": low >= 0.5}.get(part.classes[0], True)


def test_check_replays_and_rejects(brownian, tmp_path):
    report = stockproof.certify(brownian)
    path = tmp_path / "proof.json"
    path.write_text(report.certificate())
    assert stockproof.check(path).optimum == report.optimum
    assert pickle.loads(pickle.dumps(report)).optimum == report.optimum
    with pytest.raises(stockproof.RejectedError):
        stockproof.check(report.certificate().replace("6.896458", "6.896457"))
    with pytest.raises(stockproof.UnfinishedError):
        stockproof.check(path, timeout=0)
    with pytest.raises(stockproof.InputError, match="not a certificate"):
        stockproof.check("[]")


def test_a_report_shows_its_plots_and_keeps_its_style_to_itself():
    model = Model(
        drift=-1, variance=1, domain="R", holding="x^2", ordering=1, name="</main><script>"
    )
    html = stockproof.certify(model)._repr_html_()
    assert html.count("<svg") >= 3 and "<script" not in html and "<body" not in html
    assert html.startswith('<div class="stockproof') and "<style>.stockproof {\n& {" in html


def test_closed_forms_are_in_the_callers_symbols():
    x, rate = sympy.Symbol("x", real=True), sympy.Symbol("lambda", positive=True)
    keys = {"drift": -rate, "diffusion": "S", "domain": "R", "holding": x**2, "ordering": 1}
    model = Model(**keys, parameters={rate: 2, "S": 3})
    forms = stockproof.derive(model)
    assert forms["zeta"] == x / rate
    g0 = forms["g0"]
    generator = sympy.Symbol("S") ** 2 / 2 * g0.diff(x, 2) - rate * g0.diff(x)
    assert sympy.simplify(generator + x**2) == 0
    assert stockproof.certify(model).closed_forms == forms.closed_forms
    assert r"\lambda" in stockproof.derive(model, format="latex")["zeta"]


def test_an_integral_is_no_closed_form(load):
    forms = stockproof.derive(load("no-closed-form"))
    assert forms["g0"] is None and forms.formulas["g0"].formula.has(sympy.Integral)


def test_evaluate_and_simulate(brownian, load):
    figures = stockproof.evaluate(brownian, (-1, "5*ch"))
    assert figures.verdict and 3 in figures.cycle_length and figures.gap.lo > 0
    estimate = stockproof.simulate(brownian, (-1, 5), precision=0.03, seed=1)
    assert abs(estimate.cost - figures.cost.mid) < 4 * estimate.standard_error
    assert "not a proof" in repr(estimate)
    assert 4.5625 in stockproof.evaluate(load("reflected"), just_in_time=True).cost
    assert 7.95226 < stockproof.evaluate(load("reflected"), (0.5, 6), delayed=True).cost.lo < 7.9523
    for policy in [(5, 1), (1, 2, 3), None]:
        with pytest.raises(stockproof.InputError, match="policy"):
            stockproof.evaluate(brownian, policy)
    with pytest.raises(stockproof.UnfinishedError, match="time ran out"):
        stockproof.simulate(brownian, (-1, 5), timeout=0)
