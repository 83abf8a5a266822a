"""A stock and a bond that switch between two regimes, day by day, on a separate path for each life."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.draws import person_key, uniform, uniforms
from calibration.infrastructure.jit import jit_allocating, jit_inline

TRADING_DAYS = 252
_DAYS_IN_MONTH = TRADING_DAYS // 12


@dataclass(frozen=True)
class RegimeMarket:
    """Yearly figures for each regime. In a regime, dS/S = drift dt + volatility dW."""

    drift: tuple[float, float]
    volatility: tuple[float, float]
    interest: tuple[float, float]
    leaving: tuple[float, float]

    @property
    def first_regime_share(self) -> float:
        """The long-run share of time in the first regime."""
        return self.leaving[1] / sum(self.leaving)

    @property
    def long_run_interest(self) -> float:
        return self.first_regime_share * self.interest[0] + (1 - self.first_regime_share) * self.interest[1]

    @property
    def daily_switch(self) -> Floats:
        """The chance of being in the other regime a day later."""
        total = sum(self.leaving)
        return np.array([rate / total * -math.expm1(-total / TRADING_DAYS) for rate in self.leaving])


@dataclass(frozen=True)
class MarketMonth:
    """One month on each path. `stock` and `bond` are what 1 grows to."""

    estimated_volatility: Floats  # known at the month's start
    stock: Floats
    risk_neutral_stock: Floats  # the same shocks, with the bond's drift
    bond: Floats
    first_regime: Floats  # the share of the month spent in it


def market_months(market: RegimeMarket, decay: float, paths: int, seed: int) -> Iterator[MarketMonth]:
    """Months without end. A path starts in a regime drawn from the long-run shares, knowing its volatility.

    Each day, variance = decay × variance + (1 - decay) × 252 × (log return)².
    """
    regimes = (uniforms(seed, np.arange(paths), 0, streams.FIRST_REGIME) > market.first_regime_share).astype(
        np.int64
    )
    drift, volatility, interest = (
        np.array(each, dtype=float) for each in (market.drift, market.volatility, market.interest)
    )
    variances = volatility[regimes] ** 2
    daily_mean = (drift - volatility**2 / 2) / TRADING_DAYS
    daily_spread = volatility / math.sqrt(TRADING_DAYS)
    for month in count():
        estimate = np.sqrt(variances)
        log_return, second = _trade(
            seed,
            month,
            regimes,
            variances,
            mean=daily_mean,
            spread=daily_spread,
            switch=market.daily_switch,
            decay=decay,
        )
        mean_drift, mean_interest = (
            (each[0] + second * (each[1] - each[0])) / 12 for each in (drift, interest)
        )
        yield MarketMonth(
            estimated_volatility=estimate,
            stock=np.exp(log_return),
            risk_neutral_stock=np.exp(log_return - mean_drift + mean_interest),
            bond=np.exp(mean_interest),
            first_regime=1 - second,
        )


@jit_inline
def _draw_shocks(key: int, month: int, shocks: Floats) -> None:
    """Standard normal draws in pairs, by Marsaglia's polar method: twice as quick as `draws.normal`."""
    filled, stream = 0, streams.STOCK_RETURN
    while filled < len(shocks):
        across, up = 2 * uniform(key, month, stream) - 1, 2 * uniform(key, month, stream + 1) - 1
        stream += 2
        square = across * across + up * up
        if square < 1:
            scale = math.sqrt(-2 * math.log(square) / square)
            shocks[filled], shocks[filled + 1] = across * scale, up * scale
            filled += 2


@jit_allocating
def _trade(
    seed: int,
    month: int,
    regimes: Ints,
    variances: Floats,
    mean: Floats,
    spread: Floats,
    switch: Floats,
    decay: float,
) -> tuple[Floats, Floats]:
    """A month's log returns and shares of days in the second regime. Moves `regimes` and `variances` on."""
    log_returns, second = np.empty(len(regimes)), np.empty(len(regimes))
    shocks = np.empty(_DAYS_IN_MONTH + _DAYS_IN_MONTH % 2)
    for path in range(len(regimes)):
        key = person_key(seed, path)
        _draw_shocks(key, month, shocks)
        regime, variance, total, days = regimes[path], variances[path], 0.0, 0
        for day in range(_DAYS_IN_MONTH):
            change = mean[regime] + spread[regime] * shocks[day]
            total += change
            days += regime
            variance = decay * variance + (1 - decay) * TRADING_DAYS * change * change
            if uniform(key, month * _DAYS_IN_MONTH + day, streams.REGIME_SWITCH) < switch[regime]:
                regime = 1 - regime
        regimes[path], variances[path] = regime, variance
        log_returns[path], second[path] = total, days / _DAYS_IN_MONTH
    return log_returns, second
