"""Counting people in care by who funds or gives it."""

from abm.rules.care.bill import Bill
from abm.rules.care.demand import partner_would_care
from abm.rules.care.needs import Needs
from abm.rules.household.traits import has_trait
from abm.state.amounts import Amounts
from abm.state.books import Books
from abm.state.codes import CARE_HOME, OTHER_FAMILY
from abm.state.person import Person
from calibration.compiled import inlined_rule


@inlined_rule
def count_in_care(
    person: Person, partner: Person, needs: Needs, bill: Bill, rules: Amounts, books: Books
) -> None:
    supported = person.weight * (bill.council > 0)
    if needs.continuing_healthcare:
        books.nhs_funded += person.weight
    elif person.care == CARE_HOME:
        books.supported_in_care_home += supported
        books.self_funding_in_care_home += person.weight - supported
        books.at_cap_in_care_home += person.weight * bill.capped
    elif needs.rate + needs.free > 0:
        books.supported_at_home += supported
        books.self_funding_at_home += person.weight - supported
        books.full_cost_clients_at_home += (person.weight - supported) * (not bill.above_limit)
        books.at_cap_at_home += person.weight * bill.capped
    elif partner_would_care(person, partner, rules):
        books.family_care += person.weight
    elif has_trait(person, OTHER_FAMILY, rules.other_family_share):
        books.other_family_care += person.weight
    else:
        books.unmet_need += person.weight


@inlined_rule
def count_admission(person: Person, bill: Bill, home_will_count: bool, books: Books) -> None:
    """Councils' records put help in the weeks before a home counts with self-funding, not long-term care."""
    if person.care == CARE_HOME and bill.council > 0 and not (home_will_count or person.admitted_by_council):
        person.admitted_by_council = True
        books.council_admissions += person.weight
