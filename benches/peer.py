"""The best (s,S) policy in plain floats with SciPy. It proves nothing and checks no condition.

One stiff solve from a far level gives zeta, g0 and their slopes. The best pair of a grid then
starts a root-finder on the first-order conditions. Each problem brings its own window and far level.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

Function = Callable[[float], float]
GRID = 200


class Problem(NamedTuple):
    drift: Function
    variance: Function
    holding: Function
    fixed: float
    # An order costs `fixed` + paid(z) - paid(y). `paid` takes arrays too, and `price` is its slope.
    paid: Callable[[Any], Any]
    price: Function
    window: tuple[float, float]
    far: float


class Policy(NamedTuple):
    y: float
    z: float
    cost: float


PROBLEMS = {
    "paper/drifted-bm": Problem(
        drift=lambda x: -2.0,
        variance=lambda x: 2.25,
        holding=lambda x: max(x, -5 * x),
        fixed=10,
        paid=lambda x: 0.5 * x,
        price=lambda x: 0.5,
        window=(-10, 15),
        far=35,
    ),
    "paper/gbm": Problem(
        drift=lambda x: -0.5 * x,
        variance=lambda x: 0.16 * x * x,
        holding=lambda x: x + 0.5 / (x * math.sqrt(x)),
        fixed=2,
        paid=np.sqrt,
        price=lambda x: 0.5 / math.sqrt(x),
        window=(0.05, 8),
        far=1000,
    ),
    "general/feller-branching": Problem(
        drift=lambda x: -0.5 * x,
        variance=lambda x: 0.36 * x,
        holding=lambda x: x + 1 / x,
        fixed=2,
        paid=lambda x: 0.5 * x,
        price=lambda x: 0.5,
        window=(0.02, 8),
        far=22,
    ),
    "general/narrow-well": Problem(
        drift=lambda x: -1.0,
        variance=lambda x: 0.01,
        holding=lambda x: 1 + 0.02 * x * x - 1.7 * math.exp(-25 * (x - 6) ** 2),
        fixed=0.05,
        paid=lambda x: 0 * x,
        price=lambda x: 0.0,
        window=(-10, 10),
        far=11,
    ),
}


def solve(problem: Problem) -> Policy:
    drift, variance, holding, fixed, paid, price, window, far = problem

    def derivatives(x: float, state: Any) -> tuple[float, ...]:
        """The state is zeta, g0, and then their slopes."""
        mu, weight = drift(x), -2 / variance(x)
        return (
            state[2],
            state[3],
            weight * (mu * state[2] + 1),
            weight * (mu * state[3] + holding(x)),
        )

    options = {"method": "LSODA", "dense_output": True, "rtol": 1e-12, "atol": 1e-13}
    at = solve_ivp(derivatives, (far, window[0]), np.zeros(4), **options).sol
    levels = np.linspace(*window, GRID)
    time, held = at(levels)[:2]
    spent = held + paid(levels)
    low, high = np.triu_indices(GRID, 1)
    best = np.argmin((fixed + spent[high] - spent[low]) / (time[high] - time[low]))

    def cost(pair: Any, states: Any) -> float:
        cycle = states[1] - states[0]
        return float((fixed + paid(pair[1]) - paid(pair[0]) + cycle[1]) / cycle[0])

    def conditions(pair: Any) -> list[float]:
        states = [at(level) for level in pair]
        rate = cost(pair, states)
        return [(price(level) + state[3]) / state[2] - rate for level, state in zip(pair, states)]

    y, z = fsolve(conditions, levels[[low[best], high[best]]], xtol=1e-12)
    return Policy(y, z, cost((y, z), [at(y), at(z)]))
