"""A household's year. Both engines step by `live_year`.

A person with no living partner is passed as their own `partner`, which their `partnered` flag marks.
"""

import math

from abm.care.census import count_in_care
from abm.care.needs import care_needs
from abm.care.spend_down import pay_for_care
from abm.engine.codes import CARE_HOME, DEAD, NO_CARE, UNINSURED
from abm.engine.health import Intensities, next_move, next_state
from abm.household.estate import bequeath
from abm.household.income import live_on_income
from abm.household.traits import partner_at_home
from abm.household.year_end import close_accounts
from abm.insurance.policy import keep_or_lapse, open_policy, run_policy, settle_equity, value_policy
from calibration.arrays import Record, Records
from calibration.compiled import inlined_rule, rule
from calibration.health.model import RETIREMENT_AGE

_OLDEST_OLD = 85


@inlined_rule
def live_year(
    first: Record,
    second: Record,
    rules: Record,
    health: Intensities,
    values: Records,
    books: Record,
    ledger: Records,
) -> None:
    """`first` is alive. If they are `partnered`, so is `second`."""
    couple, year = first.partnered, rules.year
    _open(first, second, rules, values, books, ledger)
    first_moves = next_move(first, int(partner_at_home(first, second)), 0, 0.0, year, health)
    second_moves = math.inf
    if couple:
        _open(second, first, rules, values, books, ledger)
        second_moves = next_move(second, int(partner_at_home(second, first)), 0, 0.0, year, health)
    now = 0.0
    if min(first_moves, second_moves) < 1:
        now = _live_through_moves(first, second, first_moves, second_moves, rules, health, books, ledger)
    _pass_time(first, second, now, 1.0, rules, books, ledger)
    if couple:
        _pass_time(second, first, now, 1.0, rules, books, ledger)
        close_year(second, first, rules, values, books, ledger)
    close_year(first, first, rules, values, books, ledger)


@rule
def _live_through_moves(
    first: Record,
    second: Record,
    first_moves: float,
    second_moves: float,
    rules: Record,
    health: Intensities,
    books: Record,
    ledger: Records,
) -> float:
    """Live until the household's last move of the year, and return its time."""
    couple, year = first.partnered, rules.year
    # Whether a partner is at home sets a person's intensities for the whole year.
    first_partnered, second_partnered = (
        int(partner_at_home(first, second)),
        int(partner_at_home(second, first)),
    )
    now, first_count, second_count = 0.0, 0, 0
    while min(first_moves, second_moves) < 1:
        then = min(first_moves, second_moves)
        _pass_time(first, second, now, then, rules, books, ledger)
        if couple:
            _pass_time(second, first, now, then, rules, books, ledger)
        now = then
        if first_moves <= second_moves:
            _move(first, second, first_partnered, first_count, now, rules, health, books, ledger)
            first_count += 1
            first_moves = next_move(first, first_partnered, first_count, now, year, health)
        else:
            _move(second, first, second_partnered, second_count, now, rules, health, books, ledger)
            second_count += 1
            second_moves = next_move(second, second_partnered, second_count, now, year, health)
    return now


@inlined_rule
def _open(
    person: Record, partner: Record, rules: Record, values: Records, books: Record, ledger: Records
) -> None:
    if person.age < RETIREMENT_AGE:
        return
    if person.method != UNINSURED:
        keep_or_lapse(person, rules, ledger)
        open_policy(person, values, ledger)
    ledger[person.segment, person.method].people += person.weight
    books.people_85_plus += person.weight * (person.age >= _OLDEST_OLD)
    if person.care != NO_CARE:
        count_in_care(person, partner, rules, books)


@inlined_rule
def _pass_time(
    person: Record, partner: Record, start: float, end: float, rules: Record, books: Record, ledger: Records
) -> None:
    if person.care == DEAD:
        return
    if person.method != UNINSURED:
        run_policy(person, rules, books, ledger, start, end)
    # Care below 65 is paid for under other rules, and is left out.
    if person.care == NO_CARE or person.age < RETIREMENT_AGE:
        live_on_income(person, rules, end - start)
        return
    pay_for_care(person, partner, care_needs(person, partner, rules), rules, books, start, end)
    if person.care == CARE_HOME:
        person.years_in_care_home += end - start
    else:
        person.years_at_home += end - start


@rule
def _move(
    person: Record,
    partner: Record,
    partnered: int,
    move: int,
    time: float,
    rules: Record,
    health: Intensities,
    books: Record,
    ledger: Records,
) -> None:
    could_claim = person.method != UNINSURED and move == 0 and person.care == NO_CARE
    person.state = next_state(person, partnered, move, rules.year, health)
    person.care = health.care[person.state]
    if could_claim and NO_CARE < person.care < DEAD:
        ledger[person.segment, person.method].new_claims += person.weight
    if person.care == NO_CARE:
        person.weeks_unprotected = person.weeks_funded = 0.0
    elif person.care >= CARE_HOME:
        settle_equity(person, rules, books, ledger, time)
        if person.partnered:
            partner.income_fell = rules.year
    if person.care == DEAD:
        bequeath(person, partner, rules, books, time)
        person.death_year, person.reserve, person.partnered = rules.year, 0.0, False
        books.deaths += person.weight * (person.age >= RETIREMENT_AGE)


@inlined_rule
def close_year(
    person: Record, resident: Record, rules: Record, values: Records, books: Record, ledger: Records
) -> None:
    if person.care == DEAD:
        return
    close_accounts(person, resident, rules, books)
    person.age += 1
    books.entrants += person.weight * (person.age == RETIREMENT_AGE)
    if person.method != UNINSURED:
        value_policy(person, rules, values, ledger)
