"""What a person leaves."""

from abm.rules.household.home import fees_owed, give_up_home, write_off_beyond
from abm.rules.household.income import credit_interest
from abm.rules.household.traits import has_trait
from abm.state.amounts import Amounts
from abm.state.books import Books
from abm.state.codes import DESCENDANTS, LATE_SPOUSE
from abm.state.person import Person
from calibration.compiled import inlined_rule, rule


@inlined_rule
def inheritance_tax(estate: float, home_to_descendants: float, bands: float, rules: Amounts) -> float:
    """`bands` is 2 for someone who has a late spouse's bands as well as their own."""
    estate *= rules.taxable_estate_share
    taper = max(estate - rules.residence_band_taper, 0.0) / 2
    residence = min(max(bands * rules.residence_band - taper, 0.0), home_to_descendants)
    return rules.inheritance_tax_rate * max(estate - bands * rules.nil_rate_band - residence, 0.0)


@inlined_rule
def tax_bands(person: Person, rules: Amounts) -> float:
    married = person.partnered or person.widowed > 0 or has_trait(person, LATE_SPOUSE, rules.widowed_share)
    return 2.0 if married else 1.0


@inlined_rule
def has_descendants(person: Person, rules: Amounts) -> bool:
    return has_trait(person, DESCENDANTS, rules.descendants_share)


@rule
def bequeath(person: Person, partner: Person, rules: Amounts, books: Books, time: float) -> None:
    """Everything passes to a partner free of tax, or else leaves the model."""
    credit_interest(person, books)
    person.died_in_debt = fees_owed(person) > 0 and person.home > 0
    write_off_beyond(person, person.home * rules.house_growth**time, rules, books)
    if person.partnered:
        person.estate = person.estate_to_partner = person.savings + person.home * rules.house_growth**time
        partner.savings += person.savings
        partner.home += person.home
        partner.private_pension += rules.survivor_pension_share * person.private_pension
        partner.widowed = partner.income_fell = rules.year
        partner.partnered = False
        person.home = 0.0
    else:
        home = give_up_home(person, 1.0, rules, books, time)
        estate = person.savings + home
        # A home that was sold still earns the residence band.
        residence = (home + person.home_sold_for) * has_descendants(person, rules)
        tax = inheritance_tax(estate, residence, tax_bands(person, rules), rules)
        books.estates += person.weight * estate
        books.inheritance_tax += person.weight * tax
        person.estate, person.real_inheritance_tax = estate - tax, tax / rules.price_index
        books.household_net_receipts += person.weight * (person.estate - estate)
    person.savings = person.savings_kept = 0.0
