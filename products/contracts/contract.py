"""The `[product]` keys."""

from typing import Literal

from calibration.economy.settings import rate
from calibration.infrastructure.settings import MOST_MONEY, PRICE_YEAR, Section, key, money
from products.utilisation.settings import BenefitType, UtilisationBasis

_PAPER = "Mayhew, Rickayzen and Smith (2017)"


class Contract(Section):
    """The contract on sale."""

    benefit_at_home: float = money(
        10_000.0, "GBP a year", "Standard benefit while needing care at home.", f"{_PAPER}, not uprated"
    )
    benefit_care_home: float = money(
        25_000.0, "GBP a year", "Standard benefit while in a care home.", f"{_PAPER}, not uprated"
    )
    premiums_per_year: Literal[1, 12] = key(1, "", "Regular premiums fall due yearly (1) or monthly (12).")
    last_premium_age: int | None = key(
        None,
        "age",
        "The last year of age in which regular premiums fall due; none if left out.",
        ge=40,
        le=115,
    )
    equity_release: Literal["share", "loan"] = key(
        "share", "", "Whether equity release cedes a share of the home or takes a loan on it."
    )
    loan_rate: float = rate(0.065, "The rate at which an equity loan rolls up, as a lifetime mortgage does.")

    life_annuity: float = money(0.0, "GBP a year", "Paid while alive, with standard cover.")
    life_cover: float = money(0.0, "GBP", "Paid at death, with standard cover.")
    benefit_type: BenefitType = key(
        "cash",
        "",
        "`cash` pays in full, `indemnity` on days with a service, `reimbursement` the cost up to that.",
    )
    waiting_months: int = key(
        0,
        "months",
        "Time in care before benefits start. It adds up over spells, and is served once.",
        ge=0,
        le=60,
    )
    pool: float | None = key(
        None,
        "GBP",
        "The most that standard cover pays for care in a lifetime, indexed with it; no limit if left out.",
        price_year=PRICE_YEAR,
        gt=0,
        le=MOST_MONEY,
    )
    indexation: float | None = key(
        None, "a year", "Fixed growth of benefits, 0 for level; they follow prices if left out.", ge=0, le=0.2
    )
    utilisation: UtilisationBasis = UtilisationBasis()

    def plain(self) -> "Contract":
        """This contract without the features that the population simulation cannot run."""
        return Contract(**{name: getattr(self, name) for name in _SIMULATED})

    def beyond_simulation(self) -> list[str]:
        """The keys set here that go beyond the index-linked cash benefit of the population simulation."""
        return [
            f"product.{name}"
            for name, field in type(self).model_fields.items()
            if name not in _SIMULATED and getattr(self, name) != field.default
        ]


_SIMULATED = (
    "benefit_at_home",
    "benefit_care_home",
    "premiums_per_year",
    "last_premium_age",
    "equity_release",
    "loan_rate",
    "utilisation",  # has no effect on a cash benefit
)
