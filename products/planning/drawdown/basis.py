"""What is known at the start: monthly health moves, prices, annuity factors and the price of cover."""

import math
from dataclasses import dataclass

import numpy as np

from calibration.economy.paths import central_path
from calibration.economy.regimes import RegimeMarket
from calibration.economy.settings import EconomySettings
from calibration.health.kolmogorov import lifetime_transitions
from calibration.health.model import SEXES, Care, HealthModel
from calibration.infrastructure.arrays import Floats
from products.discounting import present_values
from products.planning.drawdown.settings import LAST_AGE, DrawdownSettings


@dataclass(frozen=True)
class MonthlyBasis:
    """Arrays have a row for each month to the last age. Money moves at a month's end, by the state then."""

    settings: DrawdownSettings
    health: HealthModel
    market: RegimeMarket
    interest: float  # the force in `annuity_factors` and `cover_price`
    transitions: Floats
    prices: Floats
    care_costs: Floats  # `[month, state]`, in cash terms
    annuity_factors: Floats  # `[month, state]`: 1 at this month's end and at each later one while alive
    cover_price: float  # of all care costs for life
    later_care_costs: Floats  # `[month, state]`: the value at this month's end of all later care costs


def monthly_basis(
    settings: DrawdownSettings, health: HealthModel, economy: EconomySettings, start_year: int
) -> MonthlyBasis:
    """A month takes the intensities at its middle. Prices and care costs step once a year."""
    market = RegimeMarket(**settings.market.model_dump())
    interest = (
        market.long_run_interest if settings.valuation_interest is None else settings.valuation_interest
    )
    discount = math.exp(-interest / 12)
    months = np.arange(12 * (LAST_AGE - settings.age))
    middle = (months + 0.5) / 12
    generators = health.intensities(
        SEXES.index(settings.sex), settings.age + middle, start_year + months // 12
    )
    transitions = lifetime_transitions(generators, 1 / 12)

    path = central_path(economy, LAST_AGE - settings.age)
    disabled = np.isin(health.care, (Care.AT_HOME, Care.CARE_HOME))
    care_costs: Floats = np.outer(path.fees[months // 12] * settings.care_cost / 12, disabled.astype(float))
    alive = np.arange(len(health.states)) != health.dead
    # From one month's end to the next is the following month's move.
    between_ends = np.roll(transitions, -1, axis=0)
    claims = present_values(between_ends, care_costs, discount)
    return MonthlyBasis(
        settings=settings,
        health=health,
        market=market,
        interest=interest,
        transitions=transitions,
        prices=path.prices[months // 12],
        care_costs=care_costs,
        annuity_factors=present_values(between_ends, alive.astype(float), discount),
        cover_price=float(discount * transitions[0, 0] @ claims[0]),
        later_care_costs=claims - care_costs,
    )
