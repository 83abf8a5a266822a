"""Who has a partner, and of what age.

Couples form before retirement and end only by death. The share of people with a partner therefore falls
with age as partners die, just as it does in the simulation, and stays steady from one decade to the next.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from calibration.health.model import FEMALE, MALE, RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats
from calibration.population.parameters import Couples, shipped_parameters

YOUNGEST_PARTNER = 45
WIDEST_GAP = RETIREMENT_AGE - YOUNGEST_PARTNER
GAPS = np.arange(-WIDEST_GAP, WIDEST_GAP + 1)  # the man's age less the woman's

# Assumed: the man is most often a year or two older, and 2.5 years on average.
_GAP_WEIGHTS = np.exp(np.where(GAPS > 1.5, (1.5 - GAPS) / 3.4, (GAPS - 1.5) / 2.3))
GAP_SHARES = _GAP_WEIGHTS / _GAP_WEIGHTS.sum()

_EXACT_AGES = np.arange(141)


def survival(couples: Couples, sex: ArrayLike, age: ArrayLike) -> Floats:
    """People alive at an age last birthday for each one alive at 65; above 1 at younger ages."""
    decades = (_EXACT_AGES[:-1] + 0.5 - RETIREMENT_AGE) / 10
    hazard = np.exp(polyval(decades, np.array(couples.log_hazard).T))
    cumulative = np.column_stack([np.zeros(2), hazard.cumsum(axis=1)])
    men, women = (np.interp(np.asarray(age) + 0.5, _EXACT_AGES, row) for row in cumulative)
    at_65 = cumulative[:, RETIREMENT_AGE : RETIREMENT_AGE + 2].mean(axis=1)
    return np.asarray(np.exp(np.where(np.asarray(sex) == MALE, at_65[MALE] - men, at_65[FEMALE] - women)))


def partner_survival(couples: Couples, sex: ArrayLike, age: ArrayLike) -> Floats:
    """`survival` of a person's partner, averaged over the gap in their ages."""
    sexes, ages = np.asarray(sex)[..., None], np.asarray(age)[..., None]
    return np.asarray(survival(couples, 1 - sexes, ages + np.where(sexes == MALE, -GAPS, GAPS)) @ GAP_SHARES)


def partnered_share(sex: ArrayLike, age: ArrayLike, couples: Couples | None = None) -> Floats:
    """The share of people of a sex and age last birthday who have a living partner. Arguments broadcast."""
    couples = couples or shipped_parameters().demography.couples
    pairing = np.array(couples.pairing_by_sex)[np.asarray(sex, dtype=int)]
    return np.asarray(pairing * partner_survival(couples, sex, age))


def widowed_share(couples: Couples, sex: ArrayLike, age: ArrayLike) -> Floats:
    """Of people without a partner, the share who had one at 60."""
    now = partnered_share(sex, age, couples)
    return np.asarray(np.maximum(partnered_share(sex, 60, couples) - now, 0) / (1 - now))
