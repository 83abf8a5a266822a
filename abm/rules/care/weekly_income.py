"""What someone in care has coming in each week."""

from typing import NamedTuple

from abm.rules.care.pension_credit import Credit, pension_credit
from abm.rules.household.income import net_pension, pension_passed
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.jit import jit_inline


class Income(NamedTuple):
    pension: float  # after tax, with any passed from a partner
    passed_to_partner: float
    credit: Credit
    total: float  # with benefits, but without insurance


@jit_inline
def weekly_income(
    person: Person,
    partner: Person,
    capital: float,
    allowance: float,
    insurance: float,
    params: YearParameters,
) -> Income:
    """`capital` is as the council assesses it, and `insurance` is the benefit that means tests count."""
    received = pension_passed(partner, person, params) if person.partnered else 0.0
    pension = (net_pension(person, params) + received) / params.weeks
    passed = pension_passed(person, partner, params) / params.weeks
    credit = pension_credit(person, partner, capital, pension + insurance, allowance > 0, params)
    return Income(pension, passed, credit, pension - passed + allowance + credit.award)
