"""Pensions, tax and everyday saving."""

from typing import Protocol

from abm.rules.household.traits import is_charged, partner_at_home
from abm.state.amounts import Amounts
from abm.state.books import Books
from abm.state.codes import CARE_HOME
from abm.state.person import Person
from calibration.compiled import inlined_rule
from calibration.population.tax import before_tax, income_tax


class Pensioner(Protocol):
    state_pension: float
    private_pension: float


@inlined_rule
def gross_pension(person: Pensioner, rules: Amounts) -> float:
    """A year. State pensions follow earnings, and private pensions prices."""
    return person.state_pension * rules.earnings + person.private_pension * rules.prices


@inlined_rule
def net_pension(person: Pensioner, rules: Amounts) -> float:
    """A year, after income tax."""
    income = gross_pension(person, rules)
    return income - income_tax(
        income, rules.income_tax_allowance, rules.higher_rate_threshold, rules.basic_rate, rules.higher_rate
    )


@inlined_rule
def pay_income_tax(person: Person, rules: Amounts, books: Books, years: float) -> None:
    """It is taken at source, so this only records it."""
    tax = (gross_pension(person, rules) - net_pension(person, rules)) * years
    books.income_tax += person.weight * tax
    books.household_net_receipts -= person.weight * tax
    person.real_income_tax += tax / rules.price_index


@inlined_rule
def pension_passed(person: Person, partner: Person, rules: Amounts) -> float:
    """A year, after tax: the part of a resident's private pension that goes to a partner at home."""
    if person.care != CARE_HOME or not (is_charged(person) and partner_at_home(person, partner)):
        return 0.0
    if person.private_pension <= 0:
        return 0.0
    private = person.private_pension * rules.prices / gross_pension(person, rules)
    return rules.partner_pension_share * private * net_pension(person, rules)


@inlined_rule
def income_per_head(person: Person, partner: Person, rules: Amounts) -> float:
    """A year, after tax: a single person's pensions, or half of a couple's."""
    own = net_pension(person, rules)
    return (own + net_pension(partner, rules)) / 2 if person.partnered else own


@inlined_rule
def savings_growth(person: Person, balance: float, rules: Amounts) -> float:
    """The yearly change in a balance. Outside a care home, people spend some of the interest or more."""
    if person.care == CARE_HOME:
        owed = max(person.savings_kept - balance, 0.0)
        return (balance + owed) * rules.savings_interest - owed * rules.deferred_payment_interest
    if balance < 0:
        return balance * rules.deferred_payment_interest
    return balance * (rules.growth_richer if person.richer else rules.growth_poorer)


@inlined_rule
def live_on_income(person: Person, rules: Amounts, years: float) -> None:
    """Time with no care to pay for."""
    person.accrued += savings_growth(person, person.savings, rules) * years
    if rules.saving_rate > 0:
        person.accrued += rules.saving_rate * net_pension(person, rules) * years


@inlined_rule
def credit_interest(person: Person, books: Books) -> None:
    """Only a home can secure a debt, so interest stops when the debt reaches its value."""
    credit = max(person.accrued, -max(person.savings - person.savings_kept + person.home, 0.0))
    person.savings += credit
    person.accrued = 0.0
    books.income_less_spending += person.weight * credit


def pension_leaving(income: float, rules: Amounts) -> float:
    """The gross pension whose `net_pension` is this much."""
    bands = rules.income_tax_allowance, rules.higher_rate_threshold, rules.basic_rate, rules.higher_rate
    return float(before_tax(income, *bands))
