"""A policy in force: premiums, claims, lapse, settlement and value. Times run from 0 to 1 in the year."""

import math

from abm.rules.household.home import give_up_home
from abm.rules.insurance.benefits import yearly_benefit
from abm.state.accounts import (
    FIRST_LOAN_NODE,
    LOAN_NODE_STEP,
    LOAN_NODES,
    Ledger,
    LedgerEntry,
    PublicAccounts,
    ReservingValue,
    Values,
)
from abm.state.codes import EQUITY_LOAN, NO_CARE, REGULAR, UNINSURED
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.draws import uniform
from calibration.infrastructure.jit import jit, jit_inline


@jit_inline
def _account(person: Person, ledger: Ledger) -> LedgerEntry:
    return ledger[person.segment, person.method]


@jit_inline
def _owes_premiums(person: Person, params: YearParameters) -> bool:
    return bool(person.method == REGULAR and person.care == NO_CARE and person.age <= params.last_premium_age)


@jit_inline
def _interest(amount: float, time: float, params: YearParameters) -> float:
    """What an amount earns from a time until the year's end."""
    return amount * (params.interest if time == 0 else (1 + params.interest) ** (1 - time) - 1)


@jit_inline
def _interest_over(params: YearParameters, start: float, end: float) -> float:
    """What 1 a year, paid evenly between two times, earns until the year's end."""
    force = math.log1p(params.interest)
    if force == 0:
        return 0.0
    return (_interest(1.0, start, params) - _interest(1.0, end, params)) / force - (end - start)


@jit
def pay_premium(
    person: Person,
    premium: float,
    time: float,
    params: YearParameters,
    public: PublicAccounts,
    ledger: Ledger,
) -> float:
    """Returns the person's own part of it."""
    account, relief = _account(person, ledger), premium * params.premium_tax_relief
    account.premiums += person.weight * premium
    account.interest_on_receipts += person.weight * _interest(premium, time, params)
    public.tax_relief += person.weight * relief
    public.household_net_receipts -= person.weight * premium * (1 - params.premium_tax_relief)
    person.premiums += premium
    person.real_net_cost += (premium - relief) / params.price_index
    return premium - relief


@jit
def keep_or_lapse(person: Person, params: YearParameters, ledger: Ledger) -> None:
    if not _owes_premiums(person, params) or person.issue_year == params.year:
        return
    rate = params.lapse_rate_after_income_fall if person.income_fell == params.year - 1 else params.lapse_rate
    if uniform(person.key, params.year, streams.LAPSE) < rate:
        _account(person, ledger).lapses += person.weight
        person.method, person.cover, person.reserve, person.lapse_year = UNINSURED, 0.0, 0.0, params.year


@jit
def run_policy(
    person: Person, params: YearParameters, public: PublicAccounts, ledger: Ledger, start: float, end: float
) -> None:
    """Collect premiums or pay claims over a time with no change of health."""
    account, interest = _account(person, ledger), _interest_over(params, start, end)
    account.upkeep += person.weight * params.yearly_expense * (end - start)
    account.interest_on_upkeep += person.weight * params.yearly_expense * interest
    if _owes_premiums(person, params):
        each_year = params.premiums_per_year
        for due in range(math.ceil(start * each_year), math.ceil(end * each_year)):
            paid = pay_premium(person, person.price / each_year, due / each_year, params, public, ledger)
            public.income_less_spending += person.weight * paid  # it comes out of everyday spending
    elif person.care != NO_CARE:
        rate = yearly_benefit(person, params)
        account.claims += person.weight * rate * (end - start)
        account.interest_on_claims += person.weight * rate * interest
        person.claims += rate * (end - start)


@jit
def settle_equity(
    person: Person, params: YearParameters, public: PublicAccounts, ledger: Ledger, time: float
) -> None:
    """On entry to a care home, or at death. A loan never takes more than the home would fetch, and a share
    bears its own part of the cost of selling."""
    if person.equity_share == 0 and person.loan == 0:
        return
    share, collected = person.equity_share, params.home_proceeds
    if person.method == EQUITY_LOAN:
        owed = person.loan / person.home * ((1 + params.loan_rate) / params.house_growth) ** time
        share, collected = min(owed, params.home_proceeds), 1.0
    given_up, account = give_up_home(person, share, params, public, time), _account(person, ledger)
    receipt = collected * given_up
    account.equity_receipts += person.weight * receipt
    account.interest_on_receipts += person.weight * _interest(receipt, time, params)
    public.home_gains -= person.weight * (given_up - receipt)
    public.household_net_receipts -= person.weight * receipt
    person.equity_paid += receipt
    person.real_net_cost += given_up / params.price_index
    person.equity_share = person.loan = 0.0
    person.weeks_to_sale = params.selling_weeks


@jit
def open_policy(person: Person, values: Values, ledger: Ledger) -> None:
    account = _account(person, ledger)
    account.claimants += person.weight * (person.care != NO_CARE)
    account.expected_new_claims += person.weight * values[person.sex, person.age, person.state].onset


@jit
def value_policy(person: Person, params: YearParameters, values: Values, ledger: Ledger) -> None:
    """At the year's end: the best-estimate liability, and the home or loan still to come, net of expenses."""
    account, value = _account(person, ledger), values[person.sex, person.age, person.state]
    kept, claims = 1 - params.expense_rate, person.cover * (1 + params.claims_expense)
    if person.method == REGULAR:
        costs = claims * value.benefits_with_lapses + value.upkeep_with_lapses
        person.reserve = costs - kept * person.price * value.premiums
    else:
        person.reserve = claims * value.benefits + value.upkeep
    if person.care == NO_CARE:
        account.active_life_reserve += person.weight * person.reserve
    else:
        account.claims_reserve += person.weight * person.reserve
    person.loan *= 1 + params.loan_rate
    asset = (
        _loan_less_guarantee(person, value)
        if person.loan > 0
        else person.equity_share * person.home * value.home
    )
    account.equity_assets += person.weight * kept * asset


@jit_inline
def _loan_less_guarantee(person: Person, value: ReservingValue) -> float:
    """Beyond the last node, more debt adds nothing."""
    place = (math.log(person.loan / max(person.home, 1e-9)) - FIRST_LOAN_NODE) / LOAN_NODE_STEP
    within = min(max(place, 0.0), LOAN_NODES - 1.0)
    below = min(int(within), LOAN_NODES - 2)
    lost = value.guarantee[below] + (within - below) * (value.guarantee[below + 1] - value.guarantee[below])
    return person.loan * value.loan * (1 - lost) * math.exp(min(within - place, 0.0) * LOAN_NODE_STEP)
