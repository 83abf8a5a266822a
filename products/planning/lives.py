"""One retiree's health in discrete steps, as both planning models need it."""

import numpy as np

from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.draws import uniforms
from products.contracts.exponential import exponentials


def transition_matrices(generators: Floats, step: float = 1.0) -> Floats:
    """The chances `[step, from, to]` of each move over `step` years. Death is certain in the last step."""
    matrices = exponentials(generators * step)[0]
    matrices[-1] = 0.0
    matrices[-1, :, -1] = 1.0
    return matrices


def present_values(transitions: Floats, payments: Floats, discount: float) -> Floats:
    """Expected values `[step, state]` of `payments[step, state]`, made at the start of each step.

    V(t) = payments(t) + discount × transitions(t) V(t + 1).
    """
    values = np.array(np.broadcast_to(payments, transitions.shape[:2]), dtype=float)
    for step in range(len(values) - 2, -1, -1):
        values[step] += discount * transitions[step] @ values[step + 1]
    return values


def next_states(states: Ints, matrix: Floats, seed: int, step: int) -> Ints:
    """Each life's state after one more step."""
    draws = uniforms(seed, np.arange(len(states)), step, streams.PLAN_HEALTH)
    moved = np.zeros(len(states), dtype=np.int64)
    for threshold in np.cumsum(matrix[:, :-1], axis=1).T:
        moved += draws > threshold[states]
    return moved
