"""Pritchard's (2006) seven-state model of disability, from the US National Long-Term Care Survey.

The coefficients are those in table a-1 of NTU Management Review 27(2S), by state from and to.
"""

import numpy as np

from calibration.health.model import with_diagonal
from calibration.infrastructure.arrays import Floats

STATES = (
    "healthy",
    "needs help with instrumental activities",
    "fails 1-2 daily activities",
    "fails 3-4 daily activities",
    "fails 5-6 daily activities",
    "fully disabled",
    "dead",
)
LAST_AGE = 120

# A + B exp(C (age - 68.5))
_MAKEHAM = {
    (1, 2): (-0.0322, 0.0519, 0.0435),
    (1, 3): (0.00959, 0.00211, 0.174),
    (1, 5): (-0.000137, 0.00316, 0.0801),
    (1, 6): (-0.000905, 0.00315, 0.132),
    (2, 5): (-0.0989, 0.133, 0.00816),
    (2, 7): (-0.0319, 0.088, 0.016),
    (3, 4): (0.185, 0.00562, 0.133),
    (3, 5): (-0.0601, 0.104, -0.0111),
    (3, 6): (-0.0561, 0.0772, 0.0348),
    (4, 2): (-0.00426, 0.00214, 0.148),
    (4, 5): (0.0164, 0.213, 0.0451),
    (4, 6): (-0.092, 0.109, 0.0352),
    (5, 3): (-0.181, 0.223, 0.00462),
    (5, 7): (0.176, 0.0453, 0.0528),
    (6, 1): (0.00239, 0.0284, -0.119),
    (6, 3): (-0.031, 0.0389, -0.0102),
    (6, 4): (-0.194, 0.205, -0.000368),
}
# A + D age
_LINEAR = {
    (1, 4): (-0.0234, 0.000385),
    (1, 7): (-0.162, 0.00264),
    (2, 1): (1.04, -0.0113),
    (2, 3): (-0.0338, 0.00832),
    (2, 4): (0.0294, -0.000159),
    (2, 6): (-0.181, 0.0029),
    (3, 1): (0.174, -0.00145),
    (3, 2): (0.545, -0.00471),
    (3, 7): (-0.0468, 0.00193),
    (4, 1): (0.103, -0.00111),
    (4, 3): (1.61, -0.0169),
    (4, 7): (0.127, -0.00055),
    (5, 1): (0.106, -0.000993),
    (5, 2): (0.285, -0.00308),
    (5, 4): (0.14, 0.000316),
    (5, 6): (-0.2, 0.0038),
    (6, 2): (0.0289, -0.0002),
    (6, 5): (0.00987, -6.85e-05),
    (6, 7): (-0.571, 0.00998),
}


def yearly_generators(age: int) -> Floats:
    """`[year, from, to]` from `age` to `LAST_AGE`.

    The year from x to x + 1 uses the intensities at x + 1. The paper does not say so; its figures need it.
    """
    ages = np.arange(age, LAST_AGE + 1) + 1.0
    rates = np.zeros((len(ages), len(STATES), len(STATES)))
    for (origin, target), (a, b, c) in _MAKEHAM.items():
        rates[:, origin - 1, target - 1] = a + b * np.exp(c * (ages - 68.5))
    for (origin, target), (a, d) in _LINEAR.items():
        rates[:, origin - 1, target - 1] = a + d * ages
    return with_diagonal(np.maximum(rates, 0.0))
