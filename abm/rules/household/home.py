"""The home: when it counts as capital, and its sale."""

import math

from abm.rules.household.traits import has_trait, partner_at_home
from abm.state.accounts import PublicAccounts
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.draws import normal
from calibration.infrastructure.jit import jit, jit_inline

MOMENT = 1e-9  # weeks; a clock this close to its end has ended


@jit_inline
def is_occupied(person: Person, partner: Person, params: YearParameters) -> bool:
    """Whether a partner or a qualifying relative lives in the home."""
    if partner_at_home(person, partner):
        return True
    return bool(
        person.with_others
        and has_trait(person, streams.QUALIFYING_RELATIVE, params.qualifying_relative_share)
    )


@jit_inline
def is_unprotected(person: Person, partner: Person, params: YearParameters) -> bool:
    """Whether the home counts, or will once the weeks of disregard are over."""
    counts = params.home_counts_in_care_home if person.care == CARE_HOME else params.home_counts_at_home
    return bool(counts and not (params.home_disregard_for_partner and is_occupied(person, partner, params)))


@jit_inline
def home_counts(person: Person, partner: Person, params: YearParameters) -> bool:
    if person.home <= 0 or person.weeks_unprotected < params.home_disregard_weeks - MOMENT:
        return False
    return is_unprotected(person, partner, params)


@jit_inline
def home_equity(person: Person, valuation: float) -> float:
    """This share of the value of what the person has not ceded, less the loan secured on it."""
    return max(valuation * person.home * (1 - person.equity_share) - person.loan, 0.0)


@jit_inline
def home_as_capital(person: Person, params: YearParameters) -> float:
    return home_equity(person, params.home_valuation)


@jit_inline
def defers_payment(person: Person, params: YearParameters) -> bool:
    return bool(
        params.deferred_payments and has_trait(person, streams.DEFERS, params.deferred_payment_take_up)
    )


@jit_inline
def has_deferred_payment(person: Person, home_counts: bool, params: YearParameters) -> bool:
    """An agreement is open to a resident whose capital, but for the home, is within the upper limit."""
    eligible = person.care == CARE_HOME and home_counts and person.savings <= params.upper_capital_limit
    return bool(eligible and defers_payment(person, params))


@jit_inline
def fees_owed(person: Person) -> float:
    return max(person.savings_kept - person.savings, 0.0)


@jit
def write_off_beyond(person: Person, security: float, params: YearParameters, public: PublicAccounts) -> None:
    """Fees that are owed beyond what the home is worth fall on the council."""
    lost = fees_owed(person) - security
    if lost > 0:
        person.savings += lost
        person.real_capital_spent -= lost / params.price_index
        _shift_to_council(person, lost, params, public)


@jit
def subsidise_interest(
    person: Person, pound_years: float, params: YearParameters, public: PublicAccounts
) -> None:
    """Councils bear what their lending costs beyond the interest that they charge, or keep what it earns."""
    subsidy = pound_years * (params._cost_of_lending - params.deferred_payment_interest)
    _shift_to_council(person, subsidy, params, public)
    public.income_less_spending -= person.weight * subsidy  # it has the interest net of the subsidy


@jit_inline
def _shift_to_council(person: Person, amount: float, params: YearParameters, public: PublicAccounts) -> None:
    real = amount / params.price_index
    person.council_paid, person.person_paid = person.council_paid + amount, person.person_paid - amount
    person.real_council_paid += real
    person.real_person_paid -= real
    person.real_net_cost -= real
    public.council_paid += person.weight * amount
    public.person_paid -= person.weight * amount
    public.household_net_receipts += person.weight * amount


@jit_inline
def could_sell(person: Person, partner: Person, params: YearParameters) -> bool:
    """Whether a home that counts would be sold to pay fees. Otherwise they are owed against it."""
    if person.care != CARE_HOME or person.weeks_to_sale < math.inf:
        return False
    return not is_occupied(person, partner, params) and not defers_payment(person, params)


@jit
def give_up_home(
    person: Person, share: float, params: YearParameters, public: PublicAccounts, time: float
) -> float:
    """Part with a share of the home at a time in the year, from 0 to 1. Returns its value then."""
    opening = person.home * share
    value: float = opening * params.house_growth**time
    person.home -= opening
    public.home_gains += person.weight * (value - opening)
    return value


@jit
def sell_home(person: Person, params: YearParameters, public: PublicAccounts, time: float) -> None:
    value = give_up_home(person, 1.0, params, public, time)
    write_off_beyond(person, value * (1 - params.selling_cost), params, public)
    person.savings += value * (1 - params.selling_cost)
    public.home_gains -= person.weight * value * params.selling_cost
    public.homes_sold += person.weight * (person.home_sold_for == 0 and value > 0)
    person.home_sold_for += value
    person.weeks_to_sale, person.savings_kept = math.inf, 0.0


@jit_inline
def revalue_home(person: Person, resident: Person, params: YearParameters, public: PublicAccounts) -> None:
    """A year's growth. A couple's shares move together, by the draws of one `resident`."""
    growth, spread = params.house_growth, params.home_volatility
    if spread > 0:
        growth *= math.exp(spread * normal(resident.key, params.year, streams.HOME_PRICE) - spread**2 / 2)
    public.home_gains += person.weight * person.home * (growth - 1)
    person.home *= growth
