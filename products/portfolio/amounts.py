"""Sums over a table of amounts by leg, which may be payments or present values. A missing leg is nothing.

Beside the contract's legs are `single` premiums, policies `sold`, and the `shortfall` of homes against loans,
whose present value is the guarantee.
"""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from calibration.infrastructure.arrays import Floats
from products.contracts.expenses import Expenses
from products.contracts.legs import BENEFITS

Amounts: TypeAlias = Mapping[str, Floats]
Ledger: TypeAlias = dict[str, Floats]  # each [group, year]


def total(amounts: Amounts, *names: str) -> Floats:
    nothing = np.zeros(next(iter(amounts.values())).shape)
    return sum((amounts[name] for name in names if name in amounts), nothing)


def receipts(amounts: Amounts) -> Floats:
    return total(amounts, "single", "premiums", "home", "loan") - total(amounts, "shortfall")


def benefits(amounts: Amounts) -> Floats:
    return total(amounts, *BENEFITS)


def net_outgo(amounts: Amounts, expenses: Expenses) -> Floats:
    """Benefits and expenses less receipts. Of present values, it is the net liability."""
    return _cost(amounts, expenses) - expenses.kept * receipts(amounts)


def reserve(values: Amounts, expenses: Expenses) -> Floats:
    """The net liability, but for equity shares and loans. It may be negative."""
    return _cost(values, expenses) - expenses.kept * total(values, "premiums")


def all_expenses(amounts: Amounts, expenses: Expenses) -> Floats:
    return _cost(amounts, expenses) - benefits(amounts) + expenses.on_receipts * receipts(amounts)


def _cost(amounts: Amounts, expenses: Expenses) -> Floats:
    return expenses.cost(benefits(amounts), total(amounts, "maintenance"), total(amounts, "sold"))
