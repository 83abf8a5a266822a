"""Poisson regression of transition counts on a polynomial in age."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval, polyvander
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats

CENTRE_AGE = 75.0


def decades(age: ArrayLike) -> Floats:
    """The variable of every polynomial in age: z = (age - 75)/10."""
    return np.asarray((np.asarray(age, dtype=float) - CENTRE_AGE) / 10)


@dataclass(frozen=True)
class PoissonFit:
    """log intensity = Σ coefficients[k] z^k."""

    coefficients: Floats
    standard_errors: Floats
    log_likelihood: float

    def rate(self, age: ArrayLike) -> Floats:
        return np.asarray(np.exp(np.asarray(polyval(decades(age), self.coefficients), dtype=float)))


def poisson_fit(age: Floats, count: Floats, exposure: Floats, degree: int) -> PoissonFit:
    """Fit counts with a log link and the years of exposure as offset."""
    from statsmodels.genmod.families import Poisson  # a second to import, and only fitting needs it
    from statsmodels.genmod.generalized_linear_model import GLM

    fit = GLM(count, polyvander(decades(age), degree), family=Poisson(), exposure=exposure).fit()
    return PoissonFit(fit.params, fit.bse, float(fit.llf))
