"""Loops over households. `households` holds a living household's size at its first row, and otherwise 0.

`spans[group]` gives the rows of a group, and each group has its own books, so threads share nothing.
"""

from abm.engine.codes import DEAD, UNINSURED
from abm.engine.health import Intensities
from abm.engine.year import live_year
from abm.insurance.sales import sell
from calibration.arrays import Floats, Ints, Record, Records
from calibration.compiled import inlined_rule, rule


@inlined_rule
def living_rows(retirees: Records, row: int, size: int) -> tuple[int, int]:
    """The rows of a household's living members: the same row twice if there is one."""
    last = row + size - 1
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
        for row in range(spans[group, 0], spans[group, 1]):
            if households[row]:
                one, other = living_rows(retirees, row, households[row])
                first, second = retirees[one], retirees[other]
                live_year(first, second, rules, health, values, group_books, group_ledger)
                if first.care == DEAD and second.care == DEAD:
                    households[row] = 0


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
