"""Whether a need at home is met by paid care, which more people take as their own part of its price falls."""

import math

from abm.rules.care.bill import Bill, weekly_bill
from abm.rules.care.means_test import protected_income
from abm.rules.care.needs import Needs, attendance_allowance, care_needs, no_paid_care
from abm.rules.care.weekly_income import weekly_income
from abm.rules.household.traits import has_trait
from abm.state.amounts import Amounts
from abm.state.codes import CARE_HOME, FAMILY_CARE, NO_CARE, TAKES_PAID_CARE
from abm.state.person import Person
from calibration.compiled import inlined_rule, rule
from calibration.draws import FOR_LIFE, uniform


@rule
def care_taken(person: Person, partner: Person, rules: Amounts) -> Needs:
    """The paid care that the person has, which at home may be none."""
    needs = care_needs(person, rules)
    if person.care == CARE_HOME or _takes_paid_care(person, partner, needs, rules):
        return needs
    return no_paid_care(needs.attendance_allowance)


@inlined_rule
def partner_would_care(person: Person, partner: Person, rules: Amounts) -> bool:
    healthy = person.partnered and partner.care == NO_CARE
    return bool(healthy and has_trait(person, FAMILY_CARE, rules.partner_care_share))


@inlined_rule
def _takes_paid_care(person: Person, partner: Person, needs: Needs, rules: Amounts) -> bool:
    at_full_price = 0.0 if partner_would_care(person, partner, rules) else rules.paid_care_share
    reluctance = uniform(person.key, FOR_LIFE, TAKES_PAID_CARE) - at_full_price
    # Most people decide alike at any price up to today's, so there is no need to assess them.
    if reluctance >= max(rules.free_care_response, rules.cap_response):
        return False
    if reluctance < 0 and not rules._incomes_or_fees_reformed:
        return True
    return reluctance < _drawn_out(person, partner, needs, rules)


@inlined_rule
def _drawn_out(person: Person, partner: Person, needs: Needs, rules: Amounts) -> float:
    """The further share who take paid care because others bear some of its price, now or after a cap."""
    price = needs.volume * rules.at_home_market_ratio  # as usual, so that a rise in fees puts people off
    bill = weekly_bill(person, partner, needs, rules)
    if price <= 0:
        return rules.free_care_response
    charged = bill.person - bill.insurance
    # The means test turns lost income into a lower charge, which must not look like a cut in price.
    lost = _income_lost(person, partner, bill, rules) if rules._incomes_or_fees_reformed else 0.0
    own_part = max(charged + lost, 0.0) / price
    after_cap = 0.0
    if bill.metered > 0:
        years_to_cap = (rules.lifetime_cap - person.meter) / (bill.metered * rules.weeks)
        # A cap covers no more than the council's rate, for this share of a spell of random length.
        covered = min(max(charged, 0.0), needs.rate) / price
        after_cap = covered * math.exp(-years_to_cap / rules.expected_years_at_home)
    return rules.free_care_response * (1 - own_part) + rules.cap_response * after_cap


@rule
def _income_lost(person: Person, partner: Person, bill: Bill, rules: Amounts) -> float:
    """A week's, against today's benefits and taxes. A gain is negative."""
    today, counted = rules._unreformed, bill.insurance * (1 - rules.insurance_disregard)
    before = weekly_income(person, partner, bill.capital, attendance_allowance(person, today), counted, today)
    now = bill.pension - bill.passed_to_partner + bill.attendance_allowance + bill.pension_credit
    lost = before.total - now
    if lost > 0 and not before.credit.above_guarantee:
        # A cut in Pension Credit can bring the savings disregard with it.
        lost += bill.protected - protected_income(person, partner, rules)
    return lost
