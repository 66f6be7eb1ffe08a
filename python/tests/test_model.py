import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import stockproof
import sympy
from stockproof import InputError, Model

x, y, z = sympy.symbols("x y z")
BROWNIAN = {"drift": -2, "diffusion": 1.5, "domain": (-math.inf, math.inf), "ordering": 10}


def cost(**keys):
    return stockproof.certify(Model(**BROWNIAN | keys)).optimum.cost


def test_sympy_and_text_give_the_same_model(load):
    mu = sympy.Symbol("mu", positive=True)
    model = Model(
        drift=-mu * x,
        diffusion=0.4 * x,
        domain=sympy.Interval.open(0, sympy.oo),
        holding=x + 0.5 * x**-1.5,
        ordering=2 + sympy.sqrt(z) - sympy.sqrt(y),
        parameters={mu: sympy.Rational(1, 2)},
    )
    assert stockproof.certify(model).optimum == stockproof.certify(load("geometric")).optimum


@pytest.mark.parametrize(
    "holding",
    [
        sympy.Max(-5 * x, x),
        sympy.Piecewise((-5 * x, x < 0), (x, True)),
        sympy.Piecewise((x, (x >= 0) & (x < 1)), (x, x >= 1), (-5 * x, True)),
        3 * sympy.Abs(x) - 2 * x,
        sympy.Piecewise((0, sympy.Eq(x, 0)), (x, (x > 0) | (x > 1)), (-5 * x, sympy.Ne(x, 0))),
        sympy.Piecewise(
            (x, ~((x < 0) & (x < 1))), (-5 * x, sympy.ITE(x < 0, x < 1, x < 2)), (0, True)
        ),
        6 * x * sympy.Heaviside(x) - 5 * x,
        r"\begin{cases} -5x & x < 0 \\ x & \text{otherwise} \end{cases}",
        "max(-5*x,\n    x)",
    ],
)
def test_a_kink_in_any_spelling(holding):
    assert cost(holding=holding).mid == pytest.approx(cost(holding="max(-5*x, x)").mid, rel=1e-10)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_sympy_constants_are_not_taken_for_parameters():
    model = {"holding": x**2, "parameters": {"E": 7, "pi": 7, "oo": 7}}
    found = cost(**model, ordering=sympy.E + sympy.pi, domain=(-sympy.oo, sympy.oo))
    assert found.mid == pytest.approx(cost(**model, ordering=math.e + math.pi).mid, rel=1e-10)


@pytest.mark.parametrize(
    "tenth",
    [
        0.1,
        numpy.float64(0.1),
        numpy.float32(0.1),
        sympy.Float(0.1),
        Decimal("0.1"),
        Fraction(1, 10),
    ],
)
def test_a_float_is_the_decimal_that_it_prints_as(tenth):
    # The class changes at exactly 2 a = 1/5, and the double next to 0.1 is above it.
    def left(a):
        model = Model(drift="-a", variance="x/5", domain="(0, inf)", parameters={"a": a})
        end = stockproof.classify(model.replace(a=-a)).boundaries["left"]
        return end.kind, end.attracting

    assert left(tenth) == ("entrance", False)
    assert left(0.09999999999999999) == ("regular", True)


def test_an_error_underlines_its_place():
    with pytest.raises(InputError) as raised:
        Model(**BROWNIAN, holding="sigam*x^2", parameters={"sigma": 1})
    lines = str(raised.value).splitlines()
    row = next(i for i, line in enumerate(lines) if 'holding = "' in line)
    assert lines[row + 1].index("^^^^^") == lines[row].index("sigam")
    assert "did you mean `sigma`?" in lines[-1] and isinstance(raised.value, ValueError)


def test_a_likely_slip_gives_a_warning():
    with pytest.warns(UserWarning, match="rate") as warned:
        Model(**BROWNIAN, holding="x^2", parameters={"rate": 1})
    assert warned[0].filename == __file__


def test_text_cannot_break_out_of_its_key():
    name = 'a "b" \\n\n[claims]\nzeta = "x"'
    model = Model(**BROWNIAN, holding="x^2", name=name)
    assert model.name == name and stockproof.certify(model).claims == {}


def test_bad_arguments_are_refused(brownian):
    for call, error, cause in [
        (lambda: Model(**BROWNIAN, holding=lambda x: x), TypeError, "a formula is"),
        (lambda: Model(**BROWNIAN, holding=math.nan), InputError, "holding"),
        (lambda: Model(**BROWNIAN, holding="(" * 10**5), InputError, "limit"),
        (lambda: Model(drift=1, variance=1, domain=(0, 1, 2)), InputError, "two ends"),
        (lambda: Model.load("absent.toml"), InputError, "cannot read absent.toml"),
        (lambda: brownian.replace(sigam=1), InputError, "did you mean"),
        (lambda: stockproof.certify("model.toml"), TypeError, "Model.load"),
        (lambda: stockproof.certify(brownian, digits=-1), InputError, "digits"),
        (lambda: stockproof.certify(brownian, timeout=math.nan), InputError, "timeout"),
        (lambda: stockproof.certify(brownian, threads=0), InputError, "threads"),
    ]:
        with pytest.raises(error, match=cause):
            call()


def test_a_model_is_pickled_with_its_new_values(brownian):
    model = brownian.replace(mu=Fraction(1, 3), k1=(5, 15))
    assert "mu = 1/3" in repr(model) and "k1 = [5, 15]" in repr(model)
    assert repr(pickle.loads(pickle.dumps(model))) == repr(model)


@pytest.mark.parametrize(
    "term, cause",
    [
        (sympy.Symbol("e"), "the symbol `e` is neither.*sympy.E"),
        (sympy.Symbol("pi"), "the symbol `pi`"),
        (sympy.Symbol("bx"), "the symbol `bx`"),
        (sympy.Symbol("a + b"), "the symbol `a \\+ b`"),
        (sympy.Symbol("2"), "the symbol `2`"),
        (sympy.Function("a")(x), "`a\\(x\\)` is an undefined function"),
        (sympy.Function("exp")(x), "an undefined function"),
        (sympy.I, "ImaginaryUnit"),
        (sympy.Dummy("x"), "Dummy"),
        (sympy.IndexedBase("a")[x], "Indexed"),
        (sympy.beta(x, 2), "unknown function `beta`"),
    ],
)
def test_a_symbol_is_one_name_or_an_error(term, cause):
    with pytest.raises(InputError, match=f"^holding: .*{cause}"):
        Model(**BROWNIAN, holding=x**2 + term, parameters={"a": 1, "b": 2, "I": 3, "beta": 4})


def test_a_function_is_not_taken_for_a_parameter():
    gamma, size = sympy.symbols("γ Abs")
    holding = size * sympy.Abs(x) * sympy.gamma(gamma)
    found = cost(holding=holding, parameters={"gamma": 4, "Abs": 2})
    assert found.mid == pytest.approx(cost(holding="12*abs(x)").mid, rel=1e-10)


@pytest.mark.parametrize(
    "keys, start",
    [
        ({"holding": "k*x^2"}, "holding: unknown name `k`"),
        ({"holding": y}, "holding: `y` cannot"),
        ({"holding": 1, "parameters": {"k": "1/0"}}, 'parameters["k"]: '),
        ({"holding": 1, "variance": 1}, "the model gives both"),
        ({}, "the model needs `holding`"),
    ],
)
def test_an_error_speaks_of_the_argument(keys, start):
    with pytest.raises(InputError) as raised:
        Model(**BROWNIAN | keys)
    message = str(raised.value)
    assert message.startswith(start)
    assert not any(word in message for word in ["[costs]", "[process]", "[parameters]", "model:"])


@pytest.mark.filterwarnings("error")
def test_an_assumption_that_the_model_denies_gives_a_warning():
    level, k = sympy.symbols("x k", positive=True)
    with pytest.warns(UserWarning, match="`x` is assumed positive, but the domain holds -"):
        Model(**BROWNIAN, holding=abs(level))
    model = Model(**BROWNIAN | {"domain": (0, 5)}, holding=abs(k) * level, parameters={"k": 1})
    for value in [-1, 0, (-1, 2)]:
        with pytest.warns(UserWarning, match="`k` is assumed positive, but it takes the value"):
            model.replace(k=value)
    with pytest.warns(UserWarning, match="`k` is assumed positive"):
        stockproof.sweep(model, vary={"k": [1, -1]})
    n = sympy.Symbol("n", integer=True)
    model = Model(**BROWNIAN, holding=n * x**2, parameters={n: "0.1*30"})
    with pytest.warns(UserWarning, match="`n` is assumed integer"):
        model.replace(n=(1, 3))


def test_a_pickled_report_keeps_the_symbols():
    level, mu = sympy.Symbol("x", real=True), sympy.Symbol("μ", positive=True)
    model = Model(**BROWNIAN | {"drift": -mu}, holding=level**2, parameters={"mu": 2})
    report = stockproof.certify(model)
    for _ in range(2):
        report = pickle.loads(pickle.dumps(report))
        assert report.closed_forms["zeta"].diff(level) == 1 / mu
