"""A household's year. Both engines step by `live_year`.

A person with no living partner is passed as their own `partner`, which their `partnered` flag marks.
"""

import math

from abm.rules.care.demand import care_taken
from abm.rules.care.spend_down import pay_for_care
from abm.rules.health import Intensities, next_move, next_state
from abm.rules.household.estate import bequeath
from abm.rules.household.income import live_on_income, pay_income_tax
from abm.rules.household.traits import is_charged, partner_at_home
from abm.rules.household.year_end import close_accounts
from abm.rules.insurance.policy import keep_or_lapse, open_policy, run_policy, settle_equity, value_policy
from abm.state.accounts import Ledger, PublicAccounts, Values
from abm.state.codes import CARE_HOME, DEAD, NO_CARE, UNINSURED
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.jit import jit, jit_inline, jit_spliced, unsigned

_OLDEST_OLD = 85


@jit_spliced
def live_year(
    first: Person,
    second: Person,
    params: YearParameters,
    health: Intensities,
    values: Values,
    public: PublicAccounts,
    ledger: Ledger,
) -> None:
    """`first` is alive. If they are `partnered`, so is `second`."""
    couple, year = first.partnered, params.year
    _open(first, params, values, public, ledger)
    first_moves = next_move(first, int(partner_at_home(first, second)), 0, 0.0, year, health)
    second_moves = math.inf
    if couple:
        _open(second, params, values, public, ledger)
        second_moves = next_move(second, int(partner_at_home(second, first)), 0, 0.0, year, health)
    now = 0.0
    if min(first_moves, second_moves) < 1:
        now = _live_through_moves(
            first, second, params, health, public, ledger, first_moves=first_moves, second_moves=second_moves
        )
    _pass_time(first, second, params, public, ledger, start=now, end=1.0)
    if couple:
        _pass_time(second, first, params, public, ledger, start=now, end=1.0)
        close_year(second, first, params, values, public, ledger)
    close_year(first, first, params, values, public, ledger)


@jit_spliced
def _live_through_moves(
    first: Person,
    second: Person,
    params: YearParameters,
    health: Intensities,
    public: PublicAccounts,
    ledger: Ledger,
    first_moves: float,
    second_moves: float,
) -> float:
    """Live until the household's last move of the year, and return its time."""
    couple, year = first.partnered, params.year
    # Whether a partner is at home sets a person's intensities for the whole year.
    first_partnered, second_partnered = (
        int(partner_at_home(first, second)),
        int(partner_at_home(second, first)),
    )
    now, first_count, second_count = 0.0, 0, 0
    while min(first_moves, second_moves) < 1:
        then = min(first_moves, second_moves)
        _pass_time(first, second, params, public, ledger, start=now, end=then)
        if couple:
            _pass_time(second, first, params, public, ledger, start=now, end=then)
        now = then
        if first_moves <= second_moves:
            _move(
                first,
                second,
                params,
                health,
                public,
                ledger,
                partnered=first_partnered,
                move=first_count,
                time=now,
            )
            first_count += 1
            first_moves = next_move(first, first_partnered, first_count, now, year, health)
        else:
            _move(
                second,
                first,
                params,
                health,
                public,
                ledger,
                partnered=second_partnered,
                move=second_count,
                time=now,
            )
            second_count += 1
            second_moves = next_move(second, second_partnered, second_count, now, year, health)
    return now


@jit_inline
def _open(
    person: Person, params: YearParameters, values: Values, public: PublicAccounts, ledger: Ledger
) -> None:
    if person.age < RETIREMENT_AGE:
        return
    if person.method != UNINSURED:
        keep_or_lapse(person, params, ledger)
        open_policy(person, values, ledger)
    ledger[unsigned(person.segment), unsigned(person.method)].people += person.weight
    public.people_85_plus += person.weight * (person.age >= _OLDEST_OLD)


@jit_inline
def _pass_time(
    person: Person,
    partner: Person,
    params: YearParameters,
    public: PublicAccounts,
    ledger: Ledger,
    start: float,
    end: float,
) -> None:
    if person.care == DEAD:
        return
    if person.method != UNINSURED:
        run_policy(person, params, public, ledger, start, end)
    if person.age >= RETIREMENT_AGE:
        pay_income_tax(person, params, public, end - start)
    if not is_charged(person):
        live_on_income(person, params, end - start)
        return
    needs = care_taken(person, partner, params)
    pay_for_care(person, partner, needs, params, public, start=start, end=end, counted=start == 0)
    if person.care == CARE_HOME:
        person.years_in_care_home += end - start
    else:
        person.years_at_home += end - start


@jit
def _move(
    person: Person,
    partner: Person,
    params: YearParameters,
    health: Intensities,
    public: PublicAccounts,
    ledger: Ledger,
    partnered: int,
    move: int,
    time: float,
) -> None:
    could_claim = person.method != UNINSURED and move == 0 and person.care == NO_CARE
    person.state = next_state(person, partnered, move, params.year, health)
    person.care, person.place = health.care[person.state], health.places[person.state]
    if could_claim and NO_CARE < person.care < DEAD:
        ledger[person.segment, person.method].new_claims += person.weight
    if person.care < CARE_HOME:
        person.savings_kept = 0.0  # they go to repay a deferred payment
    if person.care == NO_CARE:
        person.weeks_unprotected = person.weeks_funded = 0.0
        person.council_rate_in = NO_CARE
    elif person.care >= CARE_HOME:
        settle_equity(person, params, public, ledger, time)
        if person.partnered:
            partner.income_fell = params.year
    if person.care == DEAD:
        bequeath(person, partner, params, public, time)
        person.death_year, person.reserve, person.partnered = params.year, 0.0, False
        public.deaths += person.weight * (person.age >= RETIREMENT_AGE)


@jit_inline
def close_year(
    person: Person,
    resident: Person,
    params: YearParameters,
    values: Values,
    public: PublicAccounts,
    ledger: Ledger,
) -> None:
    if person.care == DEAD:
        return
    close_accounts(person, resident, params, public)
    person.age += 1
    public.entrants += person.weight * (person.age == RETIREMENT_AGE)
    if person.method != UNINSURED:
        value_policy(person, params, values, ledger)
