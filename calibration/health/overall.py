"""Making the mortality of a whole population follow a life table."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from calibration.health.grids import between
from calibration.health.kolmogorov import advance, among_living
from calibration.health.model import LAST_AGE, HealthModel, with_diagonal
from calibration.infrastructure.arrays import Floats, Ints

Force = Callable[[Ints, Floats, Floats], Floats]  # of mortality, by sex, exact age and year

_AGES = np.arange(LAST_AGE + 2.0)
_BIRTH_YEARS = np.arange(1900.0, 2151.0, 5.0)
_LEAST_SHARE = 0.1  # no state's death rate falls below this share of the population's


def with_overall_mortality(model: HealthModel, force: Force) -> HealthModel:
    """Add one amount to the death rate of every state, so that each cohort as a whole dies at `force`.

    An equal amount leaves the shares of the living in each state as they were. Where it would bring a death
    rate near zero, the differences between states are narrowed instead.
    """
    return replace(model, rates=_MatchedRates(model, force, _mean_death_rates(model, force)))


def _matched(rates: Floats, mean: Floats, force: Floats) -> Floats:
    """`rates` with deaths that average `force` where their own average `mean`."""
    excess = rates[..., :-1, -1] - mean[..., None]
    room = (1 - _LEAST_SHARE) * force
    narrowing = room / np.maximum(np.maximum(-excess.min(axis=-1), room), 1e-300)
    matched = rates.copy()
    matched[..., :-1, -1] = force[..., None] + narrowing[..., None] * excess
    return matched


def _mean_death_rates(model: HealthModel, force: Force) -> Floats:
    """The mean of `model`'s death rates over the living, `[age, sex, cohort]`, at whole exact ages."""
    sex, age, born = np.broadcast_arrays(np.arange(2)[:, None], _AGES[:, None, None], _BIRTH_YEARS)
    death_rates = model.rates(sex, age, born + age)[..., :-1, -1]
    midway = (sex, age + 0.5, born + age + 0.5)
    rates, forces = model.rates(*midway), force(*midway)
    shares: Floats = np.zeros(rates.shape[1:-1])
    shares[..., 0] = 1.0
    means = np.empty(age.shape)
    for row in range(len(_AGES)):
        means[row] = (shares[..., :-1] * death_rates[row]).sum(axis=-1)
        mean = (shares[..., :-1] * rates[row, ..., :-1, -1]).sum(axis=-1)
        shares = among_living(advance(shares, with_diagonal(_matched(rates[row], mean, forces[row]))))
    return means


@dataclass(frozen=True, eq=False)
class _MatchedRates:
    model: HealthModel
    force: Force
    means: Floats

    def __call__(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        row, down = between(_AGES, age)
        column, across = between(_BIRTH_YEARS, year - age)
        earlier, later = (
            (1 - down) * self.means[row, sex, cohort] + down * self.means[row + 1, sex, cohort]
            for cohort in (column, column + 1)
        )
        mean = np.asarray((1 - across) * earlier + across * later)
        return _matched(self.model.rates(sex, age, year), mean, np.asarray(self.force(sex, age, year)))
