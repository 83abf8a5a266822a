"""A person's money at the year's end."""

import math

from abm.rules.household.home import fees_owed, revalue_home, write_off_beyond
from abm.rules.household.income import credit_interest
from abm.state.amounts import Amounts
from abm.state.books import Books
from abm.state.codes import CARE_HOME
from abm.state.person import Person
from calibration.compiled import inlined_rule


@inlined_rule
def close_accounts(person: Person, resident: Person, rules: Amounts, books: Books) -> None:
    credit_interest(person, books)
    revalue_home(person, resident, rules, books)
    if person.savings < 0 or person.care == CARE_HOME:
        write_off_beyond(person, person.home, rules, books)
        books.deferred_debt += person.weight * fees_owed(person)
    if rules.lifetime_cap < math.inf:
        person.meter *= rules.meter_uprating
