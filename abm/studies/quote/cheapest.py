"""Which way of paying turns out cheapest, as in Mayhew, Rickayzen and Smith (2017)."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from abm.output.columns import Column

METHODS = ("regular", "capped", "single", "equity_share", "equity_loan")
CHEAPEST_COLUMNS = {
    "years_to_claim": Column("years", "From purchase until care begins."),
    "years_at_home": Column("years", "Of care before a care home or death, which is when equity is settled."),
    "house_price_growth": Column("a year", "In cash terms."),
    **{name: Column("GBP", "What is paid this way, discounted at the insurer's return.") for name in METHODS},
    "cheapest": Column("", "The method that costs least."),
}
_YEARS_TO_CLAIM, _YEARS_AT_HOME, _HOUSE_SURPRISES = (5, 10, 15, 20, 25, 30), (0, 4), (-0.02, 0.0, 0.02)


def cheapest_methods(
    prices: Mapping[str, float | None],
    capped_years: int,
    interest: float,
    house_growth: float,
    loan_rate: float,
) -> pd.DataFrame:
    """`prices` are as `quote` gives them. Regular premiums are taken as yearly, in advance."""
    price = {name: np.nan if value is None else value for name, value in prices.items()}
    rows = []
    for claim, at_home, surprise in product(_YEARS_TO_CLAIM, _YEARS_AT_HOME, _HOUSE_SURPRISES):
        discounts, settled = (1 + interest) ** -np.arange(float(claim)), claim + at_home
        costs = (
            price["regular"] * discounts.sum(),
            price["capped"] * discounts[: max(capped_years, 0)].sum(),
            price["single"],
            price["equity_share_value"] * ((1 + house_growth + surprise) / (1 + interest)) ** settled,
            price["equity_loan"] * ((1 + loan_rate) / (1 + interest)) ** settled,
        )
        rows.append(
            (claim, at_home, round(house_growth + surprise, 10), *costs, METHODS[int(np.nanargmin(costs))])
        )
    return pd.DataFrame(rows, columns=list(CHEAPEST_COLUMNS))
