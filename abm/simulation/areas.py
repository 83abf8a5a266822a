"""The books of each council or region. Keeping them changes nobody's life, and none of England's totals."""

from typing import NamedTuple, Self

import numpy as np

from abm.scenario.schema import Scenario
from abm.simulation.accounts import ACCOUNTS, as_numbers, by_method, closing_accounts
from abm.simulation.measures import MEASURES, measures_of
from abm.state.accounts import LEDGER, PUBLIC_ACCOUNTS
from abm.world.world import World
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.population.geography import COUNCIL_NAMES, COUNCILS, REGION_AREAS, REGION_OF, Area
from calibration.population.records import GROUPS, SEGMENTS
from products.contracts.methods import Method


class Areas(NamedTuple):
    """Some areas, and the place among them of each council's."""

    each: tuple[Area, ...]
    of_council: Ints

    @classmethod
    def asked_for(cls, scenario: Scenario) -> Self | None:
        """A run of one council has that council as its only area."""
        council, by = scenario.population.council, scenario.output.by
        if council:
            return cls((COUNCILS[COUNCIL_NAMES.index(council)],), ENGLAND.of_council)
        if by == "council":
            return cls(COUNCILS, np.arange(len(COUNCILS)))
        return cls(REGION_AREAS, REGION_OF) if by else None


ENGLAND = Areas((Area("E92000001", "England", ""),), np.zeros(len(COUNCILS), np.int64))


class AreaAccounts:
    """The open year's `books` and `ledger` by `[group, area]`, and `measures[year, measure, area, group]`."""

    def __init__(self, world: World, areas: Areas, joining: Floats) -> None:
        self._world, self._joining, shape = world, joining, (GROUPS, len(areas.each))
        self.books = np.zeros(shape, PUBLIC_ACCOUNTS)
        self.ledger = np.zeros((*shape, len(SEGMENTS), len(Method)), LEDGER)
        self.measures = np.zeros((world.years, len(MEASURES), *shape[::-1]))
        self._accounts = np.zeros((*shape, len(Method)), ACCOUNTS)
        self._has_sold = False

    def close_into(self, year: int, books: Records, ledger: Records) -> None:
        """Keep the year's measures, write England's `books` and `ledger`, and open the next year."""
        self.books["entrants"] += self._joining[year]
        self._has_sold = self._has_sold or bool(ledger["sold"].any())
        # Until a sale, only the uninsured have entries, and the rest of the ledger is slow to add up.
        used = slice(None if self._has_sold else 1)
        flows = by_method(self.ledger[..., used])
        if self._has_sold:
            self._accounts = closing_accounts(self._accounts, flows, self._world.params[year])
        for place, values in enumerate(measures_of(self.books, flows, self._accounts[..., used]).values()):
            self.measures[year, place] = values.T
        for own, england in ((self.books, books), (self.ledger[..., used], ledger[..., used])):
            as_numbers(england)[...] = np.einsum("ga...->g...", as_numbers(own))
            as_numbers(own).fill(0)
