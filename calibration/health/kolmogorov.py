"""Kolmogorov's forward equations, a year of constant intensities at a time."""

import numpy as np

from calibration.health.model import LAST_AGE, HealthModel
from calibration.infrastructure.arrays import Floats


def transition_matrices(generators: Floats, years: float = 1.0) -> Floats:
    """The chances `[..., from, to]` of each move over so many years."""
    from calibration.exponential import exponentials  # a scenario can be read without Numba

    return np.asarray(np.maximum(exponentials(generators * years)[0], 0.0))


def lifetime_transitions(generators: Floats, years: float = 1.0) -> Floats:
    """`transition_matrices` for each step of one life, `[step, from, to]`, with death certain in the last."""
    matrices = transition_matrices(generators, years)
    matrices[-1] = np.eye(matrices.shape[-1])[-1]
    return matrices


def advance(occupancy: Floats, generator: Floats, years: float = 1.0) -> Floats:
    """`occupancy[..., state]` so many years later."""
    return np.asarray(np.einsum("...i,...ij->...j", occupancy, transition_matrices(generator, years)))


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
