"""Underwriting and selling. `prices` are the year's, for standard cover: `[sex, age, method]`."""

import math

from abm.rules.household.income import income_per_head
from abm.rules.household.traits import lives_alone
from abm.rules.insurance.policy import pay_premium
from abm.state.accounts import Ledger, PublicAccounts
from abm.state.codes import EQUITY_LOAN, EQUITY_SHARE, NO_CARE, REGULAR, SINGLE, UNINSURED
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit, jit_inline


@jit_inline
def is_insurable(person: Person, params: YearParameters) -> bool:
    """In the best state of health, of an age at which cover is sold, and never insured before."""
    return bool(
        person.state == 0
        and person.care == NO_CARE
        and person.bought == UNINSURED
        and params.youngest_age <= person.age <= params.oldest_age
    )


@jit_inline
def is_open(person: Person, method: int, price: float, params: YearParameters) -> bool:
    """Whether the insurer would take this price by this method."""
    if price == math.inf:
        return False
    if method == REGULAR:
        return True
    if method == SINGLE:
        return bool(price * (1 - params.premium_tax_relief) <= person.savings)
    return bool(
        lives_alone(person) and person.home > 0 and price <= params.largest_equity_share * person.home
    )


@jit_inline
def can_afford(person: Person, partner: Person, method: int, price: float, params: YearParameters) -> bool:
    own_part = price * (1 - params.premium_tax_relief)
    if method == REGULAR and own_part > params.largest_regular_premium * income_per_head(
        person, partner, params
    ):
        return False
    if method == SINGLE and own_part > params.largest_single_premium * person.savings:
        return False
    return is_open(person, method, price, params)


@jit
def sell(
    person: Person,
    method: int,
    cover: float,
    prices: Floats,
    params: YearParameters,
    public: PublicAccounts,
    ledger: Ledger,
) -> bool:
    """Issue a policy on the year's first day. Returns False if the insurer declines."""
    price = cover * prices[person.sex, person.age, method]
    if not is_insurable(person, params) or not is_open(person, method, price, params):
        return False
    person.method = person.bought = method
    person.cover = person.cover_bought = cover
    person.price, person.home_at_issue = price, person.home
    person.issue_year, person.partnered_at_purchase = params.year, person.partnered
    ledger[person.segment, method].sold += person.weight
    if method == SINGLE:
        person.savings -= pay_premium(person, price, 0.0, params, public, ledger)
    elif method == EQUITY_SHARE:
        person.price = person.equity_share = price / person.home
    elif method == EQUITY_LOAN:
        person.loan = price
    return True
