"""The `[insurer]` keys."""

import math
from typing import Self

from pydantic import model_validator

from calibration.infrastructure.settings import Section, key, money, share

FIRST_AGE = 40  # the youngest age that is priced or valued
DEFERMENT_RATE = 0.035


class Basis(Section):
    """Assumptions, as departures from the scenario's economy and health model."""

    interest: float | None = key(
        None, "a year", "A flat rate of interest; the economy's if left out.", ge=-0.2, le=0.3
    )
    inflation: float | None = key(
        None, "a year", "Growth of prices; the economy's if left out.", ge=-0.2, le=0.3
    )
    house_price_growth: float | None = key(
        None,
        "a year",
        "Growth of house prices. If left out, a share of a home is valued at `insurer.deferment_rate`.",
        ge=-0.2,
        le=0.3,
    )
    mortality_scale: float = key(1.0, "multiple", "Scales every intensity of death.", ge=0, le=10)
    disability_scale: float = key(1.0, "multiple", "Scales the intensities of starting care.", ge=0, le=10)
    utilisation_scale: float = key(
        1.0, "multiple", "Scales the share used of a benefit that is not cash, up to all of it.", ge=0, le=10
    )
    lapse_rate: float = key(
        0.0, "a year", "Share of those paying regular premiums who give up their cover.", ge=0, le=0.5
    )


class InsurerSettings(Section):
    """How the insurer prices, underwrites and reserves."""

    loading: float = key(0.2, "share", "Added to the net premium, for risk and profit.", ge=-0.9, le=10)
    expense_rate: float = key(0.05, "share", "Expenses, as a share of each receipt.", ge=0, le=0.9)
    initial_expense: float = money(250.0, "GBP", "The cost of issuing each policy. It rises with prices.")
    yearly_expense: float = money(
        40.0, "GBP a year", "The cost of running each policy, on claim or not. It rises with prices."
    )
    claims_expense: float = share(0.02, "The cost of paying benefits, as a share of them.")
    deferment_rate: float = key(
        DEFERMENT_RATE,
        "a year, continuous",
        "How much less a home is worth for each year's wait to possess it, in prices, reserves and the "
        "guarantee. Check the PRA's current minimum.",
        ge=-0.2,
        le=0.3,
    )
    sale_cost: float = key(
        0.03,
        "share",
        "The cost of selling a home, which comes off what the insurer can collect.",
        ge=0,
        le=0.5,
    )
    sale_months: float = key(
        6.0, "months", "The wait for that sale, which costs the insurer the deferment rate.", ge=0, le=60
    )
    unisex: bool = key(True, "", "Charge men and women the same, as UK law requires.")
    female_share: float = share(0.55, "Women's share of buyers, as assumed in unisex prices.")
    youngest_age: int = key(65, "age", "The youngest age at which cover is sold.", ge=FIRST_AGE, le=100)
    oldest_age: int = key(80, "age", "The oldest age at which cover is sold.", ge=FIRST_AGE, le=100)
    largest_equity_share: float = share(0.5, "The most of a home's value that a share or a loan may take.")
    reprice: bool = key(False, "", "Reprice new business as claims depart from those expected.")
    credibility_claims: float = key(
        1082.0,
        "claims",
        "The number of claims at which repricing trusts experience in full.",
        "the limited-fluctuation standard: within 5%, nine times in ten",
        gt=0,
        le=1e9,
    )
    pricing: Basis = Basis()
    reserving: Basis = Basis()

    @model_validator(mode="after")
    def _ages_are_in_order(self) -> Self:
        if self.youngest_age > self.oldest_age:
            raise ValueError(f"youngest_age ({self.youngest_age}) is above oldest_age ({self.oldest_age})")
        return self

    @property
    def gross_up(self) -> float:
        """Gross price over net price: (1 + loading) / (1 - expense_rate)."""
        return (1 + self.loading) / (1 - self.expense_rate)

    @property
    def home_proceeds(self) -> float:
        """What a pound of home is worth to the insurer on the day that its owner leaves."""
        return (1 - self.sale_cost) * math.exp(-max(self.deferment_rate, 0.0) * self.sale_months / 12)
