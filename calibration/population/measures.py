"""Simulated households measured as each official survey measures real ones, in that survey's prices."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from calibration.economy.cpi import price_ratio
from calibration.evidence import Check
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Bools, Floats, Records
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.tax import after_tax
from calibration.units import WEEKS_A_YEAR

WAS = "ONS Wealth and Assets Survey, 2020-22"
ETB = "ONS Effects of taxes and benefits, 2023-24"
EHS = "English Housing Survey, 2023-24"

# Weekly rates, from DWP, Benefit and pension rates. The State Pension has outrun prices.
FULL_STATE_PENSION = {2023: 203.85, 2025: 230.25, 2026: 241.30}
PENSION_CREDIT_2023 = (201.05, 306.85)  # single, couple

_INCOME_YEAR = 2023
_ONE_ADULT = 2 / 3  # the modified OECD scale, on which a couple is 1
_BANDS = {"65-74": (65, 74), "75+": (75, 120)}


class Measured:
    """Whole households of equal weight, in 2026-27 prices. Assets come out in 2020-22 prices and incomes in
    2023-24's. `mean_interest` is the income survey's mean investment income of a retired household."""

    def __init__(self, rows: Records, mean_interest: float) -> None:
        self.rows = rows
        self.first = np.flatnonzero(np.diff(rows["household_id"], prepend=-1))
        self.size = rows["household_size"][self.first].astype(int)
        self.retired = rows["age"] >= RETIREMENT_AGE
        wealth_prices = (price_ratio(PRICE_YEAR, 2020, 0) + price_ratio(PRICE_YEAR, 2021, 0)) / 2
        self.home, self.savings = (self.total(rows[name]) * wealth_prices for name in ("home", "savings"))
        self.private = rows["private_pension"] * price_ratio(PRICE_YEAR, _INCOME_YEAR, 0)
        self.interest = rows["savings"] * mean_interest / (self.total(rows["savings"]).mean() or 1)

    def total(self, amounts: Floats) -> Floats:
        """Each household's sum of its members' amounts."""
        return np.add.reduceat(amounts, self.first)

    def by_person(self, amounts: Floats) -> Floats:
        """A household's amount, once for each member of 65+."""
        return np.repeat(amounts, self.size)[self.retired]

    def age_bands(self) -> Iterator[tuple[str, Bools]]:
        """Households by the age of their older member, where there are any."""
        age = self.rows["age"][self.first]
        for band, (youngest, oldest) in _BANDS.items():
            if (chosen := (age >= youngest) & (age <= oldest)).any():
                yield band, chosen

    def state_pension(self, year: int) -> Floats:
        return np.asarray(
            self.rows["state_pension"] * (FULL_STATE_PENSION[year] / FULL_STATE_PENSION[PRICE_YEAR])
        )

    @cached_property
    def taxable(self) -> Floats:
        """Each person's income before tax."""
        return np.asarray(self.state_pension(_INCOME_YEAR) + self.private + self.interest)

    @cached_property
    def gross(self) -> Floats:
        """Each household's income before tax."""
        return self._with_pension_credit(self.total(self.taxable))

    @cached_property
    def equivalised(self) -> Floats:
        """Disposable income. Council tax is taken to cancel housing and disability benefits."""
        disposable = self._with_pension_credit(self.total(after_tax(self.taxable)))
        return np.asarray(disposable / np.where(self.size == 2, 1, _ONE_ADULT))

    def owners_check(self, band: str, published: float) -> Check:
        ours = float((self.home[dict(self.age_bands())[band]] > 0).mean())
        return Check(f"Owners, households {band}", published, ours, 0.01, EHS, relative=False)

    def asset_checks(self, band: str, name: str, median: float, mean: float) -> list[Check]:
        """`name` is "Property" or "Savings"."""
        ours = {"Property": self.home, "Savings": self.savings}[name][dict(self.age_bands())[band]]
        return [
            Check(f"{name}, median, households {band}", median, float(np.median(ours)), 0.05, WAS),
            Check(f"{name}, mean, households {band}", mean, float(ours.mean()), 0.05, WAS),
        ]

    def income_checks(self, percentiles: Sequence[int], published: Sequence[float]) -> list[Check]:
        ours = np.percentile(self.by_person(self.equivalised), percentiles)
        return [
            Check(
                f"Equivalised disposable income, percentile {place}", float(target), float(value), 0.05, ETB
            )
            for place, target, value in zip(percentiles, published, ours, strict=True)
        ]

    def _with_pension_credit(self, income: Floats) -> Floats:
        return np.asarray(np.maximum(income, np.array(PENSION_CREDIT_2023)[self.size - 1] * WEEKS_A_YEAR))
