"""A policy as cash amounts, year by year."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from abm.scenario.policy.amount import Amount
from abm.scenario.policy.rules import LIMIT_SETTINGS, MONEY_KEYS, PolicyRules
from abm.scenario.policy.steps import Period
from abm.scenario.schema import Scenario
from calibration.economy.cpi import price_ratio
from calibration.economy.earnings import earnings_ratio
from calibration.economy.paths import EconomicPath, central_path
from calibration.economy.settings import EconomySettings
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.settings import PRICE_YEAR

Schedule: TypeAlias = dict[str, Floats]

_PLAIN_KEYS = PolicyRules._numbers_and_switches()
POLICY_FIELDS = (*MONEY_KEYS, *_PLAIN_KEYS, "cap_counts_all", "council_rate_share", "meter_uprating")


class Indices(NamedTuple):
    """What amounts are uprated by. With `face_values`, every amount starts as it is written."""

    start_year: int
    economy: EconomySettings
    path: EconomicPath
    face_values: bool = False

    def of(self, amount: Amount | None) -> Floats:
        """Its index in each year of the path, which is 1 in its price year."""
        if amount is None or amount.uprating == "frozen":
            return np.ones_like(self.path.prices)
        dated = amount.price_year
        last_frozen = max((amount.frozen_until or 0) - 1, dated)

        def since_dated(year: int) -> float:
            if year <= dated:
                return self._level(amount, year) / self._level(amount, dated)
            return self._level(amount, max(year, last_frozen)) / self._level(amount, last_frozen)

        return np.array([since_dated(self.start_year + year) for year in range(len(self.path.prices))])

    def cash(self, amount: Amount, first: int, as_announced: bool) -> Floats:
        """An amount in each year, given that it starts in the year numbered `first`."""
        index = self.of(amount)
        if self.face_values or (as_announced and not amount.always_uprated):
            return np.asarray(amount.value * index / index[first])
        if amount.uprating == "frozen":
            # A freeze holds the amount from the day it starts, at that day's prices.
            dated = amount.price_year - self.start_year
            starts = self.start_year + (max(first, dated) if dated < len(index) else first)
            index = index * self._level(amount, starts) / self._level(amount, amount.price_year)
        return amount.value * index

    def _level(self, amount: Amount, year: int) -> float:
        index = self.path.earnings if amount.uprating == "earnings" else self.path.prices
        if 0 <= year - self.start_year < len(index):
            return float(index[year - self.start_year])
        # Today's amounts reach another first year by prices, as the opening population's pensions do.
        if amount.uprating == "earnings" and amount.price_year != PRICE_YEAR:
            return earnings_ratio(self.start_year, year, self.economy)
        return price_ratio(self.start_year, year, self.economy.inflation)


def opening_amount(scenario: Scenario, name: str) -> float:
    """A policy amount in cash in the first year, before any reform; 0 if it does not apply."""
    amount, economy = scenario.policy.amount(name), scenario.economy
    indices = Indices(scenario.start_year, economy, central_path(economy, 1))
    return float(indices.cash(amount, 0, scenario.policy.amounts == "as_announced")[0]) if amount else 0.0


def policy_schedule(periods: Sequence[Period], indices: Indices) -> Schedule:
    """Each of `POLICY_FIELDS` in each year of the path. An absent cap or maximum is infinite."""
    years = len(indices.path.prices)
    periods = [period for period in periods if period.year - indices.start_year < years]
    schedule: Schedule = {name: np.zeros(years) for name in POLICY_FIELDS}
    schedule |= {name: _in_cash(name, periods, indices) for name in MONEY_KEYS}
    for from_year, rules, _ in periods:
        first = from_year - indices.start_year
        for name in _PLAIN_KEYS:
            schedule[name][first:] = getattr(rules, name)
        schedule["cap_counts_all"][first:] = rules.cap_counts == "all"
        schedule["council_rate_share"][first:] = rules._council_rate_share
        # Progress towards the cap is uprated with the cap, so that it keeps its share of it.
        index = indices.of(rules.amount("lifetime_cap"))
        schedule["meter_uprating"][first:] = np.maximum(np.append(index[1:] / index[:-1], 1.0), 1.0)[first:]
    _complete_limits(schedule)
    schedule["daily_living_costs"][np.isinf(schedule["daily_living_costs"])] = 0.0
    return schedule


def _in_cash(name: str, periods: Sequence[Period], indices: Indices) -> Floats:
    cash, paths = np.zeros(len(indices.path.prices)), dict[Amount | None, Floats]()
    earlier, applied = None, False
    for place, (year, rules, keys_set) in enumerate(periods):
        first, amount = year - indices.start_year, rules._declared(name)
        if name in keys_set and (amount != earlier or not applied):  # it starts afresh
            paths.pop(amount, None)
            earlier = earlier if applied else None
        if amount is None:
            paths[amount] = np.full(len(cash), math.inf)
        elif earlier and earlier != amount and _same_sum(earlier, amount):
            # Only the rule has changed, so it goes on from the cash amount reached.
            index = indices.of(amount)
            paths[amount] = paths[earlier][first] * index / index[first]
        elif amount not in paths:  # one that a new preset gives back is where it would have been
            paths[amount] = indices.cash(amount, first, not place and rules.amounts == "as_announced")
        earlier, applied = amount, rules.amount(name) is not None
        cash[first:] = paths[amount][first:] if applied else math.inf
    return cash


def _same_sum(one: Amount, other: Amount) -> bool:
    return (one.value, one.price_year) == (other.value, other.price_year)


def _complete_limits(schedule: Schedule) -> None:
    for setting in reversed(LIMIT_SETTINGS):
        lower, upper = (
            np.where(np.isinf(schedule[general + setting]), schedule[general], schedule[general + setting])
            for general in ("lower_capital_limit", "upper_capital_limit")
        )
        # Limits with different uprating rules can meet in time.
        schedule["lower_capital_limit" + setting] = np.minimum(lower, upper)
        schedule["upper_capital_limit" + setting] = upper
