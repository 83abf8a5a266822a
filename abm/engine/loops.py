"""Loops over households.

`households` lists the first row of each living household. A group's list lies within that group's own rows,
from `spans[group, 0]` up to `spans[group, 1]`, and each group has its own books, so threads share nothing.
"""

from abm.engine.codes import DEAD, UNINSURED
from abm.engine.health import Intensities
from abm.engine.prefetch import fetch_ahead, fetch_details_ahead
from abm.engine.year import live_year
from abm.insurance.sales import sell
from calibration.arrays import Floats, Ints, Record, Records
from calibration.compiled import inlined_rule, rule


@inlined_rule
def living_rows(retirees: Records, row: int) -> tuple[int, int]:
    """The rows of a household's living members: the same row twice if there is one."""
    last = row + retirees[row].household_size - 1
    return (last if retirees[row].care == DEAD else row), (row if retirees[last].care == DEAD else last)


@rule
def live_groups(
    retirees: Records,
    households: Ints,
    spans: Ints,
    rules: Record,
    health: Intensities,
    values: Records,
    books: Records,
    ledger: Records,
) -> None:
    for group in range(len(spans)):
        group_books, group_ledger = books[group], ledger[group]
        kept = spans[group, 0]
        for place in range(spans[group, 0], spans[group, 1]):
            fetch_ahead(retirees, households, place)
            fetch_details_ahead(retirees, households, place)
            one, other = living_rows(retirees, households[place])
            first, second = retirees[one], retirees[other]
            live_year(first, second, rules, health, values, group_books, group_ledger)
            households[kept] = households[place]
            kept += first.care != DEAD or second.care != DEAD
        spans[group, 1] = kept


@rule
def sell_policies(
    retirees: Records,
    rows: Ints,
    groups: Ints,
    methods: Ints,
    covers: Floats,
    prices: Floats,
    rules: Record,
    books: Records,
    ledger: Records,
) -> int:
    """Returns how many the insurer declined."""
    declined = 0
    for place in range(len(rows)):
        if methods[place] != UNINSURED:
            person, group = retirees[rows[place]], groups[rows[place]]
            declined += not sell(
                person, methods[place], covers[place], prices, rules, books[group], ledger[group]
            )
    return declined
