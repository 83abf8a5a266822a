"""A scenario as one record of cash amounts and rates for each year, which is all that compiled rules read."""

from typing import Any

import numpy as np

from abm.care.fees import FEES, regional_fees
from abm.policy.rules import PolicyRules
from abm.policy.schedule import POLICY_FIELDS, Indices, policy_schedule
from abm.scenario.schema import Scenario
from calibration.arrays import Floats, Records
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import EconomicPath
from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.population.records import REGIONS
from calibration.settings import PRICE_YEAR
from products.contracts.methods import Method

WEEKS_A_YEAR = 365.25 / 7

# Keys that the rules read as they stand, by section.
_COPIED = {
    "care": (
        "nursing_share", "continuing_healthcare_share", "at_home_market_ratio", "at_home_spread",
        "attendance_allowance_take_up", "higher_rate_at_home",
    ),
    "household": (
        "saving_rate", "living_standard_kept", "survivor_pension_share", "selling_cost", "selling_weeks",
        "deferred_payment_take_up", "qualifying_relative_share", "widowed_share", "descendants_share",
    ),
    "choice": ("lapse_rate", "lapse_rate_after_income_fall", "largest_regular_premium",
    "largest_single_premium"),
    "product": ("premiums_per_year", "loan_rate"),
    "insurer": ("expense_rate", "oldest_age", "largest_equity_share"),
    "economy": ("home_volatility",),
}  # fmt: skip
_DERIVED = (
    "weeks", "prices", "earnings", "houses", "house_growth", "interest", "savings_interest", "growth_poorer",
    "growth_richer", "disability_spending", "housing_costs", "partner_care_share", "sells_when_it_counts",
    "benefit_at_home", "benefit_care_home", "last_premium_age", "youngest_age",
)  # fmt: skip

RULES = np.dtype(
    [("year", np.int64), ("equity_method", np.int64)]
    + [(name, np.float64) for name in (*_DERIVED, *POLICY_FIELDS, *sum(_COPIED.values(), ()))]
    + [(name, np.float64, len(REGIONS)) for name in FEES]
)


def yearly_rules(
    scenario: Scenario, path: EconomicPath, timeline: list[tuple[int, PolicyRules]] | None = None
) -> Records:
    """The `RULES` for each year of the path. `timeline` replaces the scenario's own policies."""
    start, inflation = scenario.start_year, scenario.economy.inflation
    policy = policy_schedule(timeline or scenario.policy.timeline(start), Indices(start, inflation, path))
    uprating = price_ratio(PRICE_YEAR, start, inflation)
    rules = np.zeros(len(path.prices) - 1, RULES)
    for name, values in (policy | _derived(scenario, path, policy, uprating)).items():
        rules[name] = np.broadcast_to(values, len(path.prices))[:-1]
    for section, names in _COPIED.items():
        for name in names:
            rules[name] = scenario.get(f"{section}.{name}")
    real_fees = (1 + scenario.economy.fee_growth) ** (start - PRICE_YEAR)
    for name, fees in regional_fees(scenario.care).items():
        rules[name] = np.outer(path.fees[:-1] * uprating * real_fees, fees)
    return rules


def rules_before_entry(scenario: Scenario, path: EconomicPath) -> Records:
    """What people met before they joined: the policy before any reform, no cap, and steady prices."""
    rules = yearly_rules(scenario, path, scenario.policy.timeline(scenario.start_year)[:1])
    rules["lifetime_cap"] = np.inf
    return at_steady_prices(rules, path)


def at_steady_prices(rules: Records, path: EconomicPath) -> Records:
    """The rules with real rates of interest, so that any one year's amounts can stand for many years."""
    rules, inflation = rules.copy(), path.prices[1:] / path.prices[:-1]
    for name in ("savings_interest", "deferred_payment_interest", "growth_poorer", "growth_richer"):
        rules[name] = (1 + rules[name]) / inflation - 1
    rules["house_growth"] = 1.0
    return rules


def _derived(
    scenario: Scenario, path: EconomicPath, policy: dict[str, Floats], uprating: float
) -> dict[str, Any]:
    care, household, product = scenario.care, scenario.household, scenario.product
    money, inflation = path.prices * uprating, _growth(path.prices)
    unmet = (1 - care.free_care_response * policy["free_care_at_home"]) * (
        1 - care.cap_response * np.isfinite(policy["lifetime_cap"])
    )
    return {
        "year": scenario.start_year + np.arange(len(path.prices)),
        "equity_method": Method.EQUITY_SHARE if product.equity_release == "share" else Method.EQUITY_LOAN,
        "weeks": WEEKS_A_YEAR,
        "prices": path.prices,
        "earnings": path.earnings,
        "houses": path.houses,
        "house_growth": _growth(path.houses),
        "interest": path.interest,
        "savings_interest": path.savings_interest,
        "growth_poorer": inflation * (1 - household.drawdown_poorer) - 1,
        "growth_richer": inflation * (1 - household.drawdown_richer) - 1,
        "disability_spending": care.disability_spending * money,
        "housing_costs": care.housing_costs * money,
        "partner_care_share": care.partner_care_share * unmet,
        "sells_when_it_counts": household.sell_home == "when_it_counts",
        "benefit_at_home": product.benefit_at_home * money,
        "benefit_care_home": product.benefit_care_home * money,
        "last_premium_age": product.last_premium_age or LAST_AGE,
        "youngest_age": max(scenario.insurer.youngest_age, RETIREMENT_AGE),
    }


def _growth(index: Floats) -> Floats:
    return np.append(index[1:] / index[:-1], 1.0)
