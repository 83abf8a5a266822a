"""Expected present values of the index-linked cash benefit and its payment methods, by backward recursion."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import EconomicPath, central_path
from calibration.economy.settings import EconomySettings
from calibration.health.model import LAST_AGE, Care, HealthModel
from calibration.health.scaling import scaled
from calibration.settings import PRICE_YEAR
from products.contracts.contract import Contract
from products.contracts.exponential import exponentials
from products.contracts.settings import FIRST_AGE, Basis, InsurerSettings


@dataclass(frozen=True)
class UnitValues:
    """Arrays `[year, sex, age, state]`, valued at the year's start before any lapse or premium.

    Only those who pay regular premiums lapse, so their policies take `benefits_with_lapses` and all others
    take `benefits`. Ages below `FIRST_AGE` hold zero.
    """

    benefits: Floats  # of standard cover, in that year's pounds
    benefits_with_lapses: Floats
    premiums: Floats  # of 1 a year
    home: Floats  # of 1 of today's home value, received at settlement
    loan: Floats  # of 1 of today's loan balance, before the guarantee
    claims_in_year: Floats  # undiscounted benefits in that one year, for a policy that does not lapse


def reserving_values(
    contract: Contract,
    insurer: InsurerSettings,
    health: HealthModel,
    economy: EconomySettings,
    start_year: int,
    years: int,
    *,
    path: EconomicPath | None = None,
) -> UnitValues:
    """Values on the reserving basis for years 0 to `years`. Money follows `path`'s prices if it is given."""
    return unit_values(contract, insurer.reserving, health, economy, start_year, years, path=path)


def unit_values(
    contract: Contract,
    basis: Basis,
    health: HealthModel,
    economy: EconomySettings,
    start_year: int,
    years: int,
    *,
    path: EconomicPath | None = None,
) -> UnitValues:
    """Values on any basis for years 0 to `years`."""
    horizon = years + 1 + LAST_AGE - FIRST_AGE
    central = central_path(economy, horizon)
    interest = central.interest[:-1] if basis.interest is None else np.full(horizon, basis.interest)
    force = np.log1p(interest)[:, None, None]
    model = scaled(health, mortality=basis.mortality_scale, onset=basis.disability_scale)
    generators = model.table(start_year, horizon)[:, :, FIRST_AGE:, :-1, :-1]
    care = np.array(health.care[:-1])

    amounts = np.array([0.0, contract.benefit_at_home, contract.benefit_care_home])[care]
    amounts = amounts * price_ratio(PRICE_YEAR, start_year, economy.inflation)
    prices = central.prices[:-1, None, None, None]
    onward, discounted_time = exponentials(generators, force)
    claims = discounted_time @ amounts * prices

    ages = np.arange(FIRST_AGE, LAST_AGE + 1)
    paying = (ages[:, None] <= (contract.last_premium_age or LAST_AGE)) & (care == Care.NONE)
    staying = 1 - basis.lapse_rate * paying
    premiums = _premiums_in_year(generators, force, paying, contract.premiums_per_year)
    house_force = np.diff(np.log(central.houses))[:, None, None]

    def kept(values: Floats) -> Floats:
        return np.pad(values[: years + 1], [(0, 0), (0, 0), (FIRST_AGE, 0), (0, 1)])

    realised = ((path or central).prices[: years + 1] / central.prices[: years + 1])[:, None, None, None]
    time_in_state = exponentials(generators[: years + 1])[1]
    return UnitValues(
        benefits=kept(_backward(claims, onward)) * realised,
        benefits_with_lapses=kept(_backward(claims, onward, staying)) * realised,
        premiums=kept(_backward(premiums, onward, staying)),
        home=kept(_settlement(generators, care, force - house_force)),
        loan=kept(_settlement(generators, care, force - np.log1p(contract.loan_rate))),
        claims_in_year=kept(time_in_state @ amounts * prices[: years + 1]) * realised,
    )


def _backward(in_year: Floats, onward: Floats, staying: Floats | float = 1.0) -> Floats:
    """V(t, x) = staying × (in_year(t, x) + onward(t, x) V(t + 1, x + 1)), where `onward` is discounted."""
    values = in_year * staying
    onward = onward * np.asarray(staying)[..., None]
    for year in range(len(values) - 2, -1, -1):
        values[year, :, :-1] += np.einsum("saij,saj->sai", onward[year, :, :-1], values[year + 1, :, 1:])
    return values


def _premiums_in_year(generators: Floats, force: Floats, paying: Floats, instalments: int) -> Floats:
    """The value at the year's start of its instalments of 1 a year."""
    instalment = np.broadcast_to(paying / instalments, generators.shape[:-1])
    value = np.array(instalment)
    if instalments > 1:
        onward = exponentials(generators / instalments, force / instalments)[0]
        for _ in range(instalments - 1):
            value = instalment + np.einsum("...ij,...j->...i", onward, value)
    return value


def _settlement(generators: Floats, care: Floats, net_force: Floats) -> Floats:
    """The value of 1 paid on first entry to a care home or death, discounted at `net_force`."""
    at_home = np.flatnonzero(care != Care.CARE_HOME)
    among = generators[..., at_home[:, None], at_home]
    onward, discounted_time = exponentials(among, net_force)
    values = np.zeros(generators.shape[:-1])
    values[..., at_home] = _backward(np.einsum("...ij,...j->...i", discounted_time, -among.sum(-1)), onward)
    return values
