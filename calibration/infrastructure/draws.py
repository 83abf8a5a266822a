"""Random draws as pure functions of (seed, person, year, stream).

No draw is used up, so a baseline and a reform hold the same lives, in any order and on any number of
threads. `streams` numbers the streams.
"""

import math

import numpy as np

from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import jit_allocating, jit_inline

FOR_LIFE = 0  # the year of a draw that is made once for a person

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@jit_inline
def _mix(bits: np.uint64) -> np.uint64:
    """The SplitMix64 finaliser (Steele, Lea and Flood, 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@jit_inline
def person_key(seed: int, person: int) -> int:
    """The part of every draw that is fixed for a person, so that it can be stored with them."""
    return np.int64(_mix(_mix(np.uint64(seed) + _GOLDEN) + np.uint64(person) * _GOLDEN))  # type: ignore[return-value]


@jit_inline
def uniform(key: int, year: int, stream: int) -> float:
    """A draw strictly between 0 and 1."""
    counter = (np.uint64(year) << np.uint64(32)) + np.uint64(stream)
    bits = _mix(np.uint64(key) + counter * _GOLDEN)
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@jit_inline
def normal(key: int, year: int, stream: int) -> float:
    """A standard normal draw, by Box and Muller. It uses `stream` and `stream + 1`."""
    radius = math.sqrt(-2.0 * math.log(uniform(key, year, stream)))
    return radius * math.cos(2.0 * math.pi * uniform(key, year, stream + 1))


@jit_allocating
def uniforms(seed: int, people: Ints, year: int, stream: int) -> Floats:
    """`uniform` for each of an array of person ids."""
    draws = np.empty(len(people))
    for row in range(len(people)):
        draws[row] = uniform(person_key(seed, people[row]), year, stream)
    return draws
