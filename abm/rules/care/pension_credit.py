"""The Pension Credit guarantee."""

import math
from typing import NamedTuple

import numpy as np

from abm.rules.care.means_test import step_edges, steps_above
from abm.rules.care.needs import attendance_allowance
from abm.rules.household.home import home_as_capital, home_counts, home_equity, is_occupied
from abm.rules.household.income import net_pension
from abm.rules.household.traits import is_charged, partner_at_home
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.jit import jit_inline

_HOME_VALUATION = 0.9  # DWP allows 10% for the costs of a sale


class Credit(NamedTuple):
    """It holds while the person's assessed capital is above `below` and at most `above`."""

    award: float  # a week
    above_guarantee: bool  # whether income is, with that deemed from capital
    below: float
    above: float


@jit_inline
def pension_credit(
    person: Person, partner: Person, capital: float, income: float, disabled: bool, params: YearParameters
) -> Credit:
    """`income` is the person's own. A couple at home claim together, and each has half of the award."""
    # What this counts beyond the council's assessment.
    other_capital = _home_counted(person, partner, params)
    if home_counts(person, partner, params):
        other_capital -= home_as_capital(person, params)
    if person.care != CARE_HOME and partner_at_home(person, partner):
        heads, guarantee = 2, params.pension_credit_couple
        additions = 2 * (disabled and is_charged(partner) and attendance_allowance(partner, params) > 0)
        income += net_pension(partner, params) / params.weeks
        other_capital += max(partner.savings, 0.0)
    else:
        heads, guarantee, additions = 1, params.pension_credit_single, int(disabled)
    if person.care != CARE_HOME and person.with_others:
        additions = 0
    shortfall = guarantee + additions * params.severe_disability_addition - income
    if shortfall <= 0:
        return Credit(0.0, True, -math.inf, math.inf)
    limit, step = params.pension_credit_capital - other_capital, params.pension_credit_capital_step
    deemed = steps_above(capital, limit, step)
    if deemed > shortfall:
        return Credit(0.0, True, step_edges(np.floor(shortfall) + 1, limit, step)[0], math.inf)
    below, above = step_edges(deemed, limit, step)
    return Credit((shortfall - deemed) / heads, income + deemed > guarantee, below, above)


@jit_inline
def _home_counted(person: Person, partner: Person, params: YearParameters) -> float:
    """A resident's home counts at once, unless it is lived in or for sale, whatever the council does."""
    if person.care != CARE_HOME or person.weeks_to_sale < math.inf or is_occupied(person, partner, params):
        return 0.0
    return home_equity(person, _HOME_VALUATION)
