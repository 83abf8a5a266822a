"""A scenario as one record of `Amounts` for each year."""

from functools import partial
from typing import Any

import numpy as np

from abm.scenario.keys.care import CareSettings
from abm.scenario.keys.household import HouseholdSettings
from abm.scenario.prices import to_price_year
from abm.scenario.schema import Scenario
from abm.state.amounts import FEE_LEVELS, FEES, Amounts
from abm.world.claims import Schedule, with_take_up
from abm.world.fees import fees_by_place
from abm.world.schedule import POLICY_FIELDS, Indices, policy_schedule
from calibration.arrays import Floats, Records
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import EconomicPath
from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.health.stays import nursing_chances
from calibration.population.parameters import parameters_in
from calibration.records import dtype_of
from calibration.settings import PRICE_YEAR, key_notes
from calibration.units import WEEKS_A_YEAR
from products.contracts.methods import Method

_KEYS = (*POLICY_FIELDS, *CareSettings._numbers_and_switches(), *HouseholdSettings._numbers_and_switches())
AMOUNTS = dtype_of(Amounts, more=dict.fromkeys(_KEYS, np.float64))


def yearly_rules(scenario: Scenario, path: EconomicPath, policies: int | None = None) -> Records:
    """The `Amounts` for each year of the path, for those who claim. Only the first `policies` apply."""
    return _amounts(scenario, path, _schedules(scenario, path, policies, False)[0])


def claimed_and_not(
    scenario: Scenario, path: EconomicPath, policies: int | None = None, face_values: bool = False
) -> list[Records]:
    """Each year's `Amounts` for those who claim a reform's entitlements, and for those who do not."""
    return [_amounts(scenario, path, each) for each in _schedules(scenario, path, policies, face_values)]


def _schedules(
    scenario: Scenario, path: EconomicPath, policies: int | None, face_values: bool
) -> tuple[Schedule, Schedule]:
    start = scenario.start_year
    schedule_of = partial(policy_schedule, indices=Indices(start, scenario.economy, path, face_values))
    return with_take_up(scenario.policy.timeline(start)[:policies], schedule_of)


def _amounts(scenario: Scenario, path: EconomicPath, policy: dict[str, Floats]) -> Records:
    start, inflation = scenario.start_year, scenario.economy.inflation
    uprating = price_ratio(PRICE_YEAR, start, inflation)
    worked_out = policy | _worked_out(scenario, path)
    rules = np.zeros(len(path.prices) - 1, AMOUNTS)
    for name in set(AMOUNTS.names or ()) - {*FEES, *FEE_LEVELS, "nursing_chances"}:
        values = worked_out[name] if name in worked_out else _key(scenario, name, path.prices * uprating)
        rules[name] = np.broadcast_to(values, len(path.prices))[:-1]
    rules["nursing_chances"] = nursing_chances(scenario.care.nursing_share)
    real_fees = (1 + scenario.economy.fee_growth) ** (start - PRICE_YEAR)
    regional, local = fees_by_place(scenario.care, parameters_in(scenario.population.parameters).councils)
    for name, fees in regional.items():
        rules[name] = np.outer(path.fees[:-1] * uprating * real_fees, fees)
    for name, levels in local.items():
        rules[name] = levels
    return rules


def _key(scenario: Scenario, name: str, prices: Floats) -> Any:
    """The one key of this name. Money rises with `prices`."""
    sections = (
        scenario.care,
        scenario.household,
        scenario.economy,
        scenario.product,
        scenario.insurer,
        scenario.choice,
    )
    (section,) = (section for section in sections if name in type(section).model_fields)
    is_money = key_notes(type(section).model_fields[name])["price_year"]
    return getattr(section, name) * (prices if is_money else 1)


def rules_before_entry(scenario: Scenario, path: EconomicPath) -> Records:
    """What people met before they joined: the policy before any reform, no cap, and steady prices."""
    rules = yearly_rules(scenario, path, policies=1)
    rules["lifetime_cap"] = np.inf
    return at_steady_prices(rules, path)


def at_steady_prices(rules: Records, path: EconomicPath) -> Records:
    """The rules with real rates of interest, so that any one year's amounts can stand for many years."""
    rules, inflation = rules.copy(), path.prices[1:] / path.prices[:-1]
    for name in ("savings_interest", "deferred_payment_interest", "growth_poorer", "growth_richer"):
        rules[name] = (1 + rules[name]) / inflation - 1
    rules["house_growth"] = 1.0
    return rules


def _worked_out(scenario: Scenario, path: EconomicPath) -> dict[str, Any]:
    """The amounts that are not simply a key's value."""
    household, product = scenario.household, scenario.product
    inflation = _growth(path.prices)
    return {
        "year": scenario.start_year + np.arange(len(path.prices)),
        "equity_method": Method.EQUITY_SHARE if product.equity_release == "share" else Method.EQUITY_LOAN,
        "weeks": WEEKS_A_YEAR,
        "prices": path.prices,
        "price_index": path.prices / to_price_year(scenario),
        "earnings": path.earnings,
        "houses": path.houses,
        "house_growth": _growth(path.houses),
        "interest": path.interest,
        "savings_interest": path.savings_interest,
        "growth_poorer": inflation * (1 - household.drawdown_poorer) - 1,
        "growth_richer": inflation * (1 - household.drawdown_richer) - 1,
        "sells_when_it_counts": household.sell_home == "when_it_counts",
        "last_premium_age": product.last_premium_age or LAST_AGE,
        "home_proceeds": scenario.insurer.home_proceeds,
        "youngest_age": max(scenario.insurer.youngest_age, RETIREMENT_AGE),
    }


def _growth(index: Floats) -> Floats:
    return np.append(index[1:] / index[:-1], 1.0)
