"""The `[drawdown]` keys."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from calibration.infrastructure.settings import MOST_MONEY, Section, key, share

SLIDES = "Hu (2025)"
LAST_AGE = 110  # death is certain on this birthday
_RATES = "advisers' summaries of the rates at 20 September 2025"
_PRICE_YEAR = 2025
_MOST_COMPARED = 12
_MOST_LIFE_YEARS = 10_000_000

_Share = Annotated[float, Field(ge=0, le=1)]
_Rate = Annotated[float, Field(ge=-0.2, le=0.3)]
_Volatility = Annotated[float, Field(gt=0, le=1)]
_Intensity = Annotated[float, Field(gt=0, le=52)]


def _dollars(default: float, per: str, description: str, source: str) -> float:
    return key(
        default, f"AUD {per}".strip(), description, source, price_year=_PRICE_YEAR, ge=0, le=MOST_MONEY
    )


class MarketSettings(Section):
    """The market in its first and second regimes."""

    drift: tuple[_Rate, _Rate] = key((0.08, 0.04), "a year", "The stock's drift, in cash terms.", SLIDES)
    volatility: tuple[_Volatility, _Volatility] = key((0.2, 0.4), "a year", "The stock's volatility.", SLIDES)
    interest: tuple[_Rate, _Rate] = key((0.04, 0.02), "a year", "The bond's force of interest.", SLIDES)
    leaving: tuple[_Intensity, _Intensity] = key(
        (0.4, 0.3), "a year", "The rate of leaving the regime.", SLIDES
    )


class AgePensionSettings(Section):
    """Australia's Age Pension for a single homeowner. Its amounts and thresholds rise with prices."""

    age: int = key(67, "age", "The age from which it is paid.", SLIDES, ge=50, le=LAST_AGE)
    maximum: float = _dollars(1178.70, "a fortnight", "The full rate; 0 for no pension.", SLIDES)
    free_income: float = _dollars(218.0, "a fortnight", "Income that the income test ignores.", _RATES)
    income_taper: float = share(0.5, "Pension lost for each dollar of income above that.", _RATES)
    deeming_threshold: float = _dollars(
        64_200.0, "", "Assets that are deemed to earn the lower rate.", _RATES
    )
    lower_deeming_rate: float = key(
        0.0075, "a year", "Deemed return up to the threshold.", _RATES, ge=0, le=1
    )
    upper_deeming_rate: float = key(
        0.0275, "a year", "Deemed return above the threshold.", _RATES, ge=0, le=1
    )
    free_assets: float = _dollars(321_500.0, "", "Assets that the assets test ignores.", _RATES)
    assets_taper: float = share(
        0.003, "Pension lost a fortnight for each dollar of assets above that.", _RATES
    )
    counts_death_fund: bool = key(True, "", "Both tests count the death benefit's fund as a financial asset.")


class DrawdownSettings(Section):
    """Drawdown with riders, in Australian dollars. Prices and care costs grow as in `[economy]`."""

    wealth: float = _dollars(379_483.0, "", "Wealth at the start, before the riders are bought.", SLIDES)
    age: int = key(65, "age", "Age at the start, in good health.", SLIDES, ge=50, le=100)
    sex: Literal["female", "male"] = key("female", "", "The retiree's sex.")
    years: int = key(30, "years", "How many years to simulate.", SLIDES, ge=1, le=60)
    lives: int = key(
        10_000, "lives", "Lives simulated, each on its own market path.", "setting", ge=100, le=300_000
    )
    health: Literal["five_state", "england"] = key(
        "five_state", "", "US estimates of the five-state model, or `[health]`.", "Sherris and Wei (2021)"
    )
    care_cost: float = _dollars(50_000.0, "a year", "The cost of care in any disabled state.", SLIDES)

    care_share: float = share(0.1, "The share of wealth offered for care cover.", SLIDES)
    death_share: float = share(0.2, "The share of wealth put in the guaranteed death benefit.", SLIDES)
    target_volatility: float = key(0.2, "a year", "The volatility that the fund aims at.", SLIDES, ge=0, le=1)
    decay: float = key(
        0.94, "a day", "The weight that the variance estimate keeps from the day before.", ge=0, le=1
    )
    valuation_interest: float | None = key(
        None,
        "a year",
        "The force of interest in annuity factors and cover's price; the bond's long-run mean if left out.",
        ge=-0.2,
        le=0.3,
    )

    compare_splits: tuple[tuple[_Share, _Share], ...] = key(
        ((0.0, 0.0), (0.1, 0.0), (0.0, 0.2), (0.2, 0.2)),
        "shares",
        "Other [care_share, death_share] pairs to run on the same paths.",
        "setting",
        max_length=_MOST_COMPARED,
    )
    compare_targets: tuple[_Share, ...] = key(
        (0.1, 0.15, 0.3), "a year", "Other volatility targets to run.", "setting", max_length=_MOST_COMPARED
    )
    compare_mixes: tuple[_Share, ...] = key(
        (0.7,), "shares", "Fixed shares in the stock to run.", "setting", max_length=_MOST_COMPARED
    )

    market: MarketSettings = MarketSettings()
    pension: AgePensionSettings = AgePensionSettings()

    @field_validator("compare_targets", "compare_mixes", mode="before")
    @classmethod
    def _one_number_is_a_list(cls, value: object) -> object:
        return (value,) if type(value) in (int, float) else value

    @model_validator(mode="after")
    def _riders_fit_within_wealth(self) -> Self:
        for care, death in ((self.care_share, self.death_share), *self.compare_splits):
            if care + death > 1 + 1e-12:
                raise ValueError(
                    f"the riders take {100 * (care + death):g}% of wealth ({100 * care:g}% for care and "
                    f"{100 * death:g}% for the death benefit), and can take at most 100%"
                )
        return self

    @model_validator(mode="after")
    def _run_is_within_limits(self) -> Self:
        if self.age + self.years > LAST_AGE:
            raise ValueError(
                f"from age {self.age}, years can be at most {LAST_AGE - self.age} (got {self.years})"
            )
        if self.lives * self.years > _MOST_LIFE_YEARS:
            raise ValueError(f"lives times years can be at most {_MOST_LIFE_YEARS:,}")
        return self
