"""The life-cycle problem that a scenario describes."""

import math

import numpy as np

from abm.scenario.schema import Scenario
from abm.world.schedule import opening_amount
from calibration.economy.cpi import price_ratio
from calibration.health.kolmogorov import lifetime_transitions
from calibration.health.model import FEMALE, LAST_AGE, MALE, SEXES, HealthModel
from calibration.health.presets import health_model
from calibration.health.scaling import scaled
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.units import WEEKS_A_YEAR
from products.planning.life_cycle.problem import INDEX_VOLATILITY, Circumstances, Problem, paper_problem

# What England's basis takes from the rest of the scenario.
ENGLAND_KEYS = (
    "start_year",
    *(f"health.{name}" for name in ("file", "transitions", "life_table", "life_table_period")),
    *(f"health.{name}_states" for name in ("no_care", "at_home", "care_home", "missing")),
    *(f"health.{name}" for name in ("care_survival_share", "disability_trend")),
    *(
        f"health.{name}_scale"
        for name in ("mortality", "onset", "care_home_entry", "recovery", "improvement")
    ),
    *(f"economy.{name}" for name in ("inflation", "fee_growth", "house_price_growth", "home_volatility")),
    *(f"economy.{name}" for name in ("interest", "savings_interest")),
    *(f"care.{name}" for name in ("residential_market_fee", "nursing_market_fee", "nursing_share")),
    *(f"care.{name}" for name in ("at_home_council_rate", "at_home_market_ratio")),
    *(f"insurer.{name}" for name in ("loading", "expense_rate", "unisex", "female_share")),
    *(f"insurer.pricing.{name}" for name in ("interest", "mortality_scale", "disability_scale")),
    *(f"policy.{name}" for name in ("preset", "amounts", "pension_credit_single", "nhs_nursing_payment")),
)


def life_cycle_problem(scenario: Scenario) -> Problem:
    """The problem on the basis that `optimise.preset` names."""
    settings, insurer = scenario.optimise, scenario.insurer
    if settings.preset == "paper":
        return paper_problem(settings)
    circumstances = _england(scenario).overridden(settings)
    years = np.arange(circumstances.last_age + 1 - settings.age)

    def transitions(model: HealthModel) -> list[Floats]:
        table = model.table(scenario.start_year, len(years))
        return [lifetime_transitions(table[years, sex, settings.age + years]) for sex in (MALE, FEMALE)]

    health, sex = health_model(scenario.health), SEXES.index(settings.sex)
    priced = scaled(health, mortality=insurer.pricing.mortality_scale, onset=insurer.pricing.disability_scale)
    women = insurer.female_share if insurer.unisex else float(sex == FEMALE)
    buyers = tuple(zip((1 - women, women), transitions(priced), strict=True))
    return Problem(settings, circumstances, health, transitions(health)[sex], buyers)


def _england(scenario: Scenario) -> Circumstances:
    """A single self-funder, in the start year's prices."""
    economy, care, insurer = scenario.economy, scenario.care, scenario.insurer
    yearly = WEEKS_A_YEAR * price_ratio(PRICE_YEAR, scenario.start_year, economy.inflation)
    guarantee = max(WEEKS_A_YEAR * opening_amount(scenario, "pension_credit_single"), 1.0)
    nursing = max(
        care.nursing_market_fee * yearly - WEEKS_A_YEAR * opening_amount(scenario, "nhs_nursing_payment"), 0.0
    )
    fee = care.nursing_share * nursing + (1 - care.nursing_share) * care.residential_market_fee * yearly
    floor_care_home = scenario.optimise.floor_care_home or guarantee
    pricing_interest = economy.interest if insurer.pricing.interest is None else insurer.pricing.interest

    def real(rate: float) -> float:
        return (1 + rate) / (1 + economy.inflation) - 1

    return Circumstances(
        pension=guarantee,
        last_age=LAST_AGE,
        least_estate=floor_care_home,
        floor=guarantee,
        floor_care_home=floor_care_home,
        cost_healthy=0.0,
        cost_at_home=care.at_home_council_rate * care.at_home_market_ratio * yearly,
        cost_care_home=max(fee - floor_care_home, 0.0),
        cost_growth=economy.fee_growth,
        interest=real(economy.savings_interest),
        pricing_interest=real(pricing_interest),
        house_growth=math.log1p(real(economy.house_price_growth)),
        house_volatility=math.hypot(INDEX_VOLATILITY, economy.home_volatility),
        annuity_loading=insurer.gross_up - 1,
        cover_loading=insurer.gross_up - 1,
    )
