"""The mortality of the pathway basis: a cubic in log hazard, fitted to a life table."""

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval
from numpy.typing import ArrayLike

from calibration.health.regression import decades
from calibration.infrastructure.arrays import Floats

FIRST_AGE = 50  # where the fitted table starts
LAST_AGE = 120

# `fit_log_hazard` on ONS, National life tables: England, women, 2010-12, ages 50 to 100.
# The paper does not name its table; this one reproduces its premiums.
LOG_HAZARD = (-3.746049, 1.141908, 0.04798136, -0.01501294)


def fit_log_hazard(ages: ArrayLike, q: ArrayLike) -> tuple[float, ...]:
    """The least-squares cubic through ln(-ln(1 - q)), in decades from age 75, lowest power first."""
    log_hazard = np.log(-np.log1p(-np.asarray(q, dtype=float)))
    return tuple(polyfit(decades(ages), log_hazard, 3).tolist())


def deaths_from(age: int) -> Floats:
    """d(t) / l(age): the chance of dying at each age t from `age` to `LAST_AGE`, which nobody outlives."""
    hazard = np.exp(polyval(decades(np.arange(age, LAST_AGE)), LOG_HAZARD))
    alive = np.exp(-np.cumsum(hazard))
    deaths: Floats = -np.diff(alive, prepend=1.0, append=0.0)
    return deaths
