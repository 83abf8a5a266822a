"""Kolmogorov's forward equations, a year of constant intensities at a time."""

import math

import numpy as np

from calibration.arrays import Floats
from calibration.health.model import LAST_AGE, HealthModel

_TERMS = 10  # of the exponential series, whose argument is kept below 1


def advance(occupancy: Floats, generator: Floats, years: float = 1.0) -> Floats:
    """`occupancy[..., state]` times exp(`generator` × `years`). SciPy's `expm` is far slower on stacks."""
    steps = max(1, math.ceil(-2 * years * generator.min(initial=0.0)))
    step = generator * (years / steps)
    row = occupancy[..., None, :]
    for _ in range(steps):
        term = row
        for order in range(1, _TERMS):
            term = term @ step / order
            row = row + term
    return np.maximum(row[..., 0, :], 0.0)


def among_living(occupancy: Floats) -> Floats:
    """Shares of the survivors in each state."""
    living = occupancy.copy()
    living[..., -1] = 0.0
    shares: Floats = living / living.sum(axis=-1, keepdims=True)
    return shares


def prevalence(model: HealthModel, year: int) -> Floats:
    """Shares of the living `[sex, age last birthday, state]` that the intensities of one year lead to."""
    table = model.table(year, 1)[0]
    shares = np.zeros(table.shape[:-1])
    shares[:, 0, 0] = 1.0
    for age in range(LAST_AGE):
        shares[:, age + 1] = among_living(advance(shares[:, age], table[:, age]))
    return shares
