"""What one sale is worth at issue, on the best estimate and for its buyer's own risk, partner and lapses."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from calibration.health.model import LAST_AGE
from calibration.infrastructure.arrays import Bools, Floats, Ints, Records
from calibration.infrastructure.inputs import read_input
from products.contracts.guarantee import Guarantee
from products.contracts.methods import Method
from products.contracts.settings import FIRST_AGE
from products.contracts.values import UnitValues, values_on
from products.portfolio.amounts import net_outgo
from products.portfolio.business import Business
from products.portfolio.selection import Buyers, own_table, tables_by_class

_LEGS = ("claims", "maintenance", "premiums", "home", "loan")


class SaleValues:
    """For plain cash cover, sold at these `ages` in the last year of an index of `prices`.

    Buyers are rows with a `risk_class`, `partnered`, `sex` and `age`.
    """

    def __init__(self, business: Business, buyers: Buyers, prices: Floats, ages: Ints) -> None:
        self._business, self._year, self._price_index = business, len(prices) - 1, prices[-1]
        basis = business.assuming(business.best_estimate, self._year + LAST_AGE + 1 - ages.min())
        basis = replace(basis, contract=basis.contract.plain())
        terms = business.settings.guarantee.volatility, business.insurer.deferment_rate
        units, endings = [], []
        for tables in tables_by_class(basis, buyers, self._year, ages):
            units.append(_when_healthy(values_on(tables, prices)))
            if basis.contract.equity_release == "loan":
                self._guarantee = Guarantee(tables, *terms)
                endings.append(self._guarantee.endings(self._year)[:, :, 0])
        self._units, self._endings = np.array(units), np.array(endings)

    def units(self, buyers: Records | pd.DataFrame, regular: Bools) -> dict[str, Floats]:
        """`[buyer]` by leg: the value of each unit that a policy holds. Only `regular` payers lapse."""
        risk, table, age = _places(buyers, regular)
        return dict(zip(_LEGS, self._units[risk, regular.astype(np.int64), :, table, age].T, strict=True))

    def profits(self, buyers: Records, method: Ints, cover: Floats, price: Floats) -> Floats:
        """`[buyer]`, in the year's pounds. `price` is a premium, the value of the home ceded, or a loan."""
        unit, lent = self.units(buyers, method == Method.REGULAR), method == Method.EQUITY_LOAN
        values = {
            "claims": cover * unit["claims"],
            "maintenance": unit["maintenance"],
            "sold": np.full(len(buyers), self._price_index),
            "single": price * (method == Method.SINGLE),
            "premiums": price * (method == Method.REGULAR) * unit["premiums"],
            "home": price * (method == Method.EQUITY_SHARE) * unit["home"],
            "loan": price * lent * unit["loan"],
            "shortfall": np.zeros(len(buyers)),
        }
        if lent.any():
            values["shortfall"][lent] = price[lent] * self._guarantee_per_pound(buyers[lent], price[lent])
        return -net_outgo(values, self._business.actual_expenses)

    def _guarantee_per_pound(self, borrowers: Records, loans: Floats) -> Floats:
        risk, table, age = _places(borrowers, np.zeros(len(borrowers), bool))
        puts = self._guarantee.puts(self._year, loans / borrowers["home"], self._business.contract.loan_rate)
        return np.asarray(np.einsum("bt,tb->b", self._endings[risk, table, age - FIRST_AGE], puts))


def sale_values(business: Business, buyers: Buyers, prices: Floats, ages: Ints) -> SaleValues:
    """No policy and no sample changes them, so reforms and the points of a sweep share one."""
    curve = business.economy.interest_curve
    return _kept(business, buyers, tuple(prices), tuple(ages), read_input(curve) if curve else b"")


@lru_cache(maxsize=2)
def _kept(
    business: Business, buyers: Buyers, prices: tuple[float, ...], ages: tuple[int, ...], _curve: bytes
) -> SaleValues:
    return SaleValues(business, buyers, np.array(prices), np.array(ages))


def _places(buyers: Records | pd.DataFrame, regular: Bools) -> tuple[Ints, Ints, Ints]:
    risk, partnered, sex, age = (
        np.asarray(buyers[name], np.int64) for name in ("risk_class", "partnered", "sex", "age")
    )
    return risk, own_table(sex, partnered, regular), age


def _when_healthy(values: UnitValues) -> Floats:
    """`[regular, leg, table, age]` in the last year of the values."""
    receipts = values.premiums, values.home, values.loan
    costs = (
        (values.benefits, values.maintenance),
        (values.benefits_with_lapses, values.maintenance_with_lapses),
    )
    return np.array([[leg[-1, ..., 0] for leg in (*each, *receipts)] for each in costs])
