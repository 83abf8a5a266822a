"""Discount factors, and expected present values on a Markov chain."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats

Shock = Callable[[Floats, Floats], Floats]  # from terms and their spot rates to other spot rates


def discount_factors(force: Floats, terms: Floats, shock: Shock | None = None) -> Floats:
    """The value now of 1 after each of `terms`, given the force of interest in each year from now."""
    growth: Floats = np.interp(terms, np.arange(len(force) + 1), np.append(0.0, force.cumsum()))
    if shock is not None:
        growth = terms * np.log1p(shock(terms, np.expm1(growth / np.maximum(terms, 1e-12))))
    return np.exp(-growth)


def present_values(transitions: Floats, payments: Floats, discount: ArrayLike) -> Floats:
    """Expected values `[..., step, state]` of `payments[..., step, state]`, made at the start of each step.

    V(t) = payments(t) + discount(t) × transitions(t) V(t + 1), where `transitions` is `[..., step, from, to]`
    and may leave out states in which nothing more is paid. The arguments broadcast.
    """
    values = payments + np.zeros(transitions.shape[:-1])
    discounts = np.broadcast_to(discount, values.shape[-2])
    for step in reversed(range(len(discounts) - 1)):
        later = transitions[..., step, :, :] @ values[..., step + 1, :, None]
        values[..., step, :] += discounts[step] * later[..., 0]
    return values
