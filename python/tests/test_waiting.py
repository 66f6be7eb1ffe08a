"""Long work: other threads, progress, Ctrl-C and forks. Nothing here depends on speed."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import stockproof

ENDLESS = {"k1": "1:2:1000000000"}


class Enough(Exception):
    pass


def wait_until_idle():
    """Fails if the work that was given up goes on using the processor."""
    for _ in range(200):
        before = time.process_time()
        time.sleep(0.3)
        if time.process_time() - before < 0.003:
            return
    pytest.fail("the work went on")


def test_ctrl_c_from_another_thread_stops_a_sweep(brownian):
    # The timer's thread runs only if the GIL is released.
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        stockproof.sweep(brownian, vary=ENDLESS)
    wait_until_idle()
    assert stockproof.certify(brownian).status == "proved"


@pytest.mark.parametrize(
    "work",
    [
        lambda model: stockproof.certify(model, digits=1000),
        lambda model: stockproof.tabulate(model, [0], digits=1000),
        lambda model: stockproof.simulate(model, (-1, 40), precision=0.0005),
    ],
)
def test_ctrl_c_stops_one_long_call(load, work):
    model = load("no-closed-form")
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work(model)
    wait_until_idle()


def test_a_function_hears_of_progress_and_can_give_up(brownian):
    shares = []

    def hear(share):
        shares.extend([share] if share else [])
        if len(set(shares)) == 3:
            raise Enough

    with pytest.raises(Enough):
        stockproof.sweep(brownian, vary=ENDLESS, progress=hear)
    assert shares == sorted(shares) and shares[-1] < 1


@pytest.mark.parametrize("progress", [True, None])
def test_a_line_shows_progress_where_it_is_wanted(brownian, capsys, progress):
    threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        stockproof.sweep(brownian, vary=ENDLESS, threads=1, progress=progress)
    assert ("\rsweep: " in capsys.readouterr().err) == bool(progress)


def test_threads_and_forks_get_the_same_answers(brownian):
    models = [brownian.replace(k1=k1) for k1 in range(1, 5)]
    expected = [stockproof.certify(model).optimum for model in models]
    with ThreadPoolExecutor(4) as pool:
        assert [report.optimum for report in pool.map(stockproof.certify, models)] == expected
    with multiprocessing.get_context("fork").Pool(2) as pool:
        reports = pool.map_async(stockproof.certify, models).get(600)
    assert [report.optimum for report in reports] == expected
