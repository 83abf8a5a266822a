"""Buyers and profit when cover is first offered."""

import numpy as np

from abm.choice.offer import Offer
from abm.output.columns import REAL, Column
from abm.scenario.schema import Scenario
from abm.studies.shared.demand import Purchases
from abm.studies.shared.profits import Profits
from abm.studies.shared.segments import by_segment
from abm.world.world import World
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats

SALES_COLUMNS = {
    "buyers": Column("people", "On the central assumptions."),
    "buyers_standard_error": Column("people", "Its standard error."),
    "profit": Column(
        REAL,
        "The value at issue of their policies, for the buyers' own health and lapses.",
    ),
    "profit_standard_error": Column(REAL, "Its standard error."),
}


def world_until(scenario: Scenario, year: int) -> World:
    """One that ends with this year, and in which no cover has been sold."""
    keys = {"years": year - scenario.start_year + 1, "choice.rule": "none", "engine": "compiled"}
    return World(scenario.changed(keys))


def sales(profits: Profits, offer: Offer, parts: list[Purchases], prices: float) -> Floats:
    """Buyers and then profit, each by `[market, segment, group]`. Money is divided by `prices`."""
    buyers = sum(bought.chance for bought in parts)
    profit = sum(bought.chance * profits(offer, bought) for bought in parts) / prices
    markets = 1.0, offer.retirees["age"][offer.rows] == RETIREMENT_AGE
    return np.array([[by_segment(offer, each * within) for within in markets] for each in (buyers, profit)])
