"""A continuous-time Markov model of health, with any number of states."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError

MALE, FEMALE = 0, 1
SEXES = ("male", "female")
RETIREMENT_AGE = 65
LAST_AGE = 115  # nobody outlives the year that they start at this age

# A year's survival at this intensity, exp(-50), is below the smallest random draw.
_CERTAIN_DEATH = 50.0


class Care(IntEnum):
    """The care that a health state calls for."""

    NONE = 0
    AT_HOME = 1
    CARE_HOME = 2
    DEAD = 3


@dataclass(frozen=True)
class HealthModel:
    """The first state is healthy and the last is dead.

    `rates(sex, age, year)` takes arrays of one shape, with exact ages and calendar time, and gives the
    yearly intensities `[..., from, to]`. Their diagonal is ignored.
    """

    name: str
    states: tuple[str, ...]
    care: tuple[Care, ...]
    rates: Callable[[Ints, Floats, Floats], Floats]

    def __post_init__(self) -> None:
        if len(self.states) < 2 or len(self.care) != len(self.states):
            raise InputError("A health model needs two or more states, and a care setting for each.")
        if self.care[0] != Care.NONE or self.care[-1] != Care.DEAD or Care.DEAD in self.care[:-1]:
            raise InputError("A health model's first state must need no care, and only its last is death.")

    @property
    def dead(self) -> int:
        return len(self.states) - 1

    def intensities(self, sex: ArrayLike, age: ArrayLike, year: ArrayLike) -> Floats:
        """The generator matrices `[..., from, to]` at exact ages. Arguments broadcast; rows sum to zero."""
        sexes, ages, years = np.broadcast_arrays(
            np.asarray(sex, dtype=np.int64), np.asarray(age, dtype=float), np.asarray(year, dtype=float)
        )
        return with_diagonal(self.rates(sexes, ages, years))

    def table(self, start_year: int, years: int, first_age: int = 0) -> Floats:
        """The generators `[year, sex, age, from, to]` that simulation, pricing and reserving share.

        `age` runs from `first_age` to `LAST_AGE`, and is the age last birthday at the financial year's start.
        Such people are on average `age + 1` in the middle of the year, and that intensity holds all year.
        """
        year = start_year + np.arange(years)[:, None, None]
        table = self.intensities(np.arange(2)[:, None], np.arange(first_age, LAST_AGE + 1) + 1.0, year)
        table[:, :, -1] = 0.0
        table[:, :, -1, :-1, -1] = _CERTAIN_DEATH
        return with_diagonal(table)


def with_diagonal(rates: Floats) -> Floats:
    """A copy of `[..., from, to]` intensities whose diagonal makes each row sum to zero."""
    generator = np.array(rates, dtype=float)
    states = np.arange(generator.shape[-1])
    generator[..., states, states] = 0.0
    generator[..., states, states] = -generator.sum(axis=-1)
    return generator
