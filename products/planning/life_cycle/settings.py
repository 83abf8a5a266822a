"""The `[optimise]` keys."""

import math
from typing import Literal, Self

from pydantic import model_validator

from calibration.infrastructure.settings import ASSUMPTION, MOST_MONEY, Section, key

PAPER = "Xu, Alonso-García, Shao and Sherris (2018)"
_BY_PRESET = f"{PAPER}, or the scenario for England"
_MONEY = "USD for the paper, GBP for England; start-year prices"
_LARGEST_LOG_WEIGHT = 15.0


def _amount(description: str, least: float = 0.0, source: str = _BY_PRESET) -> float | None:
    return key(None, _MONEY, description, source, ge=least, le=MOST_MONEY)


def _real_rate(description: str) -> float | None:
    return key(None, "a year, above prices", description, _BY_PRESET, ge=-0.2, le=0.3)


def _loading(product: str) -> float | None:
    description = (
        f"Added to the fair price of {product}. Paper: 0. England: the insurer's loading and expenses."
    )
    return key(None, "share", description, _BY_PRESET, ge=-0.9, le=10)


class LifeCycleSettings(Section):
    """The life-cycle problem. A key that is left out takes its value from the preset."""

    preset: Literal["paper", "england"] = key(
        "paper", "", "The paper's US basis, or the scenario's health, fees and economy.", "setting"
    )
    liquid: float = key(220_000.0, _MONEY, "Liquid wealth at the start.", PAPER, ge=0, le=MOST_MONEY)
    house: float = key(280_000.0, _MONEY, "The house's value at the start.", PAPER, ge=0, le=MOST_MONEY)
    pension: float | None = _amount(
        "Yearly income for life. Paper: 0. England: the Pension Credit guarantee."
    )
    age: int = key(65, "age", "Age at the start, in good health.", PAPER, ge=50, le=95)
    last_age: int | None = key(
        None, "age", "The last year of age lived. Paper: 100. England: 115.", _BY_PRESET, ge=96, le=115
    )
    sex: Literal["female", "male"] = key("female", "", "The paper's health model is of women only.", PAPER)

    risk_aversion: float = key(5.0, "", "Relative risk aversion, γ.", PAPER, ge=0, le=25)
    elasticity: float = key(0.5, "", "Elasticity of intertemporal substitution, ψ.", PAPER, ge=0.04, le=10)
    discount_factor: float = key(0.96, "a year", "The weight on the future, β.", PAPER, ge=0.01, lt=1)
    bequest: float = key(2.0, "", "Strength of the bequest motive, b.", PAPER, ge=0, le=100)
    least_estate: float | None = _amount(
        "A smaller estate is valued as this much, ε. Paper: 5,640. England: the floor in a care home.",
        1,
        ASSUMPTION,
    )
    floor: float | None = _amount(
        "The state tops up yearly consumption to this. Paper: 4,630. England: the Pension Credit guarantee.",
        1,
    )
    floor_care_home: float | None = _amount(
        "The floor in a care home. Paper: 5,640. England: the Pension Credit guarantee.", 1
    )

    cost_healthy: float | None = _amount(
        "Yearly health costs when needing no care. Paper: 1,000. England: 0."
    )
    cost_at_home: float | None = _amount(
        "Yearly cost of care at home (mild disability). Paper: 10,000. England: the scenario's fee."
    )
    cost_care_home: float | None = _amount(
        "Yearly cost of a care home (severe disability), beyond consumption. Paper: 50,000. "
        "England: the self-funder's fee less the floor, since the fee includes board and lodging."
    )
    cost_growth: float | None = _real_rate("Growth of those costs. Paper: 0.019. England: that of fees.")
    interest: float | None = _real_rate("Return on savings. Paper: 0.025. England: the economy's.")
    pricing_interest: float | None = _real_rate(
        "Interest in prices. Paper: the return on savings. England: the insurer's return."
    )
    house_growth: float | None = _real_rate(
        "Mean log return on the house. Paper: 0.0034. England: the economy's."
    )
    house_volatility: float | None = key(
        None,
        "a year",
        "Standard deviation of the house's log return. Paper: 0.035. "
        "England: that, combined with one home's volatility about the index.",
        _BY_PRESET,
        ge=0,
        le=0.3,
    )
    annuity_loading: float | None = _loading("the annuity")
    cover_loading: float | None = _loading("care cover")
    cover_at_home: bool = key(
        False, "", "Cover pays its share of care at home as well as a care home.", PAPER
    )

    wealth_points: int = key(
        300, "points", "The size of the solver's grid of savings.", "setting", ge=50, le=3000
    )
    lives: int = key(10_000, "lives", "Lives simulated for the paths.", "setting", ge=100, le=200_000)

    @model_validator(mode="after")
    def _utility_is_defined(self) -> Self:
        gamma, rho = self.risk_aversion, 1 / self.elasticity
        if is_one(gamma):
            return self
        if self.bequest == 0:
            if is_one(rho) or (gamma - 1) * (rho - 1) < 0:
                raise ValueError(
                    "with a bequest of 0, utility is defined only if risk_aversion and 1/elasticity "
                    "are both above 1 or both below it"
                )
        elif abs(math.log(self.bequest) * gamma / (1 - gamma)) > _LARGEST_LOG_WEIGHT:
            raise ValueError(
                f"a bequest of {self.bequest:g} with a risk_aversion of {gamma:g} scales the estate by "
                "b^(γ/(1 - γ)), which swamps all else. Set either key to exactly 1"
            )
        return self

    @model_validator(mode="after")
    def _health_model_has_the_sex(self) -> Self:
        if self.preset == "paper" and self.sex == "male":
            raise ValueError('the paper\'s health model is of women only; a man needs preset = "england"')
        return self


def is_one(curvature: float) -> bool:
    """Whether a power is near enough to 1 that its logarithmic limit is the more accurate."""
    return abs(curvature - 1) < 1e-6
