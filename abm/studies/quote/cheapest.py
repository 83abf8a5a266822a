"""Which way of paying turns out cheapest, as in Mayhew, Rickayzen and Smith (2017)."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from abm.output.columns import Column
from calibration.infrastructure.arrays import Floats

METHODS = ("regular", "capped", "single", "equity_share", "equity_loan")
CHEAPEST_COLUMNS = {
    "years_to_claim": Column("years", "From purchase until care begins."),
    "years_at_home": Column("years", "Of care before a care home or death, which is when equity is settled."),
    "house_price_growth": Column("a year", "In cash terms."),
    **{name: Column("GBP", "What is paid this way, discounted at the insurer's return.") for name in METHODS},
    "cheapest": Column("", "The method that costs least."),
}
_YEARS_TO_CLAIM, _YEARS_AT_HOME, _HOUSE_SURPRISES = (5, 10, 15, 20, 25, 30), (0, 4), (-0.02, 0.0, 0.02)
LONGEST = max(_YEARS_TO_CLAIM) + max(_YEARS_AT_HOME)


def cheapest_methods(
    prices: Mapping[str, float | None],
    capped_years: int,
    interest: Floats,
    house_growth: float,
    loan_rate: float,
) -> pd.DataFrame:
    """`prices` are as `quote` gives them. Regular premiums are taken as yearly, in advance. `interest` is the
    return in each of the next `LONGEST` years."""
    price = {name: np.nan if value is None else value for name, value in prices.items()}
    rows, discount = [], np.append(1.0, 1 / np.cumprod(1 + interest))
    for claim, at_home, surprise in product(_YEARS_TO_CLAIM, _YEARS_AT_HOME, _HOUSE_SURPRISES):
        discounts, settled = discount[:claim], claim + at_home
        costs = (
            price["regular"] * discounts.sum(),
            price["capped"] * discounts[: max(capped_years, 0)].sum(),
            price["single"],
            price["equity_share_value"] * (1 + house_growth + surprise) ** settled * discount[settled],
            price["equity_loan"] * (1 + loan_rate) ** settled * discount[settled],
        )
        rows.append(
            (claim, at_home, round(house_growth + surprise, 10), *costs, METHODS[int(np.nanargmin(costs))])
        )
    return pd.DataFrame(rows, columns=list(CHEAPEST_COLUMNS))
