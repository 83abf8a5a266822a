"""Pensions, tax and everyday saving."""

import numpy as np

from abm.engine.codes import CARE_HOME
from calibration.arrays import Record
from calibration.compiled import inlined_rule
from calibration.population.tax import income_tax


@inlined_rule
def gross_pension(person: Record, rules: Record) -> float:
    """A year. State pensions follow earnings, and private pensions prices."""
    return float(person.state_pension * rules.earnings + person.private_pension * rules.prices)


@inlined_rule
def net_pension(person: Record, rules: Record) -> float:
    """A year, after income tax."""
    income = gross_pension(person, rules)
    return income - income_tax(
        income, rules.income_tax_allowance, rules.higher_rate_threshold, rules.basic_rate, rules.higher_rate
    )


@inlined_rule
def income_per_head(person: Record, partner: Record, rules: Record) -> float:
    """A year, after tax: a single person's pensions, or half of a couple's."""
    own = net_pension(person, rules)
    return (own + net_pension(partner, rules)) / 2 if person.partnered else own


@inlined_rule
def savings_growth(person: Record, balance: float, rules: Record) -> float:
    """The yearly change in a balance. Outside a care home, people spend some of the interest or more."""
    if balance < 0:
        return float(balance * rules.deferred_payment_interest)
    if person.care == CARE_HOME:
        return float(balance * rules.savings_interest)
    return float(balance * (rules.growth_richer if person.richer else rules.growth_poorer))


@inlined_rule
def live_on_income(person: Record, rules: Record, years: float) -> None:
    """Time with no care to pay for."""
    person.accrued += savings_growth(person, person.savings, rules) * years
    if rules.saving_rate > 0:
        person.accrued += rules.saving_rate * net_pension(person, rules) * years


@inlined_rule
def credit_interest(person: Record, books: Record) -> None:
    """Only a home can secure a debt."""
    credit = person.accrued if person.home > 0 else max(person.accrued, -max(person.savings, 0.0))
    person.savings += credit
    person.accrued = 0.0
    books.income_less_spending += person.weight * credit


def before_tax(income: float, rules: Record) -> float:
    """The yearly income that leaves this much after the year's tax."""
    bands = [
        rules[name] for name in ("income_tax_allowance", "higher_rate_threshold", "basic_rate", "higher_rate")
    ]
    corners = [0.0, bands[0], max(bands[:2]), 1e14]
    return float(np.interp(income, [gross - income_tax(gross, *bands) for gross in corners], corners))
