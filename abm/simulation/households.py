"""A block of people as arrays, and the compiled loops over them."""

import numpy as np

from abm.choice.offer import Attention, prospects
from abm.rules.entrants import add_entrants
from abm.rules.loops import live_groups
from abm.state.accounts import PUBLIC_ACCOUNTS
from abm.state.person import new_retirees
from abm.world.lives import Block
from abm.world.world import World
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.population.records import GROUPS


class Households:
    """A household is known by its first row. Years are counted from 0.

    Each of the independent `groups` lists its living households within its own rows, as `rules.loops` says.
    """

    def __init__(self, world: World, block: Block, areas: Ints) -> None:
        """`areas` gives the area in whose books each council's people are counted."""
        self._world, self.areas = world, areas
        self.entrants, self._health = block
        self.retirees = new_retirees(len(self.entrants))
        self.groups = self.entrants["group"].astype(np.int64)
        self.mean_weight = float(self.entrants["weight"].mean())
        self._living = np.zeros(len(self.entrants), np.int64)
        # The first row of each group and entry year, and one past the group's last.
        self._cells = self.groups * (world.years + 2) + (self.entrants["entry_year"] - world.lives.start_year)
        self._starts = np.searchsorted(self._cells, np.arange(GROUPS * (world.years + 2))).reshape(GROUPS, -1)
        self._spans = np.repeat(self._starts[:, :1], 2, axis=1)

    def joining_next(self) -> Floats:
        """People of 65 or over who join after each year, `[year, group, area]`."""
        weights, count = (
            self.entrants["weight"] * (self.entrants["age"] >= RETIREMENT_AGE),
            self.areas.max() + 1,
        )
        cells = self._cells * count + self.areas[self.entrants["council"]]
        joining = np.bincount(cells, weights, self._starts.size * count).reshape(GROUPS, -1, count)
        return joining[:, 1:-1].swapaxes(0, 1).astype(float)

    def add_entrants(self, year: int) -> Ints:
        """Bring in the year's new households, and give their rows."""
        world, listed = self._world, self._spans[:, 1].copy()
        add_entrants(
            retirees=self.retirees,
            households=self._living,
            entrants=self.entrants,
            health=self._health,
            spans=self._spans,
            joining=np.ascontiguousarray(self._starts[:, year : year + 2]),
            seed=world.scenario.seed,
            states=world.lives.intensities[0],
            before_entry=world.params_before_entry,
            year=year,
            scratch=np.zeros(1, PUBLIC_ACCOUNTS)[0],
        )
        return np.concatenate(
            [self._living[start:end] for start, end in zip(listed, self._spans[:, 1], strict=True)]
        )

    def prospects(self, year: int, attention: Attention, groups: slice) -> tuple[Ints, Ints]:
        params = self._world.params[min(year, self._world.years - 1)]
        return prospects(self.retirees, self._living, self._spans[groups], attention, params)

    def live(self, year: int, which: slice | int, values: Records, books: Records, ledger: Records) -> None:
        """Live the year for a slice of the groups, or for one household, in that year's books."""
        if isinstance(which, slice):
            groups, living, spans = which, self._living, self._spans[which]
        else:
            groups = slice(self.groups[which], self.groups[which] + 1)
            living, spans = np.array([which]), np.array([[0, 1]])
        live_groups(
            self.retirees,
            living,
            spans,
            params=self._world.params_by_band,
            year=year,
            health=self._world.lives.intensities[year],
            values=values,
            areas=self.areas,
            public=books[groups],
            ledger=ledger[groups],
        )
