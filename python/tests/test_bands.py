"""Discounting and two-sided control."""

import math
import pickle

import pytest
import stockproof


@pytest.fixture
def menu():
    """The band of half-width a costs a^2/6 + 2 K/a^2."""
    return stockproof.Model(
        drift=0,
        variance=2,
        domain=(-math.inf, math.inf),
        holding="x^2",
        ordering="K",
        disposal="K",
        parameters={"K": 0.75},
    )


@pytest.fixture
def dividends():
    """The best barrier is log(4)/3."""
    return stockproof.Model(
        drift=0.5,
        variance=1,
        domain=(0, math.inf),
        left="absorbing",
        start=1,
        reward="y - z",
        salvage=0,
        discount_rate=1,
    )


def test_the_best_band_is_typed(menu, dividends):
    band = stockproof.certify(menu).band
    assert math.sqrt(3) in band.down.y and 0 in band.up.z and band.start is None
    assert not band.up.is_barrier
    band = pickle.loads(pickle.dumps(stockproof.certify(dividends))).band
    assert band.up is None and band.down.is_barrier and 1 in band.start
    assert float(band.down.y) == pytest.approx(math.log(4) / 3)


def test_ruin_can_be_forbidden_and_a_harvest_can_order():
    model = stockproof.Model(
        drift=0.5,
        variance=1,
        domain=(0, math.inf),
        left="absorbing",
        reward="y - z - 0.1",
        ordering="0.2 + 1.2*(z - y)",
        salvage=-math.inf,
        discount_rate=0.1,
    )
    assert 0 in stockproof.certify(model).band.up.y


def test_a_band_is_evaluated_and_simulated(menu):
    figures = stockproof.evaluate(menu, up=(-2, 0), down=(2, 0))
    assert float(figures.cost) == pytest.approx(25 / 24) and 0.25 in figures.up_frequency
    assert stockproof.check(figures.certificate()).to_json() == figures.to_json()
    estimate = stockproof.simulate(menu, up=(-2, 0), down=(2, 0), precision=0.02)
    assert abs(estimate.cost - 25 / 24) < 4 * estimate.standard_error
    assert estimate.down_rate == pytest.approx(0.5, rel=0.2)
    with pytest.raises(stockproof.InputError, match="both ways"):
        stockproof.evaluate(menu, (-2, 0))


def test_the_best_band_is_a_policy(menu, dividends):
    for model in menu, dividends:
        assert stockproof.evaluate(model, stockproof.certify(model).band).gap_to_best.hi < 1e-8


def test_tables_and_sweeps_have_their_own_columns(menu):
    table = stockproof.tabulate(menu, [1, 5])
    assert list(table) == ["x", "value_lo", "value_hi", "slope_lo", "slope_hi"]
    assert list(table.value.mid) == pytest.approx([5 / 12, 3 / 4])
    rows = stockproof.sweep(menu, vary={"K": [0.75, 12]})
    assert list(rows["down_y_hi"]) == pytest.approx([math.sqrt(3), math.sqrt(12)])
    assert list(rows["cost_lo"]) == pytest.approx([1, 4])
