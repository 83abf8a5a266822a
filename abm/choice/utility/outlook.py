"""The future as people see it: the rules now in force, carried forward in the central economy."""

import numpy as np
from numpy.typing import ArrayLike

from abm.scenario.keys.choice import ChoiceSettings
from abm.scenario.policy.rules import MONEY_KEYS
from abm.state.parameters import FEE_LEVELS, FEES
from abm.world.parameters import yearly_params
from abm.world.world import World
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import central_path
from calibration.health.classes import PRIVATE_LEVELS
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.settings import PRICE_YEAR

_YEARS_AHEAD = 100  # beyond the run: the wait for the next cohort with a table, and then its life
# No plan depends on these, so scenarios that differ only in them share their tables.
_UNPLANNED = (
    "price_index", "premium_tax_relief", "default_enrolment", "opt_out_share", "largest_regular_premium",
    "largest_single_premium", "largest_equity_share", "lapse_rate", "lapse_rate_after_income_fall",
    "expense_rate", "initial_expense", "yearly_expense", "claims_expense", "home_proceeds", "equity_method",
    "deferred_payment_take_up", *FEE_LEVELS, "_unreformed", "_incomes_or_fees_reformed",
)  # fmt: skip


class Outlook:
    """What people with these preferences and beliefs expect, once the first `policies` of the scenario's
    timeline are in force. Years count from the run's first, and real money is in its pounds."""

    def __init__(self, world: World, choice: ChoiceSettings, policies: int) -> None:
        self.scenario, self.choice, self.health = world.scenario, choice, world.lives.health
        economy = self.scenario.economy
        self.uprating = price_ratio(PRICE_YEAR, self.scenario.start_year, economy.inflation)
        self.oldest = max(self.scenario.insurer.oldest_age - RETIREMENT_AGE, 0)
        known = world.lives.classes.private_risk[:PRIVATE_LEVELS] ** choice.knows_own_risk
        self.onsets = choice.believed_risk * known / known.mean()  # believed, at each level of private risk
        self.params = self._planned_params(world.years + _YEARS_AHEAD, policies)

    def earnings(self, years: ArrayLike) -> Floats:
        """In real terms."""
        return np.asarray((1 + self.scenario.economy.earnings_growth) ** np.asarray(years, float))

    def _planned_params(self, years: int, policies: int) -> Records:
        scenario = self.scenario.changed({"care.regional_fee_power": 0.0})
        path, timeline = central_path(scenario.economy, years), scenario.policy.timeline(scenario.start_year)
        params = yearly_params(scenario, path, 1)
        for count in range(2, policies + 1):
            first = timeline[count - 1][0] - scenario.start_year
            params = _as_if_always(yearly_params(scenario, path, count), params, first)
        for name in FEES:
            params[name] = params[name].mean(axis=1, keepdims=True)
        for name in _UNPLANNED:
            params[name] = 1.0 if name == "price_index" else 0.0
        params["night_allowance_disregard"] = np.rint(params["night_allowance_disregard"])
        if not self.choice.counts_on_state_support:
            _withdraw_support(params, self.choice.floor * self.uprating * params["earnings"])
        return params


def _as_if_always(reformed: Records, before: Records, first: int) -> Records:
    """With what a reform changes carried back before it began, since an older cohort's table stands in part
    for people who are younger now."""
    start, reformed[:first] = reformed[first], before[:first]
    for name in set(reformed.dtype.names or ()) - set(_UNPLANNED):
        if np.any(start[name] != before[first][name]):
            deflated = reformed["prices"][:first] / start["prices"] if name in MONEY_KEYS else 1
            reformed[name][:first] = start[name] * deflated
    return reformed


def _withdraw_support(params: Records, floor: Floats) -> None:
    for name in params.dtype.names or ():
        if "capital_limit" in name:
            params[name] = 0.0
    for name in (
        "state_share", "savings_disregard",
        "free_care_at_home", "personal_care_payment", "council_nursing_payment", "home_disregard_weeks",
        "home_disregard_for_partner", "partner_pension_share", "disability_spending", "housing_costs",
    ):  # fmt: skip
        params[name] = 0.0
    for name in ("lifetime_cap", "maximum_charge_at_home", "maximum_charge_in_care_home"):
        params[name] = np.inf
    params["home_counts_at_home"] = params["home_counts_in_care_home"] = True
    params["minimum_income_guarantee"] = params["minimum_income_guarantee_couple"] = floor
