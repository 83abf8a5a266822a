"""The best purchase with both products, either one, or neither."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TypeAlias

from scipy.optimize import brentq

from products.planning.life_cycle.problem import Problem, Purchase
from products.planning.life_cycle.solver import OptimalPlan, Solver

# Hundredths of the wealth left after cover that go on the annuity, and of the most cover that is affordable.
# Every such pair is within the budget, and the budget limit is an edge of the square.
Point: TypeAlias = tuple[int, int]

_WHOLE = 100
_SCAN = (range(0, _WHOLE + 1, 20), range(0, _WHOLE + 1, 10))
_PEAKS_CLIMBED = 3
_ROUGH_POINTS = 75
_TIE = 1e-9  # a product must add this share of value to be bought


@dataclass(frozen=True)
class Optimum:
    """`gain` is the extra liquid wealth that would make having neither product as good."""

    plan: OptimalPlan
    value: float
    gain: float


def best_purchases(problem: Problem) -> dict[str, Optimum]:
    """The optimum when "both" products are on offer, the "annuity" alone, "cover" alone, or "neither".

    Value can have several peaks, so the whole budget is scanned on a rough grid of savings, the highest
    peaks are climbed on it, and each climb is finished on the full grid.
    """
    solver = Solver(problem)
    rough = _valuer(Solver(problem, min(_ROUGH_POINTS, problem.settings.wealth_points)))
    exact = _valuer(solver)

    def best(annuity: bool, cover: bool, *known: Point) -> Point:
        moves = [(a, c) for a, c in ((-1, 0), (0, -1), (1, 0), (0, 1)) if (annuity and a) or (cover and c)]
        scanned = list(product(_SCAN[0] if annuity else [0], _SCAN[1] if cover else [0]))
        climbed = {_climb(rough, peak, moves, (8, 4, 2)) for peak in _peaks(rough, scanned)}
        finished = sorted(_climb(exact, point, moves, (2, 1)) for point in climbed)
        return _highest(exact, [*known, *finished])

    neither = (0, 0)
    annuity, cover = best(True, False, neither), best(False, True, neither)
    points = {
        "both": best(True, True, annuity, cover),
        "annuity": annuity,
        "cover": cover,
        "neither": neither,
    }
    plans = {name: solver.solve(_purchase(problem, point)) for name, point in points.items()}
    return {
        name: Optimum(plan, plan.value(), money_gain(plan, plans["neither"])) for name, plan in plans.items()
    }


def money_gain(plan: OptimalPlan, without: OptimalPlan) -> float:
    """The windfall that makes `without` as good as a `plan` that is no worse; infinite if none does."""
    target, most = plan.value(), float(without.solver.grid[-1])
    if target <= without.value():
        return 0.0
    if target > without.value(most):
        return math.inf
    return float(brentq(lambda windfall: without.value(windfall) - target, 0.0, most, xtol=0.01))


def _purchase(problem: Problem, point: Point) -> Purchase:
    liquid, price = problem.settings.liquid, problem.cover_price
    if liquid == 0:
        return Purchase(0.0, 0.0)
    cover = point[1] / _WHOLE * min(1.0, liquid / price) if price > 0 else 0.0
    return Purchase(point[0] / _WHOLE * max(1 - cover * price / liquid, 0.0), cover)


def _valuer(solver: Solver) -> Callable[[Point], float]:
    value = cache(lambda purchase: solver.solve(purchase).value())
    return lambda point: value(_purchase(solver.problem, point))


def _highest(value: Callable[[Point], float], points: list[Point]) -> Point:
    """The first of the points that tie for the highest value."""
    top = max(map(value, points))
    return next(point for point in points if value(point) >= top * (1 - _TIE))


def _peaks(value: Callable[[Point], float], scanned: list[Point]) -> list[Point]:
    def around(point: Point) -> list[Point]:
        return [
            other
            for other in scanned
            if abs(other[0] - point[0]) <= _SCAN[0].step and abs(other[1] - point[1]) <= _SCAN[1].step
        ]

    peaks = [point for point in scanned if _highest(value, around(point)) == point]
    return sorted(peaks, key=value, reverse=True)[:_PEAKS_CLIMBED]


def _climb(
    value: Callable[[Point], float], point: Point, moves: list[Point], strides: tuple[int, ...]
) -> Point:
    """Compass search: move to the best neighbour until none is better, then shorten the stride."""
    for stride in strides:
        before = None
        while point != before:
            before = point
            neighbours = [(_within(point[0] + stride * a), _within(point[1] + stride * c)) for a, c in moves]
            point = _highest(value, [point, *neighbours])
    return point


def _within(hundredths: int) -> int:
    return min(max(hundredths, 0), _WHOLE)
