"""The `[choice]` keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from calibration.infrastructure.settings import Section, key, key_notes, money, share

DEFAULT_RULE = "utility"


class Frictions(Section):
    """Reasons for not buying cover that would do a person good."""

    considers_at_retirement: float = share(
        0.25, "Share who consider cover in the first year it is open to them."
    )
    considers_later: float = share(0.02, "Share who consider it in each later year.")
    considers_after_widowhood: float = share(0.10, "The same in the year after a partner's death.")
    believed_risk: float = key(
        0.7, "ratio", "Believed rate of onset of care needs, over the true one.", gt=0, le=5
    )
    expects_family_help: float = share(
        0.25, "Share of paid care at home that people expect their children to give."
    )
    believes_state_pays: float = share(0.35, "Share who think the state pays for everyone, and so never buy.")
    believed_claims_paid: float = share(0.9, "Believed chance that a claim is paid.")
    largest_regular_premium: float = share(
        0.07, "The largest affordable regular premium, as a share of income."
    )
    largest_single_premium: float = share(
        0.40, "The largest affordable single premium, as a share of savings."
    )


def _frictions(name: str, **defaults: float) -> Any:
    """The same keys with other defaults."""
    fields: dict[str, Any] = {
        key_name: (
            Annotated[(float, *field.metadata)],
            key(defaults[key_name], key_notes(field)["unit"], field.description or ""),
        )
        for key_name, field in Frictions.model_fields.items()
    }
    return create_model(name, __base__=Frictions, __module__=__name__, **fields)


LowDemand = _frictions(
    "LowDemand",
    considers_at_retirement=0.10,
    considers_later=0.005,
    considers_after_widowhood=0.025,
    believed_risk=0.5,
    expects_family_help=0.5,
    believes_state_pays=0.50,
    believed_claims_paid=0.8,
    largest_regular_premium=0.05,
    largest_single_premium=0.25,
)
HighDemand = _frictions(
    "HighDemand",
    considers_at_retirement=0.60,
    considers_later=0.05,
    considers_after_widowhood=0.25,
    believed_risk=1.0,
    expects_family_help=0.0,
    believes_state_pays=0.10,
    believed_claims_paid=1.0,
    largest_regular_premium=0.10,
    largest_single_premium=0.60,
)
FULLY_INFORMED = {
    "considers_at_retirement": 1.0,
    "considers_later": 1.0,
    "considers_after_widowhood": 1.0,
    "believed_risk": 1.0,
    "expects_family_help": 0.0,
    "believes_state_pays": 0.0,
    "believed_claims_paid": 1.0,
}


class ChoiceSettings(Frictions):
    """How retirees choose cover, and whether they keep it."""

    rule: Literal["utility", "segment", "none"] | None = key(
        None,
        "",
        "If unset, `run`, `market` and `portfolio` use `utility`, and "
        "`compare`, `sweep` and `validate` use `none`.",
        "setting",
    )
    covers: tuple[Annotated[float, Field(gt=0, le=20)], ...] = key(
        (0.5, 1.0, 2.0), "multiples", "The levels of cover on offer.", min_length=1, max_length=8
    )
    least_risk_aversion: int = key(
        2, "", "γ is spread evenly over the whole numbers from this. 0 is risk-neutral.", ge=0, le=10
    )
    most_risk_aversion: int = key(5, "", "The highest γ.", ge=0, le=10)
    discount_factor: float = key(0.97, "a year", "β: the weight of next year against this.", ge=0.5, le=1.1)
    bequest_motive_share: float = share(
        0.75,
        "Share of single people who care about what they leave. Everyone with a partner does.",
        "Kopczuk and Lupton (2007), for the US",
    )
    bequest_share: float = key(
        0.96,
        "share",
        "φ: of an extra pound in their last year, the part that they would leave to heirs.",
        gt=0,
        le=0.999,
    )
    bequest_threshold: float = key(
        12_400.0,
        "GBP a year",
        "The spending above which they would start to, rising with earnings.",
        "assumption: the Pension Credit guarantee",
        price_year=2026,
        ge=1_000,
        le=1e7,
    )
    unspent_wealth_value: float = share(
        0.5, "It has no effect: people plan their own spending, which `discount_factor` governs.", "setting"
    )
    uses_home_share: float = share(
        0.10, "Share of owners who would borrow against their home, or cede part of it to pay for cover."
    )
    largest_home_loan: float = share(
        0.30, "The share of the home that they would borrow, at `product.loan_rate`."
    )
    floor: float = key(
        238.0,
        "GBP a week",
        "The least living standard, rising with earnings.",
        "the Pension Credit guarantee for 2026-27",
        price_year=2026,
        ge=1,
        le=1e5,
    )
    board_value: float = money(300.0, "GBP a week", "What board and lodging in a chosen care home is worth.")
    council_place_value: float = share(0.85, "The worth of a means-tested place, against a chosen one.")
    knows_own_risk: float = share(
        0.5, "How much of their own extra risk of care people know. 0 ends selection."
    )
    counts_on_state_support: bool = key(
        True, "", "If false, people plan as if councils gave only the floor, once all their wealth is gone."
    )

    immediate_needs_take_up: float = share(
        0.021,
        "Share who buy an immediate-needs annuity, of the entrants to care homes who could afford one.",
        "fitted to the UK's sales of about 1,200 a year (The Actuary, May 2012)",
    )

    lapse_rate: float = share(0.02, "Share of regular payers who stop each year.")
    lapse_rate_after_income_fall: float = share(
        0.10, "The same in the year after a partner dies or enters a care home, when household income falls."
    )

    low: LowDemand = LowDemand()  # type: ignore[valid-type]
    high: HighDemand = HighDemand()  # type: ignore[valid-type]

    @model_validator(mode="after")
    def _risk_aversion_is_in_order(self) -> Self:
        if self.least_risk_aversion > self.most_risk_aversion:
            raise ValueError("least_risk_aversion is above most_risk_aversion")
        return self
