"""A scenario as one record of `YearParameters` for each year."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from abm.scenario.keys.care import CareSettings
from abm.scenario.keys.household import HouseholdSettings
from abm.scenario.policy.rules import FOR_EVERYONE, PolicyRules
from abm.scenario.policy.steps import Period
from abm.scenario.prices import price_index
from abm.scenario.schema import Scenario
from abm.state.parameters import YearParameters
from abm.world.fees import scenario_fees
from abm.world.schedule import POLICY_FIELDS, Indices, policy_schedule
from abm.world.take_up import schedules_by_band
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import EconomicPath
from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.health.stays import nursing_chances
from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.records import Record, dtype_of
from calibration.infrastructure.settings import PRICE_YEAR, key_notes
from calibration.units import WEEKS_A_YEAR
from products.contracts.methods import Method

_KEYS = (*POLICY_FIELDS, *CareSettings._numbers_and_switches(), *HouseholdSettings._numbers_and_switches())
_FIELDS = dtype_of(YearParameters, more=dict.fromkeys(_KEYS, np.float64))
_NUMBERS = [name for name in _FIELDS.names or () if not _FIELDS[name].shape]
YEAR_PARAMETERS = dtype_of(
    YearParameters,
    more=dict.fromkeys(_KEYS, np.float64)
    | {"_unreformed": dtype_of(Record, {name: _FIELDS[name] for name in _NUMBERS})},
)
_SET_INCOMES_AND_FEES = (*FOR_EVERYONE, "partner_pension_share")


def yearly_params(scenario: Scenario, path: EconomicPath, policies: int | None = None) -> Records:
    """The parameters of each year of the path, for those who claim. Only the first `policies` apply."""
    params: Records = params_by_band(scenario, path, policies)[0]
    return params


def params_by_band(
    scenario: Scenario, path: EconomicPath, policies: int | None = None, face_values: bool = False
) -> Records:
    """`YearParameters` by `[band, year]`, where a band is the households who claim the same reforms."""
    start, policy = scenario.start_year, scenario.policy
    indices = Indices(start, scenario.economy, path, face_values)
    schedules = schedules_by_band(policy, policy._steps(start)[:policies], indices)
    england = policy_schedule([Period(start, PolicyRules())], indices)
    bands = np.tile(_outside_policy(scenario, path, schedules[0]), (len(schedules), 1))
    for params, schedule in zip(bands, schedules, strict=True):
        for name, values in schedule.items():
            params[name] = values[:-1]
    # Progress towards a cap ends with the cap.
    bands["meter_uprating"][:, :-1] *= np.isfinite(bands["lifetime_cap"][:, 1:]).any(axis=0) | np.isinf(
        bands["lifetime_cap"][:, :-1]
    )
    for name in _NUMBERS:
        bands["_unreformed"][name] = england[name][:-1] if name in _SET_INCOMES_AND_FEES else bands[name]
    bands["_incomes_or_fees_reformed"] = np.any(
        [bands[name] != bands["_unreformed"][name] for name in _SET_INCOMES_AND_FEES], axis=0
    )
    return bands


def _outside_policy(scenario: Scenario, path: EconomicPath, policy: Iterable[str]) -> Records:
    """Each year's `YearParameters`, with the `policy` fields left blank."""
    start, inflation = scenario.start_year, scenario.economy.inflation
    uprating = price_ratio(PRICE_YEAR, start, inflation)
    worked_out = _worked_out(scenario, path)
    params = np.zeros(len(path.prices) - 1, YEAR_PARAMETERS)
    for name in set(_NUMBERS) - {*policy, "_incomes_or_fees_reformed"}:
        values = worked_out[name] if name in worked_out else _key(scenario, name, path.prices * uprating)
        params[name] = np.broadcast_to(values, len(path.prices))[:-1]
    params["nursing_chances"] = nursing_chances(scenario.care.nursing_share)
    real_fees = (1 + scenario.economy.fee_growth) ** (start - PRICE_YEAR)
    regional, local = scenario_fees(scenario)
    for name, fees in regional.items():
        params[name] = np.outer(path.fees[:-1] * uprating * real_fees, fees)
    for name, levels in local.items():
        params[name] = levels
    return params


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


def params_before_entry(scenario: Scenario, path: EconomicPath) -> Records:
    """What people met before they joined, `[band, year]`: the opening policy, no cap, and steady prices."""
    params = params_by_band(scenario, path, policies=1)
    params["lifetime_cap"] = np.inf
    return at_steady_prices(params, path)


def at_steady_prices(params: Records, path: EconomicPath) -> Records:
    """The rules with real rates of interest, so that any one year's amounts can stand for many years."""
    params, inflation = params.copy(), path.prices[1:] / path.prices[:-1]
    for name in (
        "savings_interest",
        "deferred_payment_interest",
        "_cost_of_lending",
        "growth_poorer",
        "growth_richer",
    ):
        params[name] = (1 + params[name]) / inflation - 1
    params["house_growth"] = 1.0
    return params


def _worked_out(scenario: Scenario, path: EconomicPath) -> dict[str, Any]:
    """The amounts that are not simply a key's value."""
    household, product = scenario.household, scenario.product
    inflation = _growth(path.prices)
    return {
        "year": scenario.start_year + np.arange(len(path.prices)),
        "equity_method": Method.EQUITY_SHARE if product.equity_release == "share" else Method.EQUITY_LOAN,
        "weeks": WEEKS_A_YEAR,
        "prices": path.prices,
        "price_index": price_index(scenario, path),
        "earnings": path.earnings,
        "houses": path.houses,
        "house_growth": _growth(path.houses),
        "interest": path.interest,
        "savings_interest": path.savings_interest,
        "_cost_of_lending": PolicyRules().deferred_payment_interest,
        "growth_poorer": inflation * (1 - household.drawdown_poorer) - 1,
        "growth_richer": inflation * (1 - household.drawdown_richer) - 1,
        "sells_when_it_counts": household.sell_home == "when_it_counts",
        "last_premium_age": product.last_premium_age or LAST_AGE,
        "home_proceeds": scenario.insurer.home_proceeds,
        "youngest_age": max(scenario.insurer.youngest_age, RETIREMENT_AGE),
    }


def _growth(index: Floats) -> Floats:
    return np.append(index[1:] / index[:-1], 1.0)
