"""The single premium of an immediate-needs annuity."""

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.errors import InputError
from products.contracts.expenses import Expenses
from products.contracts.premium_rates import gross_price
from products.contracts.settings import InsurerSettings
from products.immediate.annuities import INCOME, MAINTENANCE, REFUNDS, values
from products.immediate.survival import AnnuityBasis

MOST_PROTECTION = 0.75  # of the price
_MOST_STEPS, _SETTLED = 40, 1e-9


def prices(
    rows: Records, basis: AnnuityBasis, insurer: InsurerSettings, protection: ArrayLike = 0.0
) -> Floats:
    """The prices of annuities that are bought as they join, with this share of each price protected.

    Protection is itself paid for out of the price, so the price is found by the secant method.
    """
    both = np.stack([rows, rows])
    both["sex"] = [[0], [1]]

    def charged(price: Floats) -> Floats:
        both["protected"] = price * np.asarray(protection)
        legs = values(both.ravel(), basis).reshape(2, len(rows), -1)
        benefits = legs[..., INCOME] + legs[..., REFUNDS]
        costs = Expenses.of(insurer, basis.uprating).cost(
            benefits, legs[..., MAINTENANCE], basis.prices[rows["entry"]]
        )
        by_sex = gross_price(costs, np.ones(costs.shape), insurer)
        return np.asarray(by_sex[rows["sex"], np.arange(len(rows))])

    before: Floats = np.zeros(len(rows))
    price = short_before = charged(before)
    if not np.any(protection):
        return price
    # The charge is convex in the price, so the steps rise to the lower root without passing it.
    for _ in range(_MOST_STEPS):
        short = charged(price) - price
        unsettled = short > _SETTLED * price
        if not unsettled.any():
            return price
        if (short >= short_before)[unsettled].any():
            break
        step = np.divide(
            short * (price - before), short_before - short, out=np.zeros(len(rows)), where=unsettled
        )
        before, short_before, price = price, short, price + step
    raise InputError("No price can pay for so much capital protection at this loading. Protect less.")
