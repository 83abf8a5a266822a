"""Differences in risk between people, which leave the population as a whole on its health model."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from calibration.health.kolmogorov import advance
from calibration.health.model import LAST_AGE, RETIREMENT_AGE, Care, HealthModel, with_diagonal
from calibration.health.moves import care_home_entries, deaths, onsets
from calibration.health.settings import HealthSettings
from calibration.infrastructure.arrays import Floats
from calibration.population.couples import partnered_share

QUINTILES = 5
PRIVATE_LEVELS = 3
CLASSES = QUINTILES * PRIVATE_LEVELS  # class = quintile × PRIVATE_LEVELS + level; poorest and safest first

_AGES = np.arange(LAST_AGE + 1)
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class RiskClasses:
    """`partnered` is 1 when a partner lives at home, and `age` is last birthday at the year's start."""

    care: tuple[Care, ...]
    relative: Floats  # [class, partnered, sex, age, from, to]: multiplies the off-diagonal of `model.table`
    private_risk: Floats  # [class]: the multiple of the rate of onset that no insurer sees; mean 1 at 65
    occupancy: Floats  # [class, partnered, sex, age, state]: shares of the living of each sex and age
    reverse: Floats  # [class, sex, age, state, earlier state]: the intensities with time run backwards


@lru_cache(maxsize=6)
def risk_classes(settings: HealthSettings, model: HealthModel, start_year: int) -> RiskClasses:
    """Quintiles of means by levels of private risk, equally common up to 65 and thinned by death after it.

    At each age, each move's multipliers are divided by their mean over the people who could make that move.
    """
    private_risk = _private_risk(settings.private_risk_spread)
    relative = _unnormalised(settings, model.care, private_risk)
    table = model.table(start_year, 1)[0]
    sexes, ages = np.broadcast_arrays(np.arange(2)[:, None], _AGES)
    partnered = np.asarray(partnered_share(sexes, ages))
    occupancy = np.zeros(relative.shape[:-1])
    reverse = np.zeros((CLASSES, *table.shape))
    people: Floats = np.zeros(occupancy[:, :, :, 0].shape)
    people[..., 0] = 1.0
    for age in range(LAST_AGE + 1):
        people = occupancy[:, :, :, age] = _rebalanced(people, partnered[:, age], age)
        if age == LAST_AGE:
            relative[:, :, :, age] = 1.0
            break
        raw, rates = relative[:, :, :, age], table[:, age]
        midyear = advance(people, with_diagonal(_normalised(raw, people) * rates), 0.5)
        relative[:, :, :, age] = _normalised(raw, midyear)
        generator = with_diagonal(relative[:, :, :, age] * rates)
        reverse[:, :, age] = _reversed(generator, midyear)
        people = advance(people, generator)
    return RiskClasses(model.care, relative, private_risk, occupancy, reverse)


def _private_risk(spread: float) -> Floats:
    levels = np.linspace(-1.0, 1.0, PRIVATE_LEVELS)
    risk = np.exp(spread * levels / levels.std())
    return np.tile(risk / risk.mean(), QUINTILES)


def _unnormalised(settings: HealthSettings, care: tuple[Care, ...], private_risk: Floats) -> Floats:
    poverty = np.repeat(np.linspace(0.5, -0.5, QUINTILES), PRIVATE_LEVELS)
    closes = settings.mortality_gap_closes_at
    fading = np.clip((closes - (_AGES + 1)) / (closes - RETIREMENT_AGE), 0.0, 1.0)
    mortality = settings.poorest_mortality_ratio ** np.outer(poverty, fading)
    onset = settings.poorest_onset_ratio**poverty * private_risk
    outside_care_homes = deaths(care) & (np.array(care) != Care.CARE_HOME)[:, None]

    relative = np.ones((CLASSES, 2, 2, len(_AGES), len(care), len(care)))
    relative[..., outside_care_homes] *= mortality[:, None, None, :, None]
    relative[..., onsets(care)] *= onset[:, None, None, None, None]
    relative[:, 0][..., care_home_entries(care)] *= settings.no_partner_care_home_ratio
    return relative


def _normalised(relative: Floats, people: Floats) -> Floats:
    """Multipliers `[class, partnered, sex, from, to]` whose mean over `people` is 1."""
    weights = np.broadcast_to(people[..., None] + _TINY, relative.shape).copy()
    mean: Floats = (weights * relative).sum(axis=(0, 1)) / weights.sum(axis=(0, 1))
    return relative / mean


def _rebalanced(people: Floats, partnered: Floats, age: int) -> Floats:
    """Shares of the survivors, after enough have lost or found a partner to match `partnered[sex]`."""
    living = people.copy()
    living[..., -1] = 0.0
    if age <= RETIREMENT_AGE:
        living /= living.sum(axis=(1, 3), keepdims=True)
    living /= living.sum(axis=(0, 1, 3), keepdims=True)
    single, coupled = living.sum(axis=(0, 3))
    parting = np.maximum(coupled - partnered, 0.0) / np.maximum(coupled, _TINY)
    joining = np.maximum(partnered - coupled, 0.0) / np.maximum(single, _TINY)
    moved = living[:, 1] * parting[:, None] - living[:, 0] * joining[:, None]
    return np.asarray(np.maximum(np.stack([living[:, 0] + moved, living[:, 1] - moved], axis=1), 0.0))


def _reversed(generator: Floats, people: Floats) -> Floats:
    """The flow into each state from each other, over the people in it, with and without partners alike."""
    flow = (people[..., None] * np.maximum(generator, 0.0)).sum(axis=1)
    reverse: Floats = flow.swapaxes(-1, -2) / (people.sum(axis=1)[..., None] + _TINY)
    return reverse
