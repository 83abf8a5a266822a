"""England's people by sex, age and year, from a surface fitted to the ONS projection."""

import numpy as np
from numpy.typing import ArrayLike

from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats
from calibration.population.parameters import Cohorts

OLDEST = 105  # stands for 105 and over, as in the projection
AGES = np.arange(RETIREMENT_AGE, OLDEST + 1)

_APRIL_TO_MID_YEAR = 0.25
_POWERS = [(age, year) for age in range(6) for year in range(4) if age + year <= 5]


def surface_terms(age: ArrayLike, year: ArrayLike) -> Floats:
    """The terms `[..., term]` of the polynomial. The last marks the open-ended oldest age."""
    ages, years = np.broadcast_arrays(np.asarray(age, dtype=float), np.asarray(year, dtype=float))
    scaled_age, scaled_year = (ages - 85) / 20, (years - 2045) / 25
    return np.stack([*(scaled_age**i * scaled_year**j for i, j in _POWERS), ages >= OLDEST], axis=-1)


def mid_year_people(cohorts: Cohorts, age: ArrayLike, year: ArrayLike) -> Floats:
    """People `[sex, ...]` of an age last birthday on 30 June. Years after the projection repeat its last."""
    held = np.minimum(year, cohorts.last_year)
    size = np.interp(held - np.asarray(age), cohorts.birth_years, cohorts.log_sizes)
    terms = surface_terms(age, held)
    return np.asarray(np.exp([size + terms @ np.array(surface) for surface in cohorts.surface]))


def april_people(cohorts: Cohorts, age: ArrayLike, year: ArrayLike) -> Floats:
    """People `[sex, ...]` at the start of a financial year, which lies between two mid-years."""
    before = mid_year_people(cohorts, age, np.asarray(year) - 1)
    return _APRIL_TO_MID_YEAR * before + (1 - _APRIL_TO_MID_YEAR) * mid_year_people(cohorts, age, year)
