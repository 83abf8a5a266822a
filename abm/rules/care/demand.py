"""Whether a need at home is met by paid care, which more people take as their own part of its price falls."""

import math

from abm.rules.care.bill import Bill, weekly_bill
from abm.rules.care.means_test import protected_income
from abm.rules.care.needs import Needs, attendance_allowance, care_needs, no_paid_care
from abm.rules.care.weekly_income import weekly_income
from abm.rules.household.traits import has_trait
from abm.state.codes import CARE_HOME, NO_CARE
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.draws import FOR_LIFE, uniform
from calibration.infrastructure.jit import jit, jit_inline


@jit
def care_taken(person: Person, partner: Person, params: YearParameters) -> Needs:
    """The paid care that the person has, which at home may be none."""
    needs = care_needs(person, params)
    if person.care == CARE_HOME or _takes_paid_care(person, partner, needs, params):
        return needs
    return no_paid_care(needs.attendance_allowance)


@jit_inline
def partner_would_care(person: Person, partner: Person, params: YearParameters) -> bool:
    healthy = person.partnered and partner.care == NO_CARE
    return bool(healthy and has_trait(person, streams.PARTNER_CARE, params.partner_care_share))


@jit_inline
def _takes_paid_care(person: Person, partner: Person, needs: Needs, params: YearParameters) -> bool:
    at_full_price = 0.0 if partner_would_care(person, partner, params) else params.paid_care_share
    reluctance = uniform(person.key, FOR_LIFE, streams.TAKES_PAID_CARE) - at_full_price
    # Most people decide alike at any price up to today's, so there is no need to assess them.
    if reluctance >= max(params.free_care_response, params.cap_response):
        return False
    if reluctance < 0 and not params._incomes_or_fees_reformed:
        return True
    return reluctance < _drawn_out(person, partner, needs, params)


@jit_inline
def _drawn_out(person: Person, partner: Person, needs: Needs, params: YearParameters) -> float:
    """The further share who take paid care because others bear some of its price, now or after a cap."""
    price = needs.volume * params.at_home_market_ratio  # as usual, so that a rise in fees puts people off
    bill = weekly_bill(person, partner, needs, params)
    if price <= 0:
        return params.free_care_response
    charged = bill.person - bill.insurance
    # The means test turns lost income into a lower charge, which must not look like a cut in price.
    lost = _income_lost(person, partner, bill, params) if params._incomes_or_fees_reformed else 0.0
    own_part = max(charged + lost, 0.0) / price
    after_cap = 0.0
    if bill.metered > 0:
        years_to_cap = (params.lifetime_cap - person.meter) / (bill.metered * params.weeks)
        # A cap covers no more than the council's rate, for this share of a spell of random length.
        covered = min(max(charged, 0.0), needs.rate) / price
        after_cap = covered * math.exp(-years_to_cap / params.expected_years_at_home)
    return params.free_care_response * (1 - own_part) + params.cap_response * after_cap


@jit
def _income_lost(person: Person, partner: Person, bill: Bill, params: YearParameters) -> float:
    """A week's, against today's benefits and taxes. A gain is negative."""
    today, counted = params._unreformed, bill.insurance * (1 - params.insurance_disregard)
    before = weekly_income(person, partner, bill.capital, attendance_allowance(person, today), counted, today)
    now = bill.pension - bill.passed_to_partner + bill.attendance_allowance + bill.pension_credit
    lost = before.total - now
    if lost > 0 and not before.credit.above_guarantee:
        # A cut in Pension Credit can bring the savings disregard with it.
        lost += bill.protected - protected_income(person, partner, params)
    return lost
