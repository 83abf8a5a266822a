"""A person's money at the year's end."""

import math

from abm.rules.household.home import fees_owed, revalue_home, write_off_beyond
from abm.rules.household.income import credit_interest
from abm.state.accounts import PublicAccounts
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.jit import jit_inline


@jit_inline
def close_accounts(person: Person, resident: Person, params: YearParameters, public: PublicAccounts) -> None:
    credit_interest(person, public)
    revalue_home(person, resident, params, public)
    if person.savings < 0 or person.care == CARE_HOME:
        write_off_beyond(person, person.home, params, public)
        public.deferred_debt += person.weight * fees_owed(person)
    if params.lifetime_cap < math.inf:
        person.meter *= params.meter_uprating
