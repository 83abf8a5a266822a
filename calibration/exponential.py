"""Matrix exponentials with their integrals, for many small matrices at once.

SciPy's `expm` takes about twenty times as long at this size, and needs a doubled matrix for the integral.
"""

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit, jit_allocating

_LARGEST_NORM = 0.25
_TERMS = 11  # 0.25^11 / 12! is below the rounding error


def exponentials(generators: Floats, force: ArrayLike = 0.0) -> tuple[Floats, Floats]:
    """exp(A) and the integral of exp(A t) from 0 to 1, where A = generator - force × I, for `[..., n, n]`."""
    size = generators.shape[-1]
    shifted = generators - np.asarray(force)[..., None, None] * np.eye(size)
    end, integral = _exponentials(np.ascontiguousarray(shifted).reshape(-1, size, size))
    return end.reshape(shifted.shape), integral.reshape(shifted.shape)


@jit
def _multiply(left: Floats, right: Floats, scale: float, diagonal: float, out: Floats) -> None:
    """out = scale × left @ right + diagonal × I."""
    size = len(left)
    for row in range(size):
        for column in range(size):
            total = 0.0
            for inner in range(size):
                total += left[row, inner] * right[inner, column]
            out[row, column] = scale * total
        out[row, row] += diagonal


@jit
def _blend(source: Floats, kept: float, added: float, out: Floats) -> None:
    for row in range(len(out)):
        for column in range(len(out)):
            out[row, column] = kept * out[row, column] + added * source[row, column]


@jit
def _norm(matrix: Floats) -> float:
    largest = 0.0
    for row in range(len(matrix)):
        total = 0.0
        for column in range(len(matrix)):
            total += abs(matrix[row, column])
        largest = max(largest, total)
    return largest


@jit
def _is_same(first: Floats, second: Floats) -> bool:
    for row in range(len(first)):
        for column in range(len(first)):
            if first[row, column] != second[row, column]:
                return False
    return True


@jit_allocating
def _exponentials(matrices: Floats) -> tuple[Floats, Floats]:
    """A Taylor series over a short step, which is then doubled up to one. A repeated matrix costs nothing."""
    ends, integrals = np.zeros(matrices.shape), np.zeros(matrices.shape)
    work = np.zeros(matrices.shape[1:])
    for index in range(len(matrices)):
        matrix, end, mean = matrices[index], ends[index], integrals[index]
        if index and _is_same(matrix, matrices[index - 1]):
            _blend(ends[index - 1], 0.0, 1.0, end)
            _blend(integrals[index - 1], 0.0, 1.0, mean)
            continue
        step, halvings, norm = 1.0, 0, _norm(matrix)
        while norm * step > _LARGEST_NORM:
            step, halvings = step / 2, halvings + 1
        for term in range(_TERMS + 1, 1, -1):
            _multiply(matrix, mean, step / term, 1.0, work)
            _blend(work, 0.0, 1.0, mean)
        _multiply(matrix, mean, step, 1.0, end)
        for _ in range(halvings):
            _multiply(end, mean, 1.0, 0.0, work)
            _blend(work, 0.5, 0.5, mean)
            _multiply(end, end, 1.0, 0.0, work)
            _blend(work, 0.0, 1.0, end)
    return ends, integrals
