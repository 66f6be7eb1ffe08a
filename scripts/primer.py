#!/usr/bin/env python3
"""Draws the picture of docs/primer.md from the closed forms of models/brownian.toml.

Usage: scripts/primer.py > docs/primer.svg
"""

import math
import random
from collections.abc import Callable, Iterable

Y, Z, COST = -1.70947286622, 5.33395844638, 6.89645844638
LEFT, WIDTH, HEIGHT = 60, 560, 130
BLUE, GREY = "#1f5fa8", "#666"
Point = tuple[float, float]


def g0(x: float) -> float:
    if x < 0:
        return -5 / 4 * x * x - 45 / 32 * x + 243 / 256 * math.expm1(16 * x / 9)
    return x * x / 4 + 9 / 32 * x


def order(x: float) -> float:
    return 10 + (Z - x) / 2


def value(x: float) -> float:
    return order(x) if x <= Y else g0(x) - g0(Z) - COST * (x - Z) / 2


def path() -> Iterable[Point]:
    noise, x, step = random.Random(3), Z, 0.02
    for count in range(700):
        yield count * step, x
        x = Z if x == Y else max(Y, x - 2 * step + 1.5 * noise.gauss(0, math.sqrt(step)))


def graph(f: Callable[[float], float], low: float, high: float) -> list[Point]:
    return [(x, f(x)) for x in (low + (high - low) * i / 120 for i in range(121))]


class Panel:
    def __init__(self, top: int, title: str, across: Point, up: Point) -> None:
        self.top, self.across, self.up = top, across, up
        print(f'<text x="{LEFT}" y="{top - 10}" font-weight="bold">{title}</text>')
        print(f'<path d="M{LEFT} {top}v{HEIGHT}h{WIDTH}" fill="none" stroke="{GREY}"/>')

    def place(self, x: float, y: float) -> Point:
        (a, b), (c, d) = self.across, self.up
        return LEFT + WIDTH * (x - a) / (b - a), self.top + HEIGHT * (d - y) / (d - c)

    def line(self, points: Iterable[Point], dashes: str = "") -> None:
        text = " ".join("{:.1f},{:.1f}".format(*self.place(*point)) for point in points)
        style = f'"{GREY}" stroke-dasharray="{dashes}"' if dashes else f'"{BLUE}" stroke-width="2"'
        print(f'<polyline points="{text}" fill="none" stroke={style}/>')

    def label(self, x: float, y: float, text: str, anchor: str = "middle", down: int = 4) -> None:
        left, top = self.place(x, y)
        left -= 6 * (anchor == "end")
        print(f'<text x="{left:.0f}" y="{top + down:.0f}" text-anchor="{anchor}">{text}</text>')

    def height(self, y: float, name: str) -> None:
        self.line([(x, y) for x in self.across], "2 3")
        self.label(self.across[0], y, name, "end")

    def levels(self) -> None:
        for x, name in [(Y, "y*"), (Z, "z*")]:
            self.line([(x, y) for y in self.up], "2 3")
            self.label(x, self.up[0], name, down=16)
        self.label(self.across[1], self.up[0], "level x", "end", 16)


def main() -> None:
    print('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 560" width="640"', end=" ")
    print('font-family="sans-serif" font-size="13"><path d="M0 0h640v560H0z" fill="#fff"/>')
    stock = Panel(30, "The stock falls to y*, and is ordered up to z*", (0, 14), (-3, 8))
    stock.height(Y, "y*")
    stock.height(Z, "z*")
    stock.line(path())
    stock.label(14, -3, "time", "end", 16)

    price = Panel(215, "G, the price of starting from x", (-4, 11), (-3, 17))
    price.levels()
    price.height(0, "0")
    price.line(graph(order, -4, Z), "6 4")
    price.line(graph(value, -4, 11))
    price.label(2.6, 14, "c1(x, z*): ordering at once")

    waiting = Panel(400, "AG + c0, the cost of waiting per unit time", (-4, 11), (0, 23))
    waiting.levels()
    waiting.height(COST, "F*")
    waiting.line(graph(lambda x: 1 - 5 * x, -4, Y))
    waiting.line([(Y, COST), (11, COST)])
    print("</svg>")


if __name__ == "__main__":
    main()
