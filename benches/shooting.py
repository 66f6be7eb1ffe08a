"""The best band in plain floats with SciPy, by shooting. It proves nothing.

It is told the band's shape, and starts from levels that are within a tenth of the answer.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

Function = Callable[[float], float]


class Problem(NamedTuple):
    drift: Function
    variance: Function
    holding: Function
    discount: float
    # The fixed cost and the price per unit, of a move up and of a move down.
    up: tuple[float, float]
    down: tuple[float, float]
    # The lower trigger, its target, the upper target, its trigger; and r h + L at the first.
    guess: tuple[float, float, float, float, float]


PROBLEMS = {
    "band/cash": Problem(
        lambda x: 0.03, lambda x: 0.04, abs, 0.1, (2, 0.5), (2, 0.5), (-1, -0.12, -0.05, 0.85, 0.6)
    ),
    "band/menu-cost": Problem(
        lambda x: -0.02,
        lambda x: 0.01,
        lambda x: 0.5 * x * x,
        0.05,
        (0.1, 0),
        (0.1, 0),
        (-0.3, 0.05, 0.05, 0.35, 0.022),
    ),
    "band/target-zone": Problem(
        lambda x: 0.5 * (1 - x),
        lambda x: 0.09 * x,
        lambda x: (x - 1) ** 2,
        0.1,
        (0.02, 0.05),
        (0.02, 0.05),
        (0.65, 0.93, 1.05, 1.4, 0.042),
    ),
    "band/hedging": Problem(
        lambda x: 0.0,
        lambda x: 400.0,
        lambda x: 0.5 * x * x,
        0,
        (300, 25),
        (300, 25),
        (-40, -13, 13, 40, 400),
    ),
}


def solve(problem: Problem) -> list[float]:
    """The four levels, rising."""
    drift, variance, holding, discount, up, down, guess = problem

    def conditions(unknowns: Any) -> list[float]:
        low, raised, lowered, high, annuity = unknowns

        def derivatives(x: float, state: Any) -> tuple[float, float]:
            """The state is h less its value at the lower trigger, and its slope."""
            excess = annuity + discount * state[0] - holding(x) - drift(x) * state[1]
            return state[1], 2 * excess / variance(x)

        options = {"method": "LSODA", "dense_output": True, "rtol": 1e-11, "atol": 1e-12}
        at = solve_ivp(derivatives, (low, high), [0.0, -up[1]], **options).sol
        (first, second, last), slopes = at(np.array([raised, lowered, high]))
        return [
            first + up[0] + up[1] * (raised - low),
            second - last + down[0] + down[1] * (high - lowered),
            *(slopes - [-up[1], down[1], down[1]]),
        ]

    return [float(level) for level in fsolve(conditions, guess, xtol=1e-10)[:4]]
