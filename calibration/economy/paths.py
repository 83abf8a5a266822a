"""The economy year by year."""

from dataclasses import dataclass

import numpy as np

from calibration.economy.settings import EconomySettings
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats


@dataclass(frozen=True)
class EconomicPath:
    """Indices in cash terms at the start of each year, 1 in the first, and the rates earned over each year.

    Every array has `years + 1` entries. Prices, earnings and fees step each April; house prices grow
    smoothly between one April and the next.
    """

    prices: Floats
    earnings: Floats
    fees: Floats
    houses: Floats
    interest: Floats
    savings_interest: Floats


def economic_path(settings: EconomySettings, years: int, seed: int) -> EconomicPath:
    """The path that retirees and the insurer share in a simulation."""
    central = central_path(settings, years)
    return random_path(settings, central, seed) if settings.stochastic else central


def central_path(settings: EconomySettings, years: int) -> EconomicPath:
    """The path with no surprises, on which cover is priced and reserved."""
    time = np.arange(years + 1.0)
    prices = (1 + settings.inflation) ** time
    return EconomicPath(
        prices=prices,
        earnings=prices * (1 + settings.earnings_growth) ** time,
        fees=prices * (1 + settings.fee_growth) ** time,
        houses=(1 + settings.house_price_growth) ** time,
        interest=_interest(settings, years + 1),
        savings_interest=np.full(years + 1, settings.savings_interest),
    )


def random_path(
    settings: EconomySettings, central: EconomicPath, seed: int, scenario: int = 0
) -> EconomicPath:
    """One economy about `central`. A longer path begins with the shorter one.

    Inflation and real interest depart from it by autoregressions in logs. Every index and rate carries the
    departure of inflation. Real fees and real house prices are random walks with no change to their means.
    """
    shocks = (
        np.random.default_rng([streams.NUMPY_ECONOMY, scenario, seed])
        .standard_normal((len(central.prices), 4))
        .T
    )
    inflation = _autoregression(shocks[0] * settings.inflation_volatility, settings.inflation_persistence)
    real_interest = _autoregression(shocks[1] * settings.interest_volatility, settings.interest_persistence)
    prices = np.exp(inflation.cumsum() - inflation)
    returns = np.exp(inflation + real_interest)
    return EconomicPath(
        prices=central.prices * prices,
        earnings=central.earnings * prices,
        fees=central.fees * prices * random_walk(shocks[2], settings.fee_volatility),
        houses=central.houses * prices * random_walk(shocks[3], settings.house_price_volatility),
        interest=(1 + central.interest) * returns - 1,
        savings_interest=(1 + central.savings_interest) * returns - 1,
    )


def random_walk(shocks: Floats, volatility: float) -> Floats:
    """A lognormal walk that starts at 1 and has mean 1. Each year's shock moves the next year's level."""
    steps = volatility * shocks - volatility**2 / 2
    walk: Floats = np.exp(steps.cumsum() - steps)
    return walk


def _autoregression(shocks: Floats, persistence: float) -> Floats:
    departures = shocks.copy()
    for year in range(1, len(departures)):
        departures[year] += persistence * departures[year - 1]
    return departures


def _interest(settings: EconomySettings, years: int) -> Floats:
    if not settings.interest_curve:
        return np.full(years, settings.interest)
    from calibration.economy.curve import read_forward_rates  # only a curve needs pandas

    return read_forward_rates(settings.interest_curve, years)
