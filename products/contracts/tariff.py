"""Prices: every payment method has the same expected present value."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats
from calibration.economy.paths import EconomicPath
from calibration.economy.settings import EconomySettings
from calibration.health.model import LAST_AGE, HealthModel
from products.contracts.contract import Contract
from products.contracts.settings import FIRST_AGE, InsurerSettings
from products.contracts.values import unit_values


@dataclass(frozen=True)
class Tariff:
    """Gross prices `[year, sex, age]`, in that year's pounds, of standard cover bought healthy at its start.

    A price is infinite where it cannot be had: below `FIRST_AGE`, or regular premiums past their last age.
    """

    single: Floats
    regular: Floats  # the total a year, level in cash
    equity_value: Floats  # today's value of the home ceded
    loan: Floats  # the sum lent


def tariff(
    contract: Contract,
    insurer: InsurerSettings,
    health: HealthModel,
    economy: EconomySettings,
    start_year: int,
    years: int,
    *,
    path: EconomicPath | None = None,
) -> Tariff:
    """Prices on the pricing basis for each of `years`. Money follows `path`'s prices if it is given."""
    values = unit_values(contract, insurer.pricing, health, economy, start_year, years - 1, path=path)
    benefits = values.benefits[..., 0]
    sold = np.ones(benefits.shape) * (np.arange(LAST_AGE + 1) >= FIRST_AGE)
    # Nobody lapses on the day they buy, but that factor is common to benefits and premiums, and cancels.
    return Tariff(
        single=gross_price(benefits, sold, insurer),
        regular=gross_price(values.benefits_with_lapses[..., 0], values.premiums[..., 0], insurer),
        equity_value=gross_price(benefits, values.home[..., 0], insurer),
        loan=gross_price(benefits, values.loan[..., 0], insurer),
    )


def gross_price(benefits: Floats, receipts: Floats, insurer: InsurerSettings) -> Floats:
    """The loaded ratio of the values `[..., sex, age]` of benefits and of one unit of receipts."""
    if insurer.unisex:
        mix = np.array([[1 - insurer.female_share], [insurer.female_share]])
        benefits, receipts = (
            np.broadcast_to((mix * value).sum(axis=-2, keepdims=True), value.shape)
            for value in (benefits, receipts)
        )
    prices = np.full(benefits.shape, np.inf)
    np.divide(insurer.gross_up * benefits, receipts, out=prices, where=receipts > 0)
    return prices
