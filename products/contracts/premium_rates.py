"""Prices: every payment method has the same expected present value."""

from dataclasses import dataclass

import numpy as np

from calibration.economy.paths import EconomicPath
from calibration.economy.settings import EconomySettings
from calibration.health.model import LAST_AGE, HealthModel
from calibration.infrastructure.arrays import Floats
from products.contracts.contract import Contract
from products.contracts.expenses import Expenses
from products.contracts.settings import FIRST_AGE, InsurerSettings
from products.contracts.values import UnitValues, unit_values


@dataclass(frozen=True)
class PremiumRates:
    """Gross prices `[year, sex, age]`, in that year's pounds, of standard cover bought healthy at its start.

    A price is infinite where it cannot be had: below `FIRST_AGE`, or regular premiums past their last age.
    """

    single: Floats
    regular: Floats  # the total a year, level in cash
    equity_value: Floats  # today's value of the home ceded
    loan: Floats  # the sum lent


def premium_rates(
    contract: Contract,
    insurer: InsurerSettings,
    health: HealthModel,
    economy: EconomySettings,
    start_year: int,
    years: int,
    *,
    path: EconomicPath | None = None,
) -> PremiumRates:
    """Prices on the pricing basis for each of `years`. Money follows `path`'s prices if it is given."""
    basis = insurer.pricing
    values = unit_values(contract, basis, health, economy, start_year, years - 1, insurer=insurer, path=path)
    return premium_rates_from(values, insurer)


def premium_rates_from(values: UnitValues, insurer: InsurerSettings) -> PremiumRates:
    """Prices for each year of some values on the pricing basis."""
    expenses, for_sale = Expenses.of(insurer, values.assumed.uprating), np.arange(LAST_AGE + 1) >= FIRST_AGE
    costs = expenses.cost(values.benefits[..., 0], values.maintenance[..., 0], values.prices)
    # Nobody lapses on the day they buy, but that factor is common to costs and premiums, and cancels.
    lapsing = values.benefits_with_lapses[..., 0], values.maintenance_with_lapses[..., 0]
    costs_with_lapses = expenses.cost(*lapsing, values.prices * (1 - insurer.pricing.lapse_rate))
    return PremiumRates(
        single=gross_price(costs, np.ones(costs.shape) * for_sale, insurer),
        regular=gross_price(costs_with_lapses, values.premiums[..., 0], insurer),
        equity_value=gross_price(costs, values.home[..., 0], insurer),
        loan=gross_price(costs, values.loan[..., 0], insurer),
    )


def gross_price(costs: Floats, receipts: Floats, insurer: InsurerSettings) -> Floats:
    """The loaded ratio of the values `[..., sex, age]` of costs and of one unit of receipts."""
    if insurer.unisex:
        mix = np.array([[1 - insurer.female_share], [insurer.female_share]])
        costs, receipts = (
            np.broadcast_to((mix * value).sum(axis=-2, keepdims=True), value.shape)
            for value in (costs, receipts)
        )
    prices = np.full(costs.shape, np.inf)
    np.divide(insurer.gross_up * costs, receipts, out=prices, where=receipts > 0)
    return prices
