"""The exponential series of many small matrices."""

import numpy as np

from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import jit_allocating

_TERMS = 10


@jit_allocating
def times_exponential(rows: Floats, matrices: Floats, places: Ints, times: int) -> None:
    """Multiply each row, so many `times`, by exp(`matrices[places[row]]`), whose norm is at most 1."""
    size = rows.shape[1]
    term, last = np.zeros(size), np.zeros(size)
    for number in range(len(rows)):
        row, matrix = rows[number], matrices[places[number]]
        for _ in range(times):
            for state in range(size):
                last[state] = row[state]
            for order in range(1, _TERMS):
                for to in range(size):
                    total = 0.0
                    for state in range(size):
                        total += last[state] * matrix[state, to]
                    term[to] = total / order
                for to in range(size):
                    last[to] = term[to]
                    row[to] += term[to]
