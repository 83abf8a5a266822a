"""Counting people in care by who funds them."""

from abm.care.bill import current_bill
from abm.care.needs import care_needs
from abm.engine.codes import CARE_HOME
from calibration.arrays import Record
from calibration.compiled import rule


@rule
def count_in_care(person: Record, partner: Record, rules: Record, books: Record) -> None:
    needs = care_needs(person, partner, rules)
    if needs.continuing_healthcare:
        books.nhs_funded += person.weight
        return
    if person.care != CARE_HOME and needs.rate + needs.free == 0:
        books.family_care += person.weight
        return
    bill = current_bill(person, partner, needs, rules)
    supported = person.weight * (bill.council > 0)
    if person.care == CARE_HOME:
        books.supported_in_care_home += supported
        books.self_funding_in_care_home += person.weight - supported
        books.at_cap_in_care_home += person.weight * bill.capped
    else:
        books.supported_at_home += supported
        books.self_funding_at_home += person.weight - supported
        books.at_cap_at_home += person.weight * bill.capped
