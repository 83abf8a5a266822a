"""Loops over households.

`households` lists the first row of each living household. A group's list lies within that group's own rows,
from `spans[group, 0]` up to `spans[group, 1]`, and each group has its own accounts, so threads share nothing.
Accounts are `[group, area]`, and `areas` gives the area of each council. Parameters are `[band, year]`.
"""

from abm.rules.health import Intensities
from abm.rules.household.traits import band_of
from abm.rules.insurance.sales import sell
from abm.rules.prefetch import fetch_ahead, fetch_details_ahead
from abm.rules.year import live_year
from abm.state.accounts import Ledger, PublicAccounts, Values
from abm.state.codes import DEAD, UNINSURED
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import jit, jit_inline, unsigned
from calibration.infrastructure.records import Rows


@jit_inline
def living_rows(retirees: Rows[Person], row: int) -> tuple[int, int]:
    """The rows of a household's living members: the same row twice if there is one."""
    last = row + retirees[unsigned(row)].household_size - 1
    first_died, last_died = retirees[unsigned(row)].care == DEAD, retirees[unsigned(last)].care == DEAD
    return (last if first_died else row), (row if last_died else last)


@jit
def live_groups(
    retirees: Rows[Person],
    households: Ints,
    spans: Ints,
    params: Rows[YearParameters],
    year: int,
    health: Intensities,
    values: Values,
    areas: Ints,
    public: Rows[PublicAccounts],
    ledger: Rows[Ledger],
) -> None:
    for group in range(len(spans)):
        kept = spans[group, 0]
        for place in range(spans[group, 0], spans[group, 1]):
            fetch_ahead(retirees, households, place)
            fetch_details_ahead(retirees, households, place)
            row = households[unsigned(place)]
            one, other = living_rows(retirees, row)
            first, second = retirees[unsigned(one)], retirees[unsigned(other)]
            claimed = params[unsigned(band_of(first.claim_order, params, year)), unsigned(year)]
            cell = group, unsigned(areas[unsigned(first.council)])
            live_year(first, second, claimed, health, values, public=public[cell], ledger=ledger[cell])
            households[unsigned(kept)] = row
            kept += (first.care != DEAD) | (second.care != DEAD)
        spans[group, 1] = kept


@jit
def sell_policies(
    retirees: Rows[Person],
    rows: Ints,
    groups: Ints,
    methods: Ints,
    covers: Floats,
    prices: Floats,
    params: YearParameters,
    areas: Ints,
    public: Rows[PublicAccounts],
    ledger: Rows[Ledger],
) -> int:
    """Returns how many the insurer declined."""
    declined = 0
    for place in range(len(rows)):
        if methods[place] != UNINSURED:
            person = retirees[rows[place]]
            cell = groups[rows[place]], areas[person.council]
            declined += not sell(
                person,
                method=methods[place],
                cover=covers[place],
                prices=prices,
                params=params,
                public=public[cell],
                ledger=ledger[cell],
            )
    return declined
