"""The utility of spending, for whole degrees of risk aversion γ, and the way back from it.

Powers and roots are multiplied out. That lets the compiler use vector instructions, which `pow` does not.
"""

import math

import numpy as np

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit, jit_inline

_ONE = 0x3FF00000  # the upper half of the bits of 1.0


@jit_inline
def _power(base: float, exponent: int) -> float:
    """For exponents up to 15."""
    second = base * base
    fourth = second * second
    low = (base if exponent & 1 else 1.0) * (second if exponent & 2 else 1.0)
    return low * (fourth if exponent & 4 else 1.0) * (fourth * fourth if exponent & 8 else 1.0)


@jit_inline
def root(number: float, degree: int) -> float:
    """Of a positive number, to seven figures or more. A float's bits are nearly its logarithm, which gives a
    guess within 6% for two steps of Halley's method."""
    upper = np.int32(np.float64(number).view(np.int64) >> 32)
    guess = np.int32(np.float64(np.int32(upper - _ONE)) * (1 / degree))
    estimate = float(np.int64((np.int64(guess) + _ONE) << 32).view(np.float64))
    for _ in range(2):
        power = _power(estimate, degree)
        estimate *= ((degree - 1) * power + (degree + 1) * number) / (
            (degree + 1) * power + (degree - 1) * number
        )
    return estimate


@jit
def to_roots(numbers: Floats, degree: int) -> None:
    if degree in (2, 4):
        for _ in range(degree // 2):
            for at in range(len(numbers)):
                numbers[at] = math.sqrt(numbers[at])
    elif degree > 1:
        for at in range(len(numbers)):
            numbers[at] = root(numbers[at], degree)


@jit_inline
def utility(spending: float, aversion: int) -> float:
    """c^(1-γ)/(1-γ) but for a positive factor, and log c where γ is 1."""
    if aversion > 1:
        return -1 / _power(spending, aversion - 1)
    return math.log(spending) if aversion else spending


@jit_inline
def equivalent(mean_utility: float, aversion: int) -> float:
    """The steady spending that has this utility."""
    if aversion > 1:
        return 1 / root(-mean_utility, aversion - 1)
    return math.exp(mean_utility) if aversion else mean_utility


@jit
def to_utilities(amounts: Floats, weight: float, aversion: int) -> None:
    """Replace each level of spending by the utility of `weight` years of it."""
    if aversion > 1:  # a loop of its own, with no logarithm to keep it from vector instructions
        for at in range(len(amounts)):
            amounts[at] = -weight / _power(amounts[at], aversion - 1)
    else:
        for at in range(len(amounts)):
            amounts[at] = weight * utility(amounts[at], aversion)


@jit
def to_equivalents(amounts: Floats, weight: float, aversion: int) -> None:
    """The reverse of `to_utilities`. With no years to come, any level will do."""
    if weight == 0:
        amounts[:] = 1.0
    elif aversion > 1:
        for at in range(len(amounts)):
            amounts[at] = -weight / amounts[at]
        to_roots(amounts, aversion - 1)
    else:
        for at in range(len(amounts)):
            amounts[at] = equivalent(amounts[at] / weight, aversion)


@jit_inline
def if_paid(paid: float, unpaid: float, trust: float, aversion: int) -> float:
    """The steady spending that is as good as the first level with the chance `trust`, and else the second."""
    mean = trust * utility(max(paid, 1.0), aversion) + (1 - trust) * utility(max(unpaid, 1.0), aversion)
    return equivalent(mean, aversion)
