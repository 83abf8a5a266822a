"""Matrix exponentials with their integrals, for many small matrices at once.

SciPy's `expm` takes far longer at this size, and needs a doubled matrix for the integral.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import COMPILING, jit, jit_allocating

_LARGEST_NORM = 0.25
_TERMS = 11  # 0.25^11 / 12! is below the rounding error
_LANES = 64  # matrices that are worked on side by side, with vector instructions
_REPEATED = -1


def exponentials(generators: Floats, force: ArrayLike = 0.0) -> tuple[Floats, Floats]:
    """exp(A) and the integral of exp(A t) from 0 to 1, where A = generator - force × I, for `[..., n, n]`."""
    size = generators.shape[-1]
    shifted = generators - np.asarray(force)[..., None, None] * np.eye(size)
    end, integral = _by_doubling(np.ascontiguousarray(shifted).reshape(-1, size, size))
    return end.reshape(shifted.shape), integral.reshape(shifted.shape)


@jit_allocating
def _by_doubling(matrices: Floats) -> tuple[Floats, Floats]:
    """A Taylor series over a short step, which is then doubled up to one. A repeated matrix costs nothing."""
    count, size, _ = matrices.shape
    results, halvings = np.empty((2, count, size, size)), np.empty(count, np.int64)
    work, places = np.zeros((4, size, size, _LANES)), np.empty(_LANES, np.int64)
    for doublings in range(_count_halvings(matrices, halvings) + 1):
        filled = 0
        for place in range(count):
            places[filled] = place
            filled += halvings[place] == doublings
            if filled == _LANES or (filled and place == count - 1):
                _side_by_side(matrices, places[:filled], doublings, work, results)
                filled = 0
    for place in range(count):
        if halvings[place] == _REPEATED:
            for part in range(2):
                for row in range(size):
                    for column in range(size):
                        results[part, place, row, column] = results[part, place - 1, row, column]
    return results[0], results[1]


@jit
def _count_halvings(matrices: Floats, halvings: Ints) -> int:
    """How often each must be halved for the series to be exact. Returns the most."""
    most = 0
    for place in range(len(matrices)):
        norm, same = 0.0, place > 0
        for row in range(matrices.shape[1]):
            total = 0.0
            for column in range(matrices.shape[1]):
                total += abs(matrices[place, row, column])
                same &= matrices[place, row, column] == matrices[place - 1, row, column]
            norm = max(norm, total)
        halvings[place] = _REPEATED if same else max(math.frexp(norm / _LARGEST_NORM)[1], 0)
        most = max(most, halvings[place])
    return most


@jit
def _side_by_side(matrices: Floats, places: Ints, doublings: int, work: Floats, results: Floats) -> None:
    """`work` is `[matrix, row, column, lane]`."""
    step, mean, end, spare = work[0], work[1], work[2], work[3]
    size, length = len(step), 0.5**doublings
    for row in range(size):
        for column in range(size):
            for lane in range(_LANES):
                step[row, column, lane] = length * matrices[places[min(lane, len(places) - 1)], row, column]
                mean[row, column, lane] = row == column
    for term in range(_TERMS + 1, 1, -1):
        _multiply(step, mean, 1 / term, 0.0, 1.0, spare)
        mean, spare = spare, mean
    _multiply(step, mean, 1.0, 0.0, 1.0, end)
    for _ in range(doublings):
        _multiply(end, mean, 0.5, 0.5, 0.0, spare)
        mean, spare = spare, mean
        _multiply(end, end, 1.0, 0.0, 0.0, spare)
        end, spare = spare, end
    for lane in range(len(places)):
        for row in range(size):
            for column in range(size):
                results[0, places[lane], row, column] = end[row, column, lane]
                results[1, places[lane], row, column] = mean[row, column, lane]


@jit
def _multiply_by_loops(
    left: Floats, right: Floats, scale: float, kept: float, diagonal: float, out: Floats
) -> None:
    """out = scale × left @ right + kept × right + diagonal × I, in each lane."""
    for row in range(len(left)):
        for column in range(len(left)):
            cell, start = out[row, column], diagonal * (row == column)
            for lane in range(cell.size):
                cell[lane] = start + kept * right[row, column, lane]
            for inner in range(len(left)):
                one, other = left[row, inner], right[inner, column]
                for lane in range(cell.size):
                    cell[lane] += scale * one[lane] * other[lane]


def _multiply_by_arrays(
    left: Floats, right: Floats, scale: float, kept: float, diagonal: float, out: Floats
) -> None:
    """The same sums in the same order, for when the loops are not compiled and would take minutes."""
    out[:] = diagonal * np.eye(len(left))[..., None] + kept * right
    for inner in range(len(left)):
        out += scale * left[:, inner, None] * right[inner]


_multiply = _multiply_by_loops if COMPILING else _multiply_by_arrays
