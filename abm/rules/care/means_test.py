"""The parts of a financial assessment. Amounts are a week's."""

import math

import numpy as np

from abm.rules.household.traits import has_trait, is_charged, partner_at_home
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.jit import jit_inline

_COUPLES_DISREGARD = 1.5  # of a single person's: £8.85 against £5.90 in 2022-23 (Kent County Council)


@jit_inline
def steps_above(capital: float, limit: float, step: float) -> float:
    """How many steps, or parts of one, capital is above a limit."""
    return float(max(np.ceil((capital - limit) / step), 0.0))


@jit_inline
def step_edges(steps: float, limit: float, step: float) -> tuple[float, float]:
    """Capital has this many steps while it is above the first figure and at most the second."""
    return (limit + (steps - 1) * step if steps > 0 else -math.inf), limit + steps * step


@jit_inline
def capital_limits(person: Person, home_counts: bool, params: YearParameters) -> tuple[float, float]:
    no_disregard = person.home_sold_for > 0 or (person.home <= 0 and params.home_limits_for_non_owners)
    if home_counts or (person.care == CARE_HOME and no_disregard):
        return params.lower_capital_limit_with_home, params.upper_capital_limit_with_home
    if person.care == CARE_HOME:
        return params.lower_capital_limit, params.upper_capital_limit
    return params.lower_capital_limit_at_home, params.upper_capital_limit_at_home


@jit_inline
def protected_income(person: Person, partner: Person, params: YearParameters) -> float:
    if person.care == CARE_HOME:
        return params.personal_expenses_allowance
    couple = partner_at_home(person, partner)
    guarantee = params.minimum_income_guarantee_couple if couple else params.minimum_income_guarantee
    expenses = params.housing_costs / (2 if couple else 1) + params.disability_spending
    return guarantee + params.expenses_allowed_at_home * expenses


@jit_inline
def savings_disregard(person: Person, partner: Person, params: YearParameters) -> float:
    """A couple at home have one disregard between them."""
    if person.care == CARE_HOME or not partner_at_home(person, partner):
        return params.savings_disregard
    return params.savings_disregard * _COUPLES_DISREGARD / (2 if is_charged(partner) else 1)


@jit_inline
def night_part_ignored(person: Person, allowance: float, params: YearParameters) -> float:
    """Of Attendance Allowance. A council that arranges no care at night may leave it to pay for that."""
    if person.care == CARE_HOME or not has_trait(
        person, streams.NIGHT_PART, params.night_allowance_disregard
    ):
        return 0.0
    return max(allowance - params.attendance_allowance_lower, 0.0)


@jit_inline
def means_tested_charge(income: float, tariff: float, protected: float, most: float) -> float:
    """income + tariff - protected income, from 0 to `most`."""
    return min(max(income + tariff - protected, 0.0), most)


@jit_inline
def living_costs(person: Person, params: YearParameters) -> float:
    """The part of a fee that a lifetime cap never covers."""
    return params.daily_living_costs if person.care == CARE_HOME else 0.0


@jit_inline
def metered(person: Person, rate: float, own_payment: float, params: YearParameters) -> float:
    """What a week adds towards a lifetime cap."""
    if params.lifetime_cap == math.inf or person.meter >= params.lifetime_cap:
        return 0.0
    counted = rate if params.cap_counts_all else min(own_payment, rate)
    return max(counted - living_costs(person, params), 0.0)
