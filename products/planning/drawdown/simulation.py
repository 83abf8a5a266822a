"""Every strategy run through the same lives and markets."""

from collections.abc import Iterator, Sequence

import numpy as np

from calibration.economy.regimes import market_months
from calibration.infrastructure.arrays import Ints
from products.planning.drawdown.account import DrawdownAccount, Month
from products.planning.drawdown.basis import MonthlyBasis
from products.planning.lives import next_states


def simulate(basis: MonthlyBasis, accounts: Sequence[DrawdownAccount], seed: int) -> Iterator[Month]:
    """Step the accounts, and give each month once it is over. Survivors' estates are settled at the end."""
    settings, dead = basis.settings, basis.health.dead
    states: Ints = np.zeros(settings.lives, dtype=np.int64)
    discount = np.ones(settings.lives)
    markets = market_months(basis.market, settings.decay, settings.lives, seed)
    last = 12 * settings.years - 1
    for number, market in zip(range(last + 1), markets, strict=False):
        before, states = states, next_states(states, basis.transitions[number], seed, number)
        discount = discount / market.bond
        dying = np.flatnonzero((states == dead) & (before != dead))
        month = Month(number, market, states, np.flatnonzero(states != dead), dying, discount)
        for account in accounts:
            account.step(month)
            if number == last:
                account.close(month)
        yield month
