import io
import json
import math
import pickle
import re
import subprocess
import sys
from fractions import Fraction

import numpy
import pandas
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


def test_an_evaluation_has_a_certificate_and_can_be_pickled(brownian):
    figures = stockproof.evaluate(brownian, (-1, 5))
    copy = pickle.loads(pickle.dumps(figures))
    replayed = json.loads(stockproof.check(copy.certificate()).to_json())
    assert copy == figures and replayed["policy"]["cost"] == list(figures.cost.decimals)


def test_all_policies(load):
    report = stockproof.certify(load("reflected"))
    best = report.all_policies
    assert (best.status, best.best, best.reward) == ("proved", "never_order", None)
    assert 4.5625 in best.cost and best.code and report.status_of("all_policies") == "proved"


def test_a_harvest_is_the_mirror_image_of_an_inventory():
    keys = {"diffusion": 1.5, "domain": "R", "parameters": {"K": 3}}
    store = Model(drift=-2, holding="x^2", ordering="K", **keys)
    stock = Model(drift=2, running="-x^2", reward="-K", **keys)
    cost, report = stockproof.certify(store).optimum.cost, stockproof.certify(stock)
    assert report.optimum.reward.mid == pytest.approx(-cost.mid, rel=1e-10)
    assert report.all_policies.best == "harvest" and report.all_policies.cost is None
    assert stockproof.sweep(stock, vary={"K": [3]}).reward_lo[0] == report.optimum.reward.lo
    figures = stockproof.evaluate(stock, (2, -1))
    assert 1.5 in figures.cycle_length and -2 in figures.harvest_reward and figures.cost is None
    estimate = stockproof.simulate(stock, (2, -1), precision=0.05)
    assert abs(estimate.reward - figures.reward.mid) < 4 * estimate.standard_error


def test_tabulate_gives_arrays(brownian):
    x = numpy.linspace(0, 3, 4)
    table = stockproof.tabulate(brownian, x)
    slope = (x + 9 / 16) / 2
    assert (table.x == x).all() and table.status == "proved"
    assert (table.g0_derivative.lo <= slope).all() and (slope <= table.g0_derivative.hi).all()
    assert table.g0_derivative.mid == pytest.approx(slope, rel=1e-9)
    assert pandas.DataFrame(table).equals(
        pandas.DataFrame(stockproof.tabulate(brownian, grid=(0, 3, 4)))
    )


def test_tabulate_warns_of_what_is_missing(load):
    with pytest.warns(UserWarning, match="an end of the domain"):
        table = stockproof.tabulate(load("geometric"), [0, 1])
    assert numpy.isnan(table["G_lo"][0]) and table["G_lo"][1] > 0
    with pytest.raises(stockproof.InputError, match="outside the domain"):
        stockproof.tabulate(load("geometric"), -1)


def test_a_table_loads_as_numbers_even_far_out(root):
    command = [sys.executable, "-m", "stockproof", "tabulate", root / "models/brownian.toml"]
    text = subprocess.check_output([*command, "--at=1/3,1000,1e12"], text=True)
    assert (pandas.read_csv(io.StringIO(text)).dtypes == "float64").all()


def test_a_proof_for_coq_bounds_the_cost(brownian):
    report = stockproof.certify(brownian)
    bounds = re.findall(r"Definition (?:lower|upper) : R := (\S+)\.", report.to_coq())
    lower, upper = map(float, bounds)
    assert lower <= report.optimum.cost.mid <= upper
    with pytest.raises(stockproof.InputError):
        stockproof.classify(brownian).to_coq()


def test_enclosures_subtract_compare_and_round(brownian):
    best = stockproof.certify(brownian).optimum
    (y_low, y_high), (z_low, z_high) = (map(Fraction, it.decimals) for it in (best.y, best.z))
    size = best.z - best.y
    assert tuple(map(Fraction, size.decimals)) == (z_low - y_high, z_high - y_low)
    assert 0 in size - 2 * best.cycle_length and 0 in -best.y + best.y
    low, high = map(Fraction, (Fraction(1, 3) - best.y).decimals)
    assert low < Fraction(1, 3) - y_high < Fraction(1, 3) - y_low < high
    assert best.y < 0 < best.z <= 5.34 and best.z > best.y and numpy.float64(7) >= best.cost
    assert not (best.y < best.y.mid or best.y >= best.y.mid)
    assert (round(best.cost, 3), round(best.y)) == (6.896, -2)
    with pytest.raises(TypeError):
        best.cost - "1"


@pytest.mark.parametrize(
    "keys",
    [
        {"holding": "x^2", "ordering": 1},
        {"holding": "x^2", "ordering": "if(z - y <= 1.2345, 9, inf)"},
        {"holding": "x^2", "ordering": "if(z - y < q, 9, 1)", "parameters": {"q": "sqrt(11)"}},
        {"holding": "x", "ordering": 1, "domain": "(pi, inf)"},
        {"drift": "x*(1 - x)", "variance": "x^2/9", "domain": "R+", "reward": "y - z - 1/9"}
        | {"restart": "1/sqrt(50)"},
    ],
)
def test_an_optimum_can_be_evaluated(keys):
    model = Model(**{"drift": -1, "variance": 1, "domain": "R"} | keys)
    best = stockproof.certify(model).optimum
    figures = stockproof.evaluate(model, best)
    assert float(figures.reward or figures.cost) == pytest.approx(abs(best.cost.mid), rel=1e-8)


def test_a_wide_optimum_is_no_policy(brownian):
    best = stockproof.certify(brownian.replace({"k1": (9, 11)})).optimum
    with pytest.raises(stockproof.InputError, match="too wide"):
        stockproof.evaluate(brownian, best)


def test_replace_takes_a_dict_of_names_or_symbols(brownian):
    model = brownian.replace({sympy.Symbol("mu"): 3, "k1": 9}, ch=2)
    assert repr(model) == repr(brownian.replace(mu=3, k1=9, ch=2))


def test_a_model_and_a_derivation_are_typeset(brownian):
    for shown in [brownian, stockproof.derive(brownian)]:
        html = shown._repr_html_()
        assert html.count("<math") > 6 and "<mi>μ</mi>" in html and "<code>" not in html
        assert "text-align: left !important" in html


def test_a_quantile_comes_back_as_sympy():
    model = Model(drift="-qnorm(p)", variance=1, domain="R", parameters={"p": 0.9})
    zeta = stockproof.derive(model)["zeta"].subs({"p": 0.9, "x": 1})
    assert float(zeta) == pytest.approx(1 / 1.2815515655446004)


def test_the_brief_report_has_six_digits_and_no_words() -> None:
    report = stockproof.certify(stockproof.Model.load("models/brownian.toml"))
    assert "optimum/cost: 6.89646\n" in report.to_brief()
    assert "Theorem 3.16" in report.to_verbose() and "Theorem" not in repr(report)
