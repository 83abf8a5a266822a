"""Epstein-Zin preferences with a bequest motive, and their limits."""

from dataclasses import dataclass

import numpy as np

from calibration.infrastructure.arrays import Floats
from products.planning.life_cycle.settings import is_one


@dataclass(frozen=True)
class Preferences:
    """V = {(1 - β) C^(1-ρ) + β Q^(1-ρ)}^(1/(1-ρ)), where Q^(1-γ) = E[V'^(1-γ), or b^γ W'^(1-γ) if dead]."""

    risk_aversion: float
    elasticity: float
    discount_factor: float
    bequest: float

    @property
    def resistance(self) -> float:
        """ρ = 1/ψ, the resistance to moving consumption between years."""
        return 1.0 if is_one(1 / self.elasticity) else 1 / self.elasticity


@dataclass(frozen=True)
class Weights:
    """The weights `[year, state]` on consumption and on Q, and those `[year, state, next]` within Q."""

    now: Floats
    later: Floats
    outcomes: Floats


def utility(amount: Floats, curvature: float) -> Floats:
    """x^(1 - curvature), or its limit log x. Constant factors are left out, since `equivalent` undoes it."""
    return np.log(amount) if is_one(curvature) else amount ** (1 - curvature)


def equivalent(level: Floats, curvature: float) -> Floats:
    """The sure amount that has this `utility`."""
    return np.exp(level) if is_one(curvature) else level ** (1 / (1 - curvature))


def weights(preferences: Preferences, transitions: Floats) -> Weights:
    """The recursion's weights in each living state."""
    outcomes = transitions[:, :-1].copy()
    if is_one(preferences.risk_aversion):
        return _logarithmic_weights(preferences, outcomes)
    outcomes[..., -1] *= preferences.bequest**preferences.risk_aversion
    now = np.full(outcomes.shape[:2], 1 - preferences.discount_factor)
    return Weights(now, preferences.discount_factor * (outcomes.sum(axis=-1) > 0), outcomes)


def _logarithmic_weights(preferences: Preferences, outcomes: Floats) -> Weights:
    """At γ = 1, Q is a geometric mean, which needs weights that sum to 1. They do only if b = 1.

    So each state's total weight is divided out and carried back a year. This is the limit as γ → 1 when
    b = 1, and is expected log utility for any b when ψ = 1. Otherwise the recursion has no limit.
    """
    beta = preferences.discount_factor
    now = np.empty(outcomes.shape[:2])
    carried = np.ones(outcomes.shape[1])
    for year in reversed(range(len(outcomes))):
        outcomes[year] *= np.append(carried, preferences.bequest)
        future = outcomes[year].sum(axis=-1)
        outcomes[year] /= np.where(future > 0, future, 1.0)[:, None]
        carried = 1 - beta + beta * future
        now[year] = (1 - beta) / carried
    return Weights(now, 1 - now, outcomes)
