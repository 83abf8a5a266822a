"""Income tax: the rule, and the bands that surveys have met."""

from typing import Any

import numpy as np

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit_allocating, jit_inline

# Frozen since 2021-22. A run takes its own from the policy.
ALLOWANCE, _HIGHER_THRESHOLD, _BASIC_RATE, _HIGHER_RATE = 12_570.0, 50_270.0, 0.2, 0.4


@jit_inline
def income_tax(
    income: float, allowance: float, higher_threshold: float, basic_rate: float, higher_rate: float
) -> float:
    """The tax on one person's income. All amounts are for the same period."""
    at_higher_rate = max(income - max(higher_threshold, allowance), 0.0)
    return basic_rate * (max(income - allowance, 0.0) - at_higher_rate) + higher_rate * at_higher_rate


@jit_allocating
def after_tax(incomes: Floats) -> Floats:
    """What is left of each person's income for a year, on today's bands."""
    left = np.empty(len(incomes))
    for row, income in enumerate(incomes):
        left[row] = income - income_tax(income, ALLOWANCE, _HIGHER_THRESHOLD, _BASIC_RATE, _HIGHER_RATE)
    return left


def before_tax(
    incomes: Any,
    allowance: float = ALLOWANCE,
    higher_threshold: float = _HIGHER_THRESHOLD,
    basic_rate: float = _BASIC_RATE,
    higher_rate: float = _HIGHER_RATE,
) -> Floats:
    """The incomes that leave these amounts after `income_tax`."""
    corners = [0.0, allowance, max(allowance, higher_threshold), 1e14]
    taxes = [income_tax(gross, allowance, higher_threshold, basic_rate, higher_rate) for gross in corners]
    return np.asarray(np.interp(incomes, np.subtract(corners, taxes), corners))
