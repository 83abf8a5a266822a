"""Matrix exponentials with their integrals, for many small matrices at once.

SciPy's `expm` takes about twenty times as long at this size, and needs a doubled matrix for the integral.
"""

from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats

_LARGEST_NORM = 0.25
# Of the integral's Taylor series, in threes from the last. 0.25^12 / 13! is below the rounding error.
_COEFFICIENTS = np.array([1 / factorial(term + 1) for term in range(12)]).reshape(-1, 3)[::-1]
_AT_A_TIME = 512  # matrices, so that they stay in the cache


def exponentials(generators: Floats, force: ArrayLike = 0.0) -> tuple[Floats, Floats]:
    """exp(A) and the integral of exp(A t) from 0 to 1, where A = generator - force × I, for `[..., n, n]`."""
    size = generators.shape[-1]
    shifted = generators - np.asarray(force)[..., None, None] * np.eye(size)
    matrices = shifted.reshape(-1, size, size)
    norms = np.sqrt(np.einsum("mij,mij->m", matrices, matrices))
    halvings = np.maximum(np.frexp(norms / _LARGEST_NORM)[1], 0)
    ends, integrals = np.empty(matrices.shape), np.empty(matrices.shape)
    for count in np.unique(halvings).tolist():
        alike = np.flatnonzero(halvings == count)
        for some in np.split(alike, range(_AT_A_TIME, len(alike), _AT_A_TIME)):
            ends[some], integrals[some] = _by_doubling(matrices[some] / 2**count, count)
    return ends.reshape(shifted.shape), integrals.reshape(shifted.shape)


def _by_doubling(step: Floats, doublings: int) -> tuple[Floats, Floats]:
    """A Taylor series over a short step, summed as Paterson and Stockmeyer do, and then doubled."""
    identity, square = np.eye(step.shape[-1]), step @ step
    cube = square @ step
    mean, *parts = np.tensordot(_COEFFICIENTS, [np.broadcast_to(identity, step.shape), step, square], 1)
    for part in parts:
        mean = cube @ mean + part
    end = step @ mean + identity
    for _ in range(doublings):
        mean, end = (mean + end @ mean) / 2, end @ end
    return end, mean
