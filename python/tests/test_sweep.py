import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import distributed
import numpy
import pandas
import pytest
import stockproof


def test_a_frame_keeps_its_index_and_its_labels(brownian):
    mu = numpy.array([2.1, 3], dtype="float32")
    points = pandas.DataFrame({"shop": ["North", None], "mu": mu, "k1": [9, 10]}, index=["b", "a"])
    result = stockproof.sweep(brownian, points=points)
    pandas.testing.assert_frame_equal(result[points.columns], points)
    alone = stockproof.certify(brownian.replace(mu="2.1", k1=9)).optimum
    assert list(result.loc["b", ["y_lo", "cost_hi", "qvi"]]) == [
        alone.y.lo,
        alone.cost.hi,
        "proved",
    ]
    assert list(points.columns) == ["shop", "mu", "k1"]


def test_points_combine_with_values(brownian):
    rows = [{"shop": "a", "mu": 2}, {"shop": "b", "mu": 3}]
    for points in [rows, pandas.DataFrame(rows), {"shop": ["a", "b"], "mu": [2, 3]}]:
        vary = {"k1": "1:100:3:log", "ch": numpy.array([1.5])}
        result = stockproof.sweep(brownian, points, vary=vary)
        assert list(result.columns[:5]) == ["shop", "mu", "k1", "ch", "2.1"]
        assert list(result.shop) == list("aaabbb") and list(result.k1) == [1, 10, 100] * 2


def test_undecided_rows_can_be_run_again(brownian):
    late = stockproof.sweep(brownian, vary={"k1": [9, 10]}, timeout=0)
    assert late.cost_lo.isna().all() and late.reason.all()
    again = stockproof.sweep(brownian, late[late.qvi == "undecided"])
    pandas.testing.assert_frame_equal(again, stockproof.sweep(brownian, vary={"k1": [9, 10]}))
    assert stockproof.sweep(brownian, again[again.qvi == "undecided"]).empty


def test_a_spreadsheet_is_read_as_by_the_command(brownian, tmp_path):
    path = tmp_path / "points.csv"
    path.write_bytes("shop;mu\r\nNörth;2,5\r\n;\r\n".encode("utf-8-sig"))
    with pytest.warns(UserWarning, match="kept as labels"):
        result = stockproof.sweep(brownian, path)
    assert (list(result.shop), list(result.mu)) == (["Nörth"], [2.5])


@pytest.mark.parametrize(
    "points, cause",
    [
        ({"mu": [2, numpy.nan]}, "row 2, column `mu`"),
        ({"mu": [2], "sigam": [1]}, "did you mean `sigma`"),
        ({"mu": [2], "k1": [1, 2]}, "differ in length"),
        (None, "needs points"),
    ],
)
def test_bad_points_are_refused(brownian, points, cause):
    with pytest.raises(stockproof.InputError, match=cause):
        stockproof.sweep(brownian, points)


def test_the_commands_file_loads_as_numbers(root):
    command = [sys.executable, "-m", "stockproof", "sweep", root / "models/brownian.toml"]
    text = subprocess.check_output([*command, "--vary", "k1=1:2:4"], text=True)
    frame = pandas.read_csv(io.StringIO(text))
    assert list(frame.k1) == pytest.approx([1, 4 / 3, 5 / 3, 2], rel=1e-15)
    assert frame.cost_lo.dtype == float and frame.exact[1] == "k1=4/3"


def test_a_parameter_may_be_in_the_index(brownian):
    points = pandas.DataFrame({"shop": ["a", "b"], "mu": [2.5, 3], "k1": [9, 12]})
    costs = list(stockproof.sweep(brownian, points).cost_lo)
    for index in ["mu", ["shop", "k1"], ["shop", "mu", "k1"]]:
        result = stockproof.sweep(brownian, points.set_index(index))
        assert list(result.cost_lo) == costs and result.index.equals(points.set_index(index).index)
    with pytest.raises(stockproof.InputError, match="did you mean `mu`"):
        stockproof.sweep(brownian, points.set_index("mu").rename_axis("mu (daily)"))


def test_a_column_is_never_overwritten(brownian):
    points = {"mu": [2], "reason": ["audit"], "best": ["yes"], "k1": ["old"]}
    for given in [points, pandas.DataFrame(points)]:
        with pytest.warns(UserWarning, match="yours is now"):
            result = stockproof.sweep(brownian, given, vary={"k1": [9]}, labels="k1")
        row = result.iloc[0]
        assert list(row[:5]) == [2, "audit", "yes", "old", 9]
        assert (row["reason (column 2)"], row["reason"], row["best"]) == ("audit", "", "order")


def test_an_empty_sweep_has_the_columns_of_a_full_one(brownian):
    points = pandas.DataFrame({"shop": ["a"], "mu": [2.5]})
    full, empty = (stockproof.sweep(brownian, it, vary={"k1": [9]}) for it in [points, points[:0]])
    pandas.testing.assert_frame_equal(empty, full[:0])


def test_an_error_names_the_row_by_its_index(brownian):
    for index, name in [(["north", "south"], "'south'"), ([7, 3], "3")]:
        with pytest.raises(stockproof.InputError, match=f"the row with index {name}, column `mu`"):
            stockproof.sweep(brownian, pandas.DataFrame({"mu": [2, None]}, index=index))


def test_a_dask_cluster_gives_the_same_rows(brownian):
    shops = {"shop": ["a", "b", "c"], "mu": [1.234, Fraction(4, 3), 2], "sigma": [1, 0, 1e-3]}
    given = {"points": pandas.DataFrame(shops, index=[5, 3, 9]), "vary": {"k1": "1:2:4"}}
    anywhere = "127.0.0.1:0"
    addresses = {"dashboard_address": anywhere, "worker_dashboard_address": anywhere}
    with (
        distributed.LocalCluster(n_workers=2, host="127.0.0.1", **addresses) as cluster,
        distributed.Client(cluster) as client,
    ):
        spread = stockproof.sweep(brownian, **given, executor=client.get_executor())
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    pandas.testing.assert_frame_equal(spread, stockproof.sweep(brownian, **given), check_exact=True)
    assert sum(done.values()) == 12


@pytest.mark.filterwarnings("ignore:kept as labels")
def test_an_executor_takes_many_rows_in_each_task_and_passes_errors_on(brownian, tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("shop,mu\n" + "".join(f"s{row},{row}\n" for row in range(1, 1002)))
    shares = []
    with ThreadPoolExecutor(2) as pool:
        result = stockproof.sweep(brownian, path, timeout=0, executor=pool, progress=shares.append)
        with pytest.raises(stockproof.InputError, match="digits"):
            stockproof.sweep(brownian, vary={"k1": [1, 2]}, digits=0, executor=pool)
    assert list(result.shop) == [f"s{mu:.0f}" for mu in result.mu] and len(result) == 1001
    assert shares == sorted(shares) and shares[-1] == 1 and len(set(shares) - {0}) == 501
