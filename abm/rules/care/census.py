"""Counting people in care by who funds or gives it."""

from abm.rules.care.bill import Bill
from abm.rules.care.demand import partner_would_care
from abm.rules.care.needs import Needs
from abm.rules.household.traits import has_trait
from abm.state.accounts import PublicAccounts
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.jit import jit_inline


@jit_inline
def count_in_care(
    person: Person, partner: Person, needs: Needs, bill: Bill, params: YearParameters, public: PublicAccounts
) -> None:
    supported = person.weight * (bill.council > 0)
    if needs.continuing_healthcare:
        public.nhs_funded += person.weight
    elif person.care == CARE_HOME:
        public.supported_in_care_home += supported
        public.self_funding_in_care_home += person.weight - supported
        public.at_cap_in_care_home += person.weight * bill.capped
    elif needs.rate + needs.free > 0:
        public.supported_at_home += supported
        public.self_funding_at_home += person.weight - supported
        public.full_cost_clients_at_home += (person.weight - supported) * (not bill.above_limit)
        public.at_cap_at_home += person.weight * bill.capped
    elif partner_would_care(person, partner, params):
        public.family_care += person.weight
    elif has_trait(person, streams.OTHER_FAMILY, params.other_family_share):
        public.other_family_care += person.weight
    else:
        public.unmet_need += person.weight


@jit_inline
def count_admission(person: Person, bill: Bill, home_will_count: bool, public: PublicAccounts) -> None:
    """Councils' records put help in the weeks before a home counts with self-funding, not long-term care."""
    if person.care == CARE_HOME and bill.council > 0 and not (home_will_count or person.admitted_by_council):
        person.admitted_by_council = True
        public.council_admissions += person.weight
