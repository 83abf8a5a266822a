"""The static five-state model of Sherris and Wei (2021), from the US Health and Retirement Study."""

import numpy as np

from calibration.health.model import FEMALE, Care, HealthModel
from calibration.infrastructure.arrays import Floats, Ints

STATES = ("healthy", "disabled", "ill", "ill_and_disabled", "dead")
_HEALTHY, _DISABLED, _ILL, _BOTH, _DEAD = range(len(STATES))

# log intensity = intercept + a × age + f if female
COEFFICIENTS = {
    (_HEALTHY, _ILL): (-4.8548, 0.0268, -0.3174),
    (_HEALTHY, _DISABLED): (-9.8826, 0.0768, 0.2679),
    (_HEALTHY, _BOTH): (-12.2934, 0.0936, 0.1402),
    (_HEALTHY, _DEAD): (-11.1331, 0.1006, -0.5518),
    (_ILL, _BOTH): (-7.2304, 0.0523, 0.3831),
    (_ILL, _DEAD): (-9.2935, 0.0841, -0.2716),
    (_DISABLED, _HEALTHY): (0.4045, -0.0323, -0.0318),
    (_DISABLED, _ILL): (-1.9752, -0.0229, -0.1688),
    (_DISABLED, _BOTH): (-4.3002, 0.0144, 0.1459),
    (_DISABLED, _DEAD): (-7.9428, 0.0736, -0.4648),
    (_BOTH, _ILL): (-0.0146, -0.0302, 0.0016),
    (_BOTH, _DEAD): (-6.2404, 0.0578, -0.3129),
}


def five_state_model() -> HealthModel:
    """Either disabled state needs care, and illness alone does not. The source does not say where."""
    care = (Care.NONE, Care.AT_HOME, Care.NONE, Care.AT_HOME, Care.DEAD)
    return HealthModel("Sherris and Wei (2021)", STATES, care, _rates)


def _rates(sex: Ints, age: Floats, year: Floats) -> Floats:
    rates = np.zeros((*age.shape, len(STATES), len(STATES)))
    for (source, target), (intercept, per_year, female) in COEFFICIENTS.items():
        rates[..., source, target] = np.exp(intercept + per_year * age + female * (sex == FEMALE))
    return rates
