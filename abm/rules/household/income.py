"""Pensions, tax and everyday saving."""

from typing import Protocol

from abm.rules.household.traits import is_charged, partner_at_home
from abm.state.accounts import PublicAccounts
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.jit import jit_inline
from calibration.population.tax import before_tax, income_tax


class Pensioner(Protocol):
    state_pension: float
    private_pension: float


@jit_inline
def gross_pension(person: Pensioner, params: YearParameters) -> float:
    """A year. State pensions follow earnings, and private pensions prices."""
    return person.state_pension * params.earnings + person.private_pension * params.prices


@jit_inline
def net_pension(person: Pensioner, params: YearParameters) -> float:
    """A year, after income tax."""
    income = gross_pension(person, params)
    return income - income_tax(
        income,
        params.income_tax_allowance,
        params.higher_rate_threshold,
        params.basic_rate,
        params.higher_rate,
    )


@jit_inline
def pay_income_tax(person: Person, params: YearParameters, public: PublicAccounts, years: float) -> None:
    """It is taken at source, so this only records it."""
    tax = (gross_pension(person, params) - net_pension(person, params)) * years
    public.income_tax += person.weight * tax
    public.household_net_receipts -= person.weight * tax
    person.real_income_tax += tax / params.price_index


@jit_inline
def pension_passed(person: Person, partner: Person, params: YearParameters) -> float:
    """A year, after tax: the part of a resident's private pension that goes to a partner at home."""
    if person.care != CARE_HOME or not (is_charged(person) and partner_at_home(person, partner)):
        return 0.0
    if person.private_pension <= 0:
        return 0.0
    private = person.private_pension * params.prices / gross_pension(person, params)
    return params.partner_pension_share * private * net_pension(person, params)


@jit_inline
def income_per_head(person: Person, partner: Person, params: YearParameters) -> float:
    """A year, after tax: a single person's pensions, or half of a couple's."""
    own = net_pension(person, params)
    return (own + net_pension(partner, params)) / 2 if person.partnered else own


@jit_inline
def savings_growth(person: Person, balance: float, params: YearParameters) -> float:
    """The yearly change in a balance. Outside a care home, people spend some of the interest or more."""
    if person.care == CARE_HOME:
        owed = max(person.savings_kept - balance, 0.0)
        return (balance + owed) * params.savings_interest - owed * params.deferred_payment_interest
    if balance < 0:
        return balance * params.deferred_payment_interest
    return balance * (params.growth_richer if person.richer else params.growth_poorer)


@jit_inline
def live_on_income(person: Person, params: YearParameters, years: float) -> None:
    """Time with no care to pay for."""
    person.accrued += savings_growth(person, person.savings, params) * years
    if params.saving_rate > 0:
        person.accrued += params.saving_rate * net_pension(person, params) * years


@jit_inline
def credit_interest(person: Person, public: PublicAccounts) -> None:
    """Only a home can secure a debt, so interest stops when the debt reaches its value."""
    credit = max(person.accrued, -max(person.savings - person.savings_kept + person.home, 0.0))
    person.savings += credit
    person.accrued = 0.0
    public.income_less_spending += person.weight * credit


def pension_leaving(income: float, params: YearParameters) -> float:
    """The gross pension whose `net_pension` is this much."""
    bands = params.income_tax_allowance, params.higher_rate_threshold, params.basic_rate, params.higher_rate
    return float(before_tax(income, *bands))
