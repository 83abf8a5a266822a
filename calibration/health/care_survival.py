"""Longer lives in care, for the same share of people in care."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from calibration.health.grids import between
from calibration.health.kolmogorov import prevalence
from calibration.health.model import LAST_AGE, HealthModel
from calibration.health.moves import deaths, worsenings
from calibration.infrastructure.arrays import Floats, Ints

_AGES = np.arange(LAST_AGE + 1) + 0.5


def with_longer_care(
    model: HealthModel, year: int, gain: Callable[[Ints, Floats, Floats], Floats]
) -> HealthModel:
    """Bring each state's death rate nearer the mean by the share `gain(sex, age, year)`, and cut moves to
    worse states by just enough that the shares of the living in each state stay as they are in `year`."""
    return replace(model, rates=_LongerCare(model, gain, _offsets(model, year)))


def _offsets(model: HealthModel, year: int) -> Floats:
    """How much each rate falls for each unit of gain, `[sex, age, from, to]`.

    From the worst state back: the inflow that a state loses equals the deaths above average that it no longer
    has, plus the outflow to worse states that it no longer has.
    """
    shares = prevalence(model, year)
    rates = model.intensities(np.arange(2)[:, None], _AGES, year)
    worse = worsenings(model.care)
    flow = shares[..., None] * rates * worse
    excess = rates[..., -1] - (shares * rates[..., -1]).sum(axis=-1, keepdims=True)
    cut = np.zeros(shares.shape)
    for state in np.argsort(worse[:-1].sum(axis=1))[:-1]:
        surplus = shares[..., state] * excess[..., state] + (flow[..., state, :] * cut).sum(axis=-1)
        cut[..., state] = np.clip(surplus / np.maximum(flow[..., state].sum(axis=-1), 1e-12), 0.0, 1.0)
    offsets: Floats = rates * cut[..., None, :] * worse + excess[..., None] * deaths(model.care)
    return offsets


@dataclass(frozen=True, eq=False)
class _LongerCare:
    model: HealthModel
    gain: Callable[[Ints, Floats, Floats], Floats]
    offsets: Floats

    def __call__(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        row, weight = between(_AGES, age)
        weight = weight[..., None, None]
        offsets = (1 - weight) * self.offsets[sex, row] + weight * self.offsets[sex, row + 1]
        fall = self.gain(sex, age, year)[..., None, None] * offsets
        return np.maximum(self.model.rates(sex, age, year) - fall, 0.0)
