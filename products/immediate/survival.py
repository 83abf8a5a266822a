"""How long annuitants live: as long-stay residents do in the health model, with one adjustment by age.

Underwriting keeps out those in a short last stay, so an annuitant's stay is residential or nursing.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calibration.economy.settings import EconomySettings
from calibration.health.model import Care, HealthModel
from calibration.health.stays import NURSING_STAY, RESIDENTIAL_STAY, STAYS
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError
from products.contracts.assumptions import AGES, Assumptions, assumptions
from products.contracts.contract import Contract
from products.contracts.settings import FIRST_AGE, Basis
from products.immediate.settings import FITTED_AGES, PIVOT_AGE, ImmediateSettings

PLACES = ("residential", "nursing")  # the `stay` axis


@dataclass(frozen=True, eq=False)
class AnnuityBasis:
    """All that is needed to value annuities. Ages count from `FIRST_AGE`."""

    deaths: Floats  # [stay, sex, age, year], intensities before underwriting
    entries: Floats  # [stay, sex, age], the first year's intensities of starting each stay when healthy
    force: Floats  # [year], of interest
    prices: Floats  # [year], 1 in the first
    settings: ImmediateSettings
    uprating: float = 1.0  # from the prices of expenses to those of the first year


def annuity_basis(assumed: Assumptions, health: HealthModel, settings: ImmediateSettings) -> AnnuityBasis:
    """From any basis of `health`, stressed or not. It must run until the youngest annuitant has died."""
    stays = long_stays(health, assumed.generators)
    return AnnuityBasis(
        deaths=np.ascontiguousarray(assumed.generators[..., stays, -1].transpose(3, 1, 2, 0)),
        entries=assumed.generators[0, :, :, 0][..., stays].transpose(2, 0, 1),
        force=assumed.force,
        prices=assumed.path.prices[:-1],
        settings=settings,
        uprating=assumed.uprating,
    )


def lifelong_basis(
    basis: Basis, health: HealthModel, economy: EconomySettings, start_year: int, settings: ImmediateSettings
) -> AnnuityBasis:
    """For annuities of any age that are in force at the start of `start_year`."""
    return annuity_basis(
        assumptions(Contract(), basis, health, economy, start_year, len(AGES)), health, settings
    )


def long_stays(health: HealthModel, generators: Floats | None = None) -> list[int]:
    """The states of a residential and of a nursing stay. A model's only care-home state stands for both.

    Any `generators` are checked to have no way out of them but death.
    """
    needs = "Immediate-needs annuities need a health model"
    if set(STAYS) <= set(health.states):
        stays = [health.states.index(stay) for stay in (RESIDENTIAL_STAY, NURSING_STAY)]
    elif health.care.count(Care.CARE_HOME) == 1:
        stays = [health.care.index(Care.CARE_HOME)] * 2
    else:
        raise InputError(f"{needs} with one care-home state, or England's three.")
    if generators is not None and generators[..., stays, :-1].max() > 0:
        raise InputError(f"{needs} in which a stay in a care home ends only in death.")
    return stays


def underwriting(settings: ImmediateSettings, purchase_age: ArrayLike) -> Floats:
    """The multiple of a long-stay resident's death rate, by age last birthday at purchase."""
    older = np.clip(np.asarray(purchase_age), *FITTED_AGES) - PIVOT_AGE
    return np.asarray(settings.underwriting_scale * np.exp(settings.underwriting_slope * older))


def death_rates(basis: AnnuityBasis, stay: int, age: int) -> Floats:
    """`[sex, year]` for someone who buys at the basis's start, until the last age."""
    ages = np.arange(age - FIRST_AGE, basis.deaths.shape[2])
    rates: Floats = basis.deaths[stay][:, ages, np.arange(len(ages))] * underwriting(basis.settings, age)
    return rates


def survival(rates: Floats, years: ArrayLike) -> Floats:
    """The chance of living these many years, at intensities that are constant over each year."""
    return np.asarray(np.exp(-np.interp(np.asarray(years), np.arange(len(rates) + 1), _summed(rates))))


def likely_nursing(basis: AnnuityBasis, sex: Ints, age: Ints, purchase_age: Ints, held: Floats) -> Floats:
    """The chance that a stay of unknown kind is a nursing one, `held` years after purchase.

    It starts as nursing's share of long stays begun, and falls because nursing residents die sooner.
    """
    begun = basis.entries[:, sex, purchase_age - FIRST_AGE] + 1e-300
    extra = _summed(basis.deaths[1, ..., 0] - basis.deaths[0, ..., 0])
    now, ages = age - FIRST_AGE, np.arange(extra.shape[1])
    then = np.where(sex == 0, *(np.interp(now - held, ages, each) for each in extra))
    nursing = begun[1] * np.exp((then - extra[sex, now]) * underwriting(basis.settings, purchase_age))
    chance: Floats = nursing / (nursing + begun[0])
    return chance


def _summed(rates: Floats) -> Floats:
    """Totals along the last axis, from 0."""
    return np.insert(rates.cumsum(axis=-1), 0, 0.0, axis=-1)
