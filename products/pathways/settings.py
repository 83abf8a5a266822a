"""The `[pathways]` keys."""

from math import isclose
from typing import Annotated, Self

from pydantic import Field, model_validator

from calibration.infrastructure.settings import MOST_MONEY, Section, key

PAPER = "Mayhew, Rickayzen and Smith (2017)"

Shares = tuple[Annotated[float, Field(ge=0, le=1, strict=True)], ...]
Years = tuple[Annotated[int, Field(ge=0, le=15, strict=True)], ...]


def _rate(default: float, description: str) -> float:
    return key(default, "a year", description, PAPER, ge=-0.1, le=0.25)


def _benefit(default: float, description: str) -> float:
    return key(default, "£ a year", description, PAPER, price_year=2017, ge=0, le=MOST_MONEY)


class PathwayBasis(Section):
    """A pricing basis in which everyone has the same mortality and care fills the last years of life."""

    shares: Shares = key((0.7, 0.1, 0.1, 0.1), "share", "Buyers who follow each pathway.", PAPER)
    years_at_home: Years = key((0, 4, 3, 0), "years", "Care at home on each pathway.", PAPER)
    years_in_care_home: Years = key(
        (0, 0, 2, 2), "years", "The care-home stay that ends each pathway.", PAPER
    )
    at_home_benefit: float = _benefit(10_000.0, "Paid during care at home, and rising with inflation.")
    care_home_benefit: float = _benefit(25_000.0, "Paid in a care home, and rising with inflation.")
    inflation: float = _rate(0.02, "Growth of the benefits.")
    investment_return: float = _rate(0.04, "The rate at which payments are discounted.")
    house_price_growth: float = _rate(0.035, "Growth of the home that an equity share is taken in.")
    mortgage_rate: float = _rate(0.045, "The rate at which an equity loan rolls up.")
    last_premium_age: int = key(85, "years", "The age at the last capped premium.", PAPER, ge=50, le=120)
    death_timing: float = key(
        0.0,
        "years",
        "δ: how long after the last birthday the benefits end. 0 matches the paper best; 0.5 is mid-year.",
        ge=0,
        le=1,
    )

    @model_validator(mode="after")
    def _pathways_are_whole(self) -> Self:
        if not len(self.shares) == len(self.years_at_home) == len(self.years_in_care_home):
            raise ValueError("shares, years_at_home and years_in_care_home need one value for each pathway")
        if not isclose(sum(self.shares), 1, abs_tol=1e-9):
            raise ValueError(f"shares must add up to 1, not {sum(self.shares):g}")
        return self
