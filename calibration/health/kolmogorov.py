"""Kolmogorov's forward equations, a year of constant intensities at a time."""

import math

import numpy as np

from calibration.health.model import LAST_AGE, HealthModel
from calibration.infrastructure.arrays import Floats


def advance(occupancy: Floats, generator: Floats, years: float = 1.0) -> Floats:
    """`occupancy[..., state]` times exp(`generator` × `years`). SciPy's `expm` is far slower on stacks."""
    from calibration.health.series import times_exponential  # a scenario can be read without Numba

    steps = max(1, math.ceil(-2 * years * generator.min(initial=0.0)))
    size = generator.shape[-1]
    shape = np.broadcast_shapes(occupancy.shape[:-1], generator.shape[:-2])
    rows = np.array(np.broadcast_to(occupancy, (*shape, size)), float, order="C")
    places = np.arange(generator.size // size**2).reshape(generator.shape[:-2])
    step = np.ascontiguousarray(generator * (years / steps)).reshape(-1, size, size)
    times_exponential(rows.reshape(-1, size), step, np.broadcast_to(places, shape).flatten(), steps)
    return np.asarray(np.maximum(rows, 0.0))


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
