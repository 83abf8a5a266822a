"""What someone in care has coming in each week."""

from typing import NamedTuple

from abm.rules.care.pension_credit import Credit, pension_credit
from abm.rules.household.income import net_pension, pension_passed
from abm.state.amounts import Amounts
from abm.state.person import Person
from calibration.compiled import inlined_rule


class Income(NamedTuple):
    pension: float  # after tax, with any passed from a partner
    passed_to_partner: float
    credit: Credit
    total: float  # with benefits, but without insurance


@inlined_rule
def weekly_income(
    person: Person, partner: Person, capital: float, allowance: float, insurance: float, rules: Amounts
) -> Income:
    """`capital` is as the council assesses it, and `insurance` is the benefit that means tests count."""
    received = pension_passed(partner, person, rules) if person.partnered else 0.0
    pension = (net_pension(person, rules) + received) / rules.weeks
    passed = pension_passed(person, partner, rules) / rules.weeks
    credit = pension_credit(person, partner, capital, pension + insurance, allowance > 0, rules)
    return Income(pension, passed, credit, pension - passed + allowance + credit.award)
