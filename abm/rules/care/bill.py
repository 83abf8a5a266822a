"""One week's financial assessment: who pays what."""

import math
from typing import NamedTuple

import numpy as np

from abm.rules.care.means_test import (
    capital_limits,
    living_costs,
    means_tested_charge,
    metered,
    night_part_ignored,
    protected_income,
    savings_disregard,
    step_edges,
    steps_above,
)
from abm.rules.care.needs import Needs
from abm.rules.care.weekly_income import weekly_income
from abm.rules.household.home import MOMENT, has_deferred_payment, home_as_capital, home_counts
from abm.rules.insurance.benefits import yearly_benefit
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.jit import jit, jit_inline


class Bill(NamedTuple):
    """Amounts a week, but for capital. It holds while capital is above `below` and at most `above`."""

    person: float
    council: float
    premium: float  # the person's payment above the council's rate
    capital: float
    lower_limit: float
    upper_limit: float
    pension: float  # after tax, with any passed from a partner
    passed_to_partner: float
    attendance_allowance: float
    pension_credit: float
    insurance: float
    assessed_income: float
    tariff: float
    protected: float
    spending: float
    saving: float  # what is left of income after the charge and spending; usually negative
    metered: float
    below: float
    above: float
    home_counts: bool
    above_limit: bool
    capped: bool
    deferred: bool


@jit
def weekly_bill(person: Person, partner: Person, needs: Needs, params: YearParameters) -> Bill:
    counts = home_counts(person, partner, params)
    capital = np.rint((person.savings + counts * home_as_capital(person, params)) * 100) / 100
    lower, upper = capital_limits(person, counts, params)

    stopped = person.weeks_funded > 0 and person.weeks_funded >= params.attendance_allowance_weeks - MOMENT
    allowance = 0.0 if stopped else needs.attendance_allowance
    insurance = yearly_benefit(person, params) / params.weeks
    ignored = insurance * params.insurance_disregard
    pension, passed, (credit, above_guarantee, below, above), usual_income = weekly_income(
        person, partner, capital, allowance, insurance - ignored, params
    )
    assessed_income = usual_income + insurance - ignored - night_part_ignored(person, allowance, params)
    protected = protected_income(person, partner, params)

    capped = person.meter >= params.lifetime_cap
    most = params.maximum_charge_in_care_home if person.care == CARE_HOME else params.maximum_charge_at_home
    owed = min(needs.rate, living_costs(person, params)) if capped else needs.rate
    # Nobody can fund a week that costs more than all they have, however low the limit.
    threshold = max(upper, needs.fee)
    above_limit = capital > threshold
    tariff = gap = 0.0
    if above_limit:
        below = max(below, threshold)
        charge = min(owed, most)
    else:
        protected += above_guarantee * savings_disregard(person, partner, params)
        steps = steps_above(capital, lower, params.tariff_step)
        step_below, step_above = step_edges(steps, lower, params.tariff_step)
        below, above = max(below, step_below), min(above, step_above, threshold)
        tariff = steps * params.tariff_income
        charge = means_tested_charge(assessed_income, tariff, protected, min(owed, most))

    if person.care == CARE_HOME and params.attendance_allowance_weeks < params.weeks:
        # A resident turns down help that is worth less than the Attendance Allowance that it would stop.
        without = means_tested_charge(assessed_income - allowance, tariff, protected, charge)
        if needs.rate + needs.free - (charge if above_limit else without) < needs.attendance_allowance:
            charge = needs.rate + needs.free
    if above_limit and person.council_rate_in != person.care:
        gap = needs.fee - needs.rate
        if charge + gap > most:
            # A care home takes the maximum. At home, it is cheaper still to go through the council.
            gap = max(most - charge, 0.0) if person.care == CARE_HOME else 0.0

    income, paid = usual_income + insurance, charge + gap
    deferred = above_limit and has_deferred_payment(person, counts, params)
    if person.care == CARE_HOME:
        kept = max(protected, deferred * params.deferred_payment_income) + (not above_limit) * ignored
        spending = min(income, kept)
    else:
        kept = protected + (capital > lower) * params.living_standard_kept * max(
            usual_income - protected, 0.0
        )
        # What is left of a benefit, once the usual living standard is kept up, is saved.
        spending = max(
            min(income - paid, usual_income), min(usual_income, kept) + (not above_limit) * ignored
        )
    return Bill(
        person=paid,
        council=needs.rate + needs.free - charge,
        premium=gap,
        capital=capital,
        lower_limit=lower,
        upper_limit=upper,
        pension=pension,
        passed_to_partner=passed,
        attendance_allowance=allowance,
        pension_credit=credit,
        insurance=insurance,
        assessed_income=assessed_income,
        tariff=tariff,
        protected=protected,
        spending=spending,
        saving=income - paid - spending,
        metered=metered(person, needs.rate, paid, params),
        below=below,
        above=above,
        home_counts=counts,
        above_limit=above_limit,
        capped=capped,
        deferred=deferred,
    )


@jit_inline
def is_publicly_funded(person: Person, needs: Needs, bill: Bill) -> bool:
    """Whether a care-home place is funded in a way that stops Attendance Allowance."""
    return bool(person.care == CARE_HOME and (bill.council > 0 or needs.continuing_healthcare))


@jit_inline
def current_bill(person: Person, partner: Person, needs: Needs, params: YearParameters) -> Bill:
    """The week's bill, with Attendance Allowance restored to someone who now pays their own way."""
    bill = weekly_bill(person, partner, needs, params)
    if person.weeks_funded > 0 and not is_publicly_funded(person, needs, bill):
        person.weeks_funded = 0.0
        bill = weekly_bill(person, partner, needs, params)
    return bill


@jit_inline
def weeks_within(level: float, change: float, below: float, above: float) -> float:
    """How many weeks, one at least, open with a level above `below` and at most `above`."""
    if change < -MOMENT and below > -math.inf:
        return float(max(np.ceil((below - level) / change), 1.0))
    if change > MOMENT and above < math.inf:
        return float(max(np.floor((above - level) / change) + 1, 1.0))
    return math.inf
