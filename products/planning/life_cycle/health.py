"""The four-state health model of Xu, Alonso-García, Shao and Sherris (2018): US women, 1998-2010."""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from calibration.health.model import Care, HealthModel
from calibration.health.regression import decades, poisson_fit
from calibration.infrastructure.arrays import Floats, Ints

# Log intensities between states 1 to 4, as polynomials in (age - 75)/10: `fit_four_state` of the paper's
# tables 1 and 2, which count moves and exposure in the Health and Retirement Study.
COEFFICIENTS = {
    (1, 2): (-3.000017, 0.564078, 0.080406),
    (1, 3): (-4.477935, 0.841625, 0.141354),
    (1, 4): (-3.833248, 0.942047, 0.056209),
    (2, 1): (-1.631402, -0.240889, -0.127155),
    (2, 3): (-2.569114, 0.275005, 0.097508),
    (2, 4): (-2.966899, 0.617725, 0.057483),
    (3, 4): (-2.080426, 0.516874),
}


def four_state_model() -> HealthModel:
    """Mild disability is cared for at home; severe disability, which is permanent, in a care home."""
    states = ("healthy", "mildly_disabled", "severely_disabled", "dead")
    return HealthModel("Xu and others (2018)", states, tuple(Care), _rates)


def fit_four_state(table: Mapping[str, ArrayLike]) -> dict[tuple[int, int], Floats]:
    """Fit the columns `age_from`, `age_to`, `n_1_2`... and `exposure_1`..., at each age band's middle."""

    def column(name: str) -> Floats:
        return np.asarray(table[name], dtype=float)

    age = (column("age_from") + column("age_to")) / 2
    return {
        (source, target): poisson_fit(
            age, column(f"n_{source}_{target}"), column(f"exposure_{source}"), len(shipped) - 1
        ).coefficients
        for (source, target), shipped in COEFFICIENTS.items()
    }


def _rates(sex: Ints, age: Floats, year: Floats) -> Floats:
    rates = np.zeros((*age.shape, 4, 4))
    for (source, target), coefficients in COEFFICIENTS.items():
        rates[..., source - 1, target - 1] = np.exp(polyval(decades(age), coefficients))
    return rates
