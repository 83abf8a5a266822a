"""The saving problem as the solver is given it. Money is real and yearly, and ages count from the first."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit_inline, unsigned
from calibration.infrastructure.records import Record, dtype_of

# Where a year of care is spent. A resident's home is sold, unless the means test lets them keep it.
ALONE_AT_HOME, WITH_PARTNER, HOME_SOLD, HOME_KEPT, PARTNER_AT_HOME = PLACES = range(5)
# A year's budget: income less charges, board and lodging, steps of the meter towards a cap, the council's
# payments, and Attendance Allowance and Pension Credit.
LEFT, BOARD, PROGRESS, COUNCIL, BENEFITS = BUDGET = range(5)
# A solution: the steady spending that life is as good as; and, if asked for, the expected present values of
# the last two parts of the budget, and next year's savings.
VALUE, COUNCIL_PAYS, BENEFITS_PAID, SAVED = LAYERS = range(4)


class CohortProblem(NamedTuple):
    """What the plans of one cohort share. Arrays marked + have one more age, the end of the last year."""

    savings: Floats  # the grid, from 0
    chances: Floats  # [health, age, care now, care next year or death]
    partner: Floats  # [health, age+]: the chance that a partner still lives at home
    incomes: Floats  # [pension, age], in health
    budgets: Floats  # [owner, place, pension, cover, date, meter, part, capital on the grid]
    years_apart: int  # of the budgets' dates
    premiums: Floats  # [age]: what falls due of a regular premium of 1
    houses: Floats  # [age+], an index
    floor: Floats  # [age]: what may be spent while fees run up against the home
    thresholds: Floats  # [age]: c_b
    estates: Floats  # [couple, age, estate on the grid], after tax
    discounts: Floats  # [age]: a year's, for the state's payments
    counted: Floats  # [place]: the share of a home that counts as capital
    growth: float  # of savings
    loan_growth: float
    sale: float  # the share of a home that selling it brings
    discount: float  # β
    bequest_years: float  # A


class Plan(Record):
    """One person's problem. `health`, `pension` and `cover` are places on the `CohortProblem`'s axes."""

    health: int
    aversion: int
    bequest_motive: bool
    couple: bool
    pension: int
    cover: int
    home: float  # where the index of houses is 1
    borrows: float  # the share of it that they would borrow
    premium: float


PLAN = dtype_of(Plan)


def savings_grid(points: int, limits: ArrayLike = (), most: float = 4e6) -> Floats:
    """Close together where savings are small, with the nearest points moved to the capital limits."""
    grid: Floats = 20_000 * ((most / 20_000 + 1) ** np.linspace(0, 1, points) - 1)
    for limit in np.ravel(limits):
        if 0 < (nearest := abs(grid - limit).argmin()) < points - 1:
            grid[nearest] = limit
    return grid


@jit_inline
def locate(axis: Floats, value: float, at: int = 0) -> tuple[int, float]:
    """The interval of a rising axis that holds a value, or else the nearest, and how far along it that is.
    The search goes up from `at`."""
    while at < len(axis) - 2 and value >= axis[at + 1]:
        at += 1
    return at, (value - axis[at]) / (axis[at + 1] - axis[at])


@jit_inline
def points_passed(axis: Floats, value: float) -> int:
    """The interval that `locate` gives. Counting has no branch to mispredict, so is quicker for odd
    values."""
    passed = 0
    for at in range(1, len(axis) - 1):
        passed += value >= axis[unsigned(at)]
    return passed


@jit_inline
def locate_any(axis: Floats, value: float) -> tuple[int, float]:
    """`locate`, for values that come in no order."""
    at = points_passed(axis, value)
    low, high = axis[unsigned(at)], axis[unsigned(at + 1)]
    return at, (value - low) / (high - low)


@jit_inline
def between(values: Floats, at: int, along: float) -> float:
    return float(values[at] + along * (values[at + 1] - values[at]))
