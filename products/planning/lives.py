"""Simulated lives' health in discrete steps, as both planning models need it."""

import numpy as np

from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.draws import uniforms


def next_states(states: Ints, matrix: Floats, seed: int, step: int) -> Ints:
    """Each life's state after one more step."""
    draws = uniforms(seed, np.arange(len(states)), step, streams.PLAN_HEALTH)
    moved = np.zeros(len(states), dtype=np.int64)
    for threshold in np.cumsum(matrix[:, :-1], axis=1).T:
        moved += draws > threshold[states]
    return moved
