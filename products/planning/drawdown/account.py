"""The money of every life under one strategy, month by month."""

import math
from dataclasses import dataclass

import numpy as np

from calibration.economy.regimes import MarketMonth
from calibration.infrastructure.arrays import Floats, Ints
from products.planning.drawdown.basis import MonthlyBasis
from products.planning.drawdown.pension import FORTNIGHTS, age_pension
from products.planning.drawdown.strategies import Strategy


@dataclass(frozen=True)
class Month:
    """What happens to each life in a month, whatever its strategy."""

    number: int
    market: MarketMonth
    states: Ints  # at the month's end
    living: Ints  # the lives alive at its end
    dying: Ints  # those who died in it
    bond_discount: Floats  # from its end to the start, along each path


class DrawdownAccount:
    """Balances are in cash terms, totals and bequests in start-year prices, and values as at the start."""

    def __init__(self, strategy: Strategy, basis: MonthlyBasis) -> None:
        settings = basis.settings
        self.strategy, self._basis = strategy, basis
        self.premium = min(strategy.care_share * settings.wealth, basis.cover_price)
        self.cover = self.premium / basis.cover_price if basis.cover_price > 0 else 0.0
        self.guarantee = strategy.death_share * settings.wealth

        self.liquid = np.full(settings.lives, max(settings.wealth - self.premium - self.guarantee, 0.0))
        self.fund = np.full(settings.lives, self.guarantee)
        self._risk_neutral_fund = self.fund.copy()
        self.ran_out = np.zeros(settings.lives, dtype=bool)
        self.consumption, self.pension, self.unfunded_care = np.zeros((3, settings.lives))
        self.bequest, self.death_benefit = np.zeros((2, settings.lives))  # the benefit is in cash terms
        self.claims_value, self.guarantee_cost, self.guarantee_price = np.zeros((3, settings.lives))
        self._stock_shares: list[float] = []
        self._return_moments: list[tuple[float, float]] = []

    def step(self, month: Month) -> None:
        """Wealth grows, estates are paid, and the living pay for care and withdraw."""
        self._invest(month.market)
        self.settle(month.dying, month)
        self._withdraw(month)

    def settle(self, lives: Ints, month: Month) -> None:
        """Record the estates of these lives at the month's end."""
        self.death_benefit[lives] = np.maximum(self.fund[lives], self.guarantee)
        estates = self.liquid[lives] + self.death_benefit[lives]
        self.bequest[lives] = estates / self._basis.prices[month.number]
        for value, fund in (
            (self.guarantee_cost, self.fund),
            (self.guarantee_price, self._risk_neutral_fund),
        ):
            value[lives] = np.maximum(self.guarantee - fund[lives], 0.0) * month.bond_discount[lives]

    def close(self, month: Month) -> None:
        """End the run: survivors' estates are settled as they stand, and their later claims are valued."""
        self.settle(month.living, month)
        self._claim(self._basis.later_care_costs[month.number][month.states[month.living]], month)

    @property
    def mean_stock_share(self) -> float:
        return float(np.mean(self._stock_shares))

    @property
    def realised_volatility(self) -> float:
        """The yearly standard deviation of the fund's monthly log returns, over all paths and months."""
        mean, square = np.mean(self._return_moments, axis=0)
        return math.sqrt(12 * max(square - mean**2, 0.0))

    def _invest(self, market: MarketMonth) -> None:
        share = self.strategy.stock_share(market.estimated_volatility)
        in_bond = (1 - share) * market.bond
        growth = in_bond + share * market.stock
        self.liquid *= growth
        self.fund *= growth
        self._risk_neutral_fund *= in_bond + share * market.risk_neutral_stock
        log_return = np.log(growth)
        self._stock_shares.append(float(share.mean()))
        self._return_moments.append((float(log_return.mean()), float(np.mean(log_return**2))))

    def _withdraw(self, month: Month) -> None:
        basis, living, states = self._basis, month.living, month.states[month.living]
        prices = basis.prices[month.number]
        cost = basis.care_costs[month.number][states]
        left = self.liquid[living] - (1 - self.cover) * cost
        withdrawal = np.maximum(left, 0.0) / basis.annuity_factors[month.number][states]
        pension = self._pension(month)

        self.liquid[living] = np.maximum(left, 0.0) - withdrawal
        self.ran_out[living] |= left <= 0
        self.consumption[living] += withdrawal / prices + pension
        self.pension[living] += pension
        self.unfunded_care[living] += np.maximum(-left, 0.0) / prices
        self._claim(cost, month)

    def _claim(self, costs: Floats, month: Month) -> None:
        discount = math.exp(-self._basis.interest * (month.number + 1) / 12)
        self.claims_value[month.living] += self.cover * discount * costs

    def _pension(self, month: Month) -> Floats:
        """The month's pension in start-year prices, tested on assets before its payments."""
        settings = self._basis.settings
        if settings.age + month.number // 12 < settings.pension.age:
            return np.zeros(len(month.living))
        assets = self.liquid + self.fund if settings.pension.counts_death_fund else self.liquid
        real_assets = assets[month.living] / self._basis.prices[month.number]
        return age_pension(real_assets, settings.pension) * FORTNIGHTS / 12
