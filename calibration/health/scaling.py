"""A health model with some of its intensities multiplied."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from calibration.health.model import HealthModel
from calibration.health.moves import care_home_entries, deaths, onsets, progressions, recoveries
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError


def scaled(
    model: HealthModel,
    *,
    mortality: float = 1.0,
    onset: float = 1.0,
    progression: float = 1.0,
    recovery: float = 1.0,
    care_home_entry: float = 1.0,
) -> HealthModel:
    """Multiply deaths, moves from no care into care, moves from care to a worse state, and moves to a
    better one. `care_home_entry` multiplies moves into a care home, on top of `onset` or `progression`."""
    factors = np.ones((len(model.states),) * 2)
    for moves, factor in (
        (deaths, mortality),
        (onsets, onset),
        (progressions, progression),
        (recoveries, recovery),
        (care_home_entries, care_home_entry),
    ):
        if not 0 <= factor < np.inf:
            raise InputError(f"A multiple of a health model's rates must be zero or more, not {factor}.")
        factors[moves(model.care)] *= factor
    return replace(model, rates=partial(_scaled_rates, model.rates, factors))


def _scaled_rates(
    rates: Callable[[Ints, Floats, Floats], Floats], factors: Floats, sex: Ints, age: Floats, year: Floats
) -> Floats:
    return rates(sex, age, year) * factors
