"""A person's money at the year's end."""

import math

from abm.household.home import revalue_home
from abm.household.income import credit_interest
from calibration.arrays import Record
from calibration.compiled import inlined_rule


@inlined_rule
def close_accounts(person: Record, resident: Record, rules: Record, books: Record) -> None:
    credit_interest(person, books)
    revalue_home(person, resident, rules, books)
    if person.savings < 0:
        books.deferred_debt -= person.weight * person.savings
    if rules.lifetime_cap < math.inf:
        person.meter *= rules.meter_uprating
