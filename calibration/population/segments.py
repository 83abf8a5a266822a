"""The four market segments of Mayhew, Rickayzen and Smith (2017)."""

import numpy as np

from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.jit import jit, jit_allocating, jit_inline

_A, _B, _C, _D = range(4)


@jit_inline
def _own_income(rows: Records, first: int) -> float:
    size, income = rows[first].household_size, 0.0
    for row in range(first, first + size):
        income += rows[row].state_pension + rows[row].private_pension
    return float(income / size)


@jit_allocating
def own_incomes(rows: Records) -> Floats:
    """Each person's pensions before tax, or half of a couple's. Rows are whole households."""
    incomes, first = np.empty(len(rows)), 0
    while first < len(rows):
        size = rows[first].household_size
        for row in range(first, first + size):
            incomes[row] = _own_income(rows, first)
        first += size
    return incomes


def income_line(rows: Records, percentile: float) -> float:
    """The own income below which this percentage of the weighted people of 65+ fall."""
    weights = rows["weight"] * (rows["age"] >= RETIREMENT_AGE)
    return float(np.percentile(own_incomes(rows), percentile, weights=weights, method="inverted_cdf"))


@jit
def assign_segments(rows: Records, line: float) -> None:
    """Tenants are A up to the line and B above it; owners are C above it and D up to it."""
    first = 0
    while first < len(rows):
        size, higher = rows[first].household_size, _own_income(rows, first) > line
        for row in range(first, first + size):
            rows[row].segment = (_C if higher else _D) if rows[row].home > 0 else (_B if higher else _A)
        first += size
