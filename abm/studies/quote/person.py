"""The person who asks for a quote."""

from typing import Literal

from calibration.settings import Section, key, money

MOST_WEEKLY_INCOME = 3_000.0  # a larger figure is more likely a year's


class Applicant(Section):
    """A healthy person at the scenario's start. Their choice is explained if they give an income."""

    age: int = key(65, "years", "Last birthday.", ge=40, le=100)
    basis: Literal["model", "pathways"] = key("model", "", "The insurer's Markov basis, or the paper's.")
    sex: Literal["female", "male"] = key(
        "female", "", "Prices are unisex unless the scenario says otherwise."
    )
    income: float | None = money(None, "GBP a week", "Pensions after tax; half of a couple's.")
    savings: float = money(0.0, "GBP", "Their own, or half of a couple's.")
    home: float = money(0.0, "GBP", "The value of their share of a home.")
    partner: bool = key(False, "", "Whether they live with a partner of the same age and means.")
    risk_aversion: int = key(3, "", "γ; 0 is risk-neutral.", ge=0, le=10)
    bequest_motive: bool = key(True, "", "Whether they care about what they leave.")
