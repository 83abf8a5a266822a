"""The home: when it counts as capital, and its sale."""

import math

from abm.rules.household.traits import has_trait, partner_at_home
from abm.state.amounts import Amounts
from abm.state.books import Books
from abm.state.codes import CARE_HOME, DEFERS, HOME_PRICE, RELATIVE
from abm.state.person import Person
from calibration.compiled import inlined_rule, rule
from calibration.draws import normal

MOMENT = 1e-9  # weeks; a clock this close to its end has ended


@inlined_rule
def is_occupied(person: Person, partner: Person, rules: Amounts) -> bool:
    """Whether a partner or a qualifying relative lives in the home."""
    if partner_at_home(person, partner):
        return True
    return bool(person.with_others and has_trait(person, RELATIVE, rules.qualifying_relative_share))


@inlined_rule
def is_unprotected(person: Person, partner: Person, rules: Amounts) -> bool:
    """Whether the home counts, or will once the weeks of disregard are over."""
    counts = rules.home_counts_in_care_home if person.care == CARE_HOME else rules.home_counts_at_home
    return bool(counts and not (rules.home_disregard_for_partner and is_occupied(person, partner, rules)))


@inlined_rule
def home_counts(person: Person, partner: Person, rules: Amounts) -> bool:
    if person.home <= 0 or person.weeks_unprotected < rules.home_disregard_weeks - MOMENT:
        return False
    return is_unprotected(person, partner, rules)


@inlined_rule
def home_equity(person: Person, valuation: float) -> float:
    """This share of the value of what the person has not ceded, less the loan secured on it."""
    return max(valuation * person.home * (1 - person.equity_share) - person.loan, 0.0)


@inlined_rule
def home_as_capital(person: Person, rules: Amounts) -> float:
    return home_equity(person, rules.home_valuation)


@inlined_rule
def defers_payment(person: Person, rules: Amounts) -> bool:
    return bool(rules.deferred_payments and has_trait(person, DEFERS, rules.deferred_payment_take_up))


@inlined_rule
def has_deferred_payment(person: Person, home_counts: bool, rules: Amounts) -> bool:
    """An agreement is open to a resident whose capital, but for the home, is within the upper limit."""
    eligible = person.care == CARE_HOME and home_counts and person.savings <= rules.upper_capital_limit
    return bool(eligible and defers_payment(person, rules))


@inlined_rule
def fees_owed(person: Person) -> float:
    return max(person.savings_kept - person.savings, 0.0)


@rule
def write_off_beyond(person: Person, security: float, rules: Amounts, books: Books) -> None:
    """Fees that are owed beyond what the home is worth fall on the council."""
    lost = fees_owed(person) - security
    if lost <= 0:
        return
    real = lost / rules.price_index
    person.savings += lost
    person.council_paid, person.person_paid = person.council_paid + lost, person.person_paid - lost
    person.real_council_paid += real
    person.real_person_paid -= real
    person.real_net_cost -= real
    person.real_capital_spent -= real
    books.council_paid += person.weight * lost
    books.person_paid -= person.weight * lost
    books.household_net_receipts += person.weight * lost


@inlined_rule
def could_sell(person: Person, partner: Person, rules: Amounts) -> bool:
    """Whether a home that counts would be sold to pay fees. Otherwise they are owed against it."""
    if person.care != CARE_HOME or person.weeks_to_sale < math.inf:
        return False
    return not is_occupied(person, partner, rules) and not defers_payment(person, rules)


@rule
def give_up_home(person: Person, share: float, rules: Amounts, books: Books, time: float) -> float:
    """Part with a share of the home at a time in the year, from 0 to 1. Returns its value then."""
    opening = person.home * share
    value: float = opening * rules.house_growth**time
    person.home -= opening
    books.home_gains += person.weight * (value - opening)
    return value


@rule
def sell_home(person: Person, rules: Amounts, books: Books, time: float) -> None:
    value = give_up_home(person, 1.0, rules, books, time)
    write_off_beyond(person, value * (1 - rules.selling_cost), rules, books)
    person.savings += value * (1 - rules.selling_cost)
    books.home_gains -= person.weight * value * rules.selling_cost
    books.homes_sold += person.weight * (person.home_sold_for == 0 and value > 0)
    person.home_sold_for += value
    person.weeks_to_sale, person.savings_kept = math.inf, 0.0


@inlined_rule
def revalue_home(person: Person, resident: Person, rules: Amounts, books: Books) -> None:
    """A year's growth. A couple's shares move together, by the draws of one `resident`."""
    growth, spread = rules.house_growth, rules.home_volatility
    if spread > 0:
        growth *= math.exp(spread * normal(resident.key, rules.year, HOME_PRICE) - spread**2 / 2)
    books.home_gains += person.weight * person.home * (growth - 1)
    person.home *= growth
