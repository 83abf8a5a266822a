"""Expected present values of a contract's benefits and its payment methods, by backward recursion."""

from dataclasses import dataclass

import numpy as np

from calibration.economy.paths import EconomicPath, central_path
from calibration.economy.settings import EconomySettings
from calibration.health.model import HealthModel
from calibration.infrastructure.arrays import Floats
from products.contracts.assumptions import AGES, Assumptions, assumptions, benefit_index
from products.contracts.contract import Contract
from products.contracts.legs import BENEFITS, backward, legs
from products.contracts.settings import FIRST_AGE, Basis, InsurerSettings


@dataclass(frozen=True)
class UnitValues:
    """Arrays `[year, sex, age, state]`, valued at the year's start before any lapse or premium.

    Only those who pay regular premiums lapse, so their policies take `benefits_with_lapses` and all others
    take `benefits`. Ages below `FIRST_AGE` hold zero. Any waiting period and pool are taken as unused.
    """

    benefits: Floats  # of standard cover, in that year's pounds
    benefits_with_lapses: Floats
    maintenance: Floats  # of 1 a year in force, in the first year's prices, as that year's pounds
    maintenance_with_lapses: Floats
    premiums: Floats  # of 1 a year
    home: Floats  # of 1 of today's home value, sold at settlement
    loan: Floats  # of 1 of today's loan balance, before the guarantee
    prices: Floats  # [year, 1, 1], the index
    assumed: Assumptions


def unit_values(
    contract: Contract,
    basis: Basis,
    health: HealthModel,
    economy: EconomySettings,
    start_year: int,
    years: int,
    *,
    insurer: InsurerSettings,
    path: EconomicPath | None = None,
) -> UnitValues:
    """Values on any basis for years 0 to `years`."""
    assumed = assumptions(contract, basis, health, economy, start_year, years + len(AGES), insurer)
    return values_on(assumed, (path or central_path(economy, years)).prices[: years + 1])


def values_on(assumed: Assumptions, prices: Floats) -> UnitValues:
    """Values for each year that has an index of `prices`."""
    leg, years = legs(assumed), len(prices) - 1
    index, prices = benefit_index(assumed.contract, prices)[:, None, None, None], prices[:, None, None]

    def value(name: str, persistency: Floats | None = None) -> Floats:
        values = backward(leg[name], persistency)[: years + 1, ..., 0]
        return _every_age_and_state(values if persistency is None else values * persistency[: years + 1])

    def benefits(persistency: Floats | None) -> Floats:
        return sum(value(name, persistency) for name in BENEFITS if name in leg) * index

    without_lapses = benefits(None)
    return UnitValues(
        benefits=without_lapses,
        benefits_with_lapses=benefits(assumed.persistency) if np.any(assumed.lapse_rate) else without_lapses,
        maintenance=value("maintenance") * prices[..., None],
        maintenance_with_lapses=value("maintenance", assumed.persistency) * prices[..., None],
        premiums=value("premiums", assumed.persistency),
        home=value("home"),
        loan=value("loan"),
        prices=prices,
        assumed=assumed,
    )


def _every_age_and_state(values: Floats) -> Floats:
    return np.pad(values, [(0, 0), (0, 0), (FIRST_AGE, 0), (0, 1)])
