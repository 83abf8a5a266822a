"""The person who asks for a quote."""

from typing import Literal, Self

from pydantic import model_validator

from calibration.infrastructure.settings import MOST_MONEY, Section, key, money
from products.immediate.pricing import MOST_PROTECTION

_TASTES = ("risk_aversion", "bequest_motive", "uses_home")
_ANNUITY_TERMS = ("benefit", "escalation", "deferred_years", "capital_protection", "fee")


class Applicant(Section):
    """A person at the scenario's start, who is healthy unless `in_care`. Their choice is explained if they
    give an income."""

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
    uses_home: bool = key(False, "", "Whether they would borrow against their home, or cede part of it.")

    in_care: Literal["residential", "nursing"] | None = key(
        None, "", "The care home that they are entering, for an immediate-needs annuity."
    )
    benefit: float | None = key(
        None, "GBP a year", "Its income; the standard care-home benefit if left out.", ge=1, le=MOST_MONEY
    )
    escalation: float = key(0.0, "a year", "The rise in that income on each anniversary.", ge=0, le=0.2)
    deferred_years: int = key(0, "years", "The wait until it starts.", ge=0, le=10)
    capital_protection: float = key(
        0.0, "share", "Of the price, repaid at death less the income paid.", ge=0, le=MOST_PROTECTION
    )
    fee: float | None = money(None, "GBP a week", "The care home's fee; England's average if left out.")

    @model_validator(mode="after")
    def _terms_go_with_the_product(self) -> Self:
        terms = [name for name in _ANNUITY_TERMS if getattr(self, name)]
        if terms and not self.in_care:
            flag = terms[0].replace("_", "-")
            raise ValueError(
                f"--{flag} is for an immediate-needs annuity. Add --in-care residential or nursing"
            )
        if self.in_care and self.basis == "pathways":
            raise ValueError("The paper prices no immediate-needs annuity, so --in-care needs --basis model")
        return self

    @property
    def has_tastes(self) -> bool:
        usual = Applicant()
        return any(getattr(self, name) != getattr(usual, name) for name in _TASTES)
