"""The value of a purchase, by backward induction over years, health, house price and savings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from products.planning.life_cycle.houses import HouseLattice
from products.planning.life_cycle.preferences import equivalent, utility, weights
from products.planning.life_cycle.problem import Problem, Purchase
from products.planning.life_cycle.saving import best_savings


class Solver:
    """Solves `problem` for any purchase, with `points` levels of savings."""

    def __init__(self, problem: Problem, points: int | None = None) -> None:
        given = problem.circumstances
        self.problem = problem
        self.grid = _savings_grid(problem, points or problem.settings.wealth_points)
        self.lattice = HouseLattice(problem.settings.house, given.house_growth, given.house_volatility)
        self._preferences = problem.preferences
        self._weights = weights(self._preferences, problem.transitions)
        self._liquid = self.grid * (1 + given.interest)
        years = range(len(problem.transitions))
        self._moves = [self.lattice.moves(year) for year in years]
        # Wealth at the end of each year, `[house row, savings]`, if the house is then sold.
        self._wealth = [self.lattice.prices(year + 1)[:, None] + self._liquid for year in years]
        self._estates = [self._utility(np.maximum(wealth, given.least_estate)) for wealth in self._wealth]

    def solve(self, purchase: Purchase) -> "OptimalPlan":
        """The best spending in every circumstance, given what was bought."""
        if not 0 <= purchase.cover <= 1 or not 0 <= purchase.annuity_share <= 1:
            raise InputError("The annuity share and the cover must each be from 0 to 1.")
        if self.problem.liquid_after(purchase) < -1e-9 * self.problem.settings.liquid:
            raise InputError("The annuity and the cover together cost more than liquid wealth.")
        income = self.problem.net_income(purchase)
        futures: list[list[Floats]] = []
        onward: list[Floats] = [np.zeros(self._estates[-1].shape)] * len(self.problem.floors)
        for year in reversed(range(len(income))):
            futures.append(list(self._futures(year, onward)))
            if year:
                onward = [
                    self._utility(self._value_on_arrival(year, state, income[year, state], future))
                    for state, future in enumerate(futures[-1])
                ]
        return OptimalPlan(self, purchase, futures[::-1])

    def choose(self, year: int, state: int, cash: Floats, future: Floats) -> tuple[Floats, Floats]:
        """Savings and value at ascending levels of cash on hand, for each row of `future`."""
        now, later = self._weights.now[year, state], self._weights.later[year, state]
        floor = self.problem.floors[state]
        return best_savings(
            cash,
            grid=self.grid,
            future=future,
            floor=floor,
            now=now,
            later=later,
            resistance=self._preferences.resistance,
        )

    def _futures(self, year: int, onward: list[Floats]) -> Iterator[Floats]:
        """Q `[house row, savings]` for each state. Those in a care home have only the row with no house."""
        outcomes = np.stack([*onward, self._estates[year]])
        for state, weight in enumerate(self._weights.outcomes[year]):
            if self.problem.in_care_home[state]:
                expected = (weight @ outcomes[:, 0])[None]
            else:
                mixed = weight @ outcomes.reshape(len(outcomes), -1)
                expected = self._moves[year] @ mixed.reshape(outcomes.shape[1:])
            if not weight.any():  # certain death and no bequest motive: Q has no weight
                yield np.ones(expected.shape)
                continue
            with np.errstate(over="ignore"):
                future = equivalent(expected, self._preferences.risk_aversion)
            if not 1e-100 < future[0, 0] <= future[-1, -1] * 2 < 1e100:
                raise InputError(
                    "Utility leaves the range of numbers with these preferences. "
                    "Move optimise.risk_aversion away from 1, or optimise.bequest towards 1."
                )
            yield future

    def _value_on_arrival(self, year: int, state: int, income: float, future: Floats) -> Floats:
        """V `[house row, last year's savings]`."""
        value = self.choose(year, state, self._liquid + income, future)[1]
        if self.problem.in_care_home[state]:
            return np.asarray(np.interp(self._wealth[year - 1], self._liquid, value[0]))
        return value

    def _utility(self, amount: Floats) -> Floats:
        return utility(amount, self._preferences.risk_aversion)


@dataclass(frozen=True, eq=False)
class OptimalPlan:
    """A purchase and the spending that is best after it. `futures[year][state]` is Q."""

    solver: Solver
    purchase: Purchase
    futures: list[list[Floats]]

    def value(self, windfall: float = 0.0) -> float:
        """V at the start, with `windfall` added to liquid wealth after the purchase."""
        problem = self.solver.problem
        cash = problem.liquid_after(self.purchase) + problem.net_income(self.purchase)[0, 0] + windfall
        return float(self.solver.choose(0, 0, np.array([cash]), self.futures[0][0][-1:])[1][0, 0])

    def savings(self, year: int, state: int, house_row: int, cash: Floats) -> Floats:
        """What is saved out of each amount of cash on hand."""
        order = np.argsort(cash)
        future = self.futures[year][state][house_row : house_row + 1]
        saved = np.empty(len(cash))
        saved[order] = self.solver.choose(year, state, cash[order], future)[0][0]
        return saved


def _savings_grid(problem: Problem, points: int) -> Floats:
    """Evenly spaced near the floor, where value bends most, and geometric above it.

    The last point is so far out that nothing is extrapolated; value is all but linear there.
    """
    given = problem.circumstances
    means = problem.settings.liquid + problem.settings.house + 10 * (given.pension + given.floor)
    knee = math.sqrt(given.floor * means) / 2
    near = knee * np.expm1(np.linspace(0, math.log1p(8 * means / knee), points - 1))
    return np.append(near, 1000 * means)
