"""The no-negative-equity guarantee: a borrower never repays more than the home fetches."""

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit_allocating
from products.contracts.assumptions import AGES, Assumptions
from products.contracts.legs import settlement
from products.discounting import Shock, discount_factors


def black_put(strike: ArrayLike, forward: ArrayLike, spread: ArrayLike) -> Floats:
    """K N(-d2) - F N(-d1), undiscounted, where `spread` is volatility × √term."""
    from scipy.special import ndtr  # slow to import, and most runs have no loans

    spread = np.maximum(spread, 1e-12)
    d1 = np.log(np.divide(forward, strike)) / spread + spread / 2
    put: Floats = strike * ndtr(spread - d1) - forward * ndtr(-d1)
    return put


class Guarantee:
    """A Black put for each year in which a loan may end, weighted by the chance that it ends then.

    A loan that ends in a year is taken to end at its middle. `first_year`, if given, holds for the year
    after each valuation, and `basis` from then on.
    """

    def __init__(
        self,
        basis: Assumptions,
        volatility: float,
        deferment_rate: float,
        first_year: Assumptions | None = None,
    ) -> None:
        self._force, self._loan_rate = basis.force, basis.contract.loan_rate
        self._proceeds = basis.home_proceeds
        self._volatility, self._deferment_rate = volatility, deferment_rate
        self._later = settlement(basis, np.zeros(1))
        self._first = settlement(first_year, np.zeros(1)) if first_year else self._later

    def per_pound(self, year: int, loan_to_value: Floats) -> Floats:
        """The value at a year's start for each pound of balance, `[sex, age, state, loan_to_value]`."""
        return self.endings(year) @ self.puts(year, loan_to_value, self._loan_rate)

    def endings(self, year: int) -> Floats:
        """The chance `[sex, age, state, term]` that a loan ends in each year from this one."""
        first, later = self._first, self._later
        return _endings(first.onward[year], first.payments[year], later.onward[year:], later.payments[year:])

    def puts(self, year: int, loan_to_value: Floats, loan_rate: float, shock: Shock | None = None) -> Floats:
        """`[term, loan_to_value]`: the value for each pound of balance, were the loan sure to end then."""
        terms = np.arange(min(len(self._force) - year, len(AGES)))[:, None] + 0.5
        debt = (1 + loan_rate) ** terms * discount_factors(self._force[year:], terms, shock)
        deferred_home = self._proceeds * np.exp(-self._deferment_rate * terms) / loan_to_value
        return black_put(debt, deferred_home, self._volatility * np.sqrt(terms))


@jit_allocating
def _endings(first_onward: Floats, first_ending: Floats, onward: Floats, ending: Floats) -> Floats:
    """The chance `[sex, age, state, term]` that a loan ends in each year from now."""
    years, sexes, ages, states = ending.shape
    chances = np.zeros((sexes, ages, states, min(years, ages)))
    reached, then = np.empty(states), np.empty(states)
    for sex in range(sexes):
        for age in range(ages):
            for start in range(states):
                chances[sex, age, start, 0] = first_ending[sex, age, start]
                for state in range(states):
                    reached[state] = first_onward[sex, age, start, state]
                for term in range(1, min(years, ages - age)):
                    then.fill(0.0)
                    for state in range(states):
                        chances[sex, age, start, term] += (
                            reached[state] * ending[term, sex, age + term, state]
                        )
                        for to in range(states):
                            then[to] += reached[state] * onward[term, sex, age + term, state, to]
                    reached, then = then, reached
    return chances
