"""Stratified samples of households, drawn independently for each group of each block."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Bools, Floats, Ints, Records
from calibration.infrastructure.draws import person_key, uniform
from calibration.infrastructure.jit import jit, jit_allocating, jit_inline
from calibration.infrastructure.records import Record, Rows, dtype_of
from calibration.population.households import Kinds
from calibration.population.records import ENTRANT, GROUPS, Entrant

# A household's id is its entry (years after the start), its group and its place, in decimal digits.
PLACES = 1_000_000
_ENTRY_IDS = 100 * PLACES


class _StratumRow(Record):
    entry: int
    start: int
    stop: int
    rate: float
    counts: int


_STRATUM = dtype_of(_StratumRow)


@dataclass(frozen=True)
class Stratum:
    """Some kinds of household, with their relative numbers. Arrays that strata share are stored once."""

    kinds: Ints
    numbers: Floats
    entry: int  # years after the start
    households: float  # in the whole population
    counts: int = 0  # at the start, how many members of each household count towards the sample's size


@dataclass(frozen=True)
class Frame:
    """A sampling frame: every kind of household, in strata, for a population of `total` people."""

    kinds: Kinds
    counted: Bools
    total: float
    strata: Records
    listed: Ints
    cumulative: Floats

    @classmethod
    def of(cls, kinds: Kinds, starting: Floats, counted: Bools, later: Sequence[Stratum] = ()) -> Self:
        """`starting` is the number of each kind at the start, and `counted` the rows that make its size."""
        members = kinds.members(counted)
        strata = []
        for count in (2, 1):
            chosen = np.flatnonzero((members == count) & (starting > 0))
            strata.append(Stratum(chosen, starting[chosen], 0, starting[chosen].sum(), count))
        strata = [stratum for stratum in (*strata, *later) if stratum.households > 0]
        total = float(starting @ members)
        tables = {id(stratum.numbers): stratum for stratum in strata}
        stops = dict(zip(tables, np.cumsum([len(table.kinds) for table in tables.values()]), strict=True))
        records = [
            (
                s.entry,
                stops[id(s.numbers)] - len(s.kinds),
                stops[id(s.numbers)],
                s.households / total,
                s.counts,
            )
            for s in strata
        ]
        return cls(
            kinds,
            counted,
            total,
            strata=np.array(records, _STRATUM),
            listed=np.concatenate([table.kinds for table in tables.values()]),
            cumulative=np.concatenate([np.cumsum(t.numbers) / t.numbers.sum() for t in tables.values()]),
        )

    def households(self) -> Iterator[tuple[int, Floats]]:
        """Each stratum's entry, and its number of households of every kind."""
        for entry, start, stop, rate, _ in self.strata.tolist():
            numbers = np.diff(self.cumulative[start:stop], prepend=0) * rate * self.total
            yield entry, np.bincount(self.listed[start:stop], numbers, len(self.kinds.first)).astype(float)

    def thinned(self, chances: Callable[[Records, int], Floats]) -> Self | None:
        """The households that are kept, if any, given each one's chance by its older member and its entry."""
        heads, starting, later = self.kinds.rows[self.kinds.first], np.zeros(len(self.kinds.first)), []
        for entry, numbers in self.households():
            listed = np.flatnonzero(numbers)
            kept = numbers[listed] * chances(heads[listed], entry)
            if entry:
                later.append(Stratum(listed, kept, entry, kept.sum()))
            else:
                starting[listed] += kept
        return self.of(self.kinds, starting, self.counted, later) if starting.any() else None

    def possible(self, people: int) -> int:
        """A sample's size, made even if the people counted all come in twos."""
        return people if (self.strata["counts"] == 1).any() else people + people % 2

    def rows_for_each_person(self) -> float:
        """Expected rows, in all years, for each person counted at the start."""
        sizes = self.kinds.rows["household_size"][self.kinds.first[self.listed]]
        mean_size = {
            (start, stop): np.diff(self.cumulative[start:stop], prepend=0) @ sizes[start:stop]
            for start, stop in set(self.strata[["start", "stop"]].tolist())
        }
        return float(sum(rate * mean_size[start, stop] for _, start, stop, rate, _ in self.strata.tolist()))

    def sample(self, seed: int, quotas: Ints, first_place: int, weight: float, first_year: int) -> Records:
        """`ENTRANT` rows with exactly `quotas[group]` people counted at the start."""
        households = _household_counts(seed, quotas, first_place, self.strata)
        ids, picked = np.empty((2, households.sum()), np.int64)
        _pick(
            seed, households, first_place, self.strata, self.listed, self.cumulative, ids=ids, picked=picked
        )
        first_rows = self.kinds.first[picked]
        rows = np.empty(self.kinds.rows["household_size"][first_rows].sum(), ENTRANT)
        _copy_households(rows, ids, self.kinds.rows, first_rows, weight=weight, first_year=first_year)
        return rows


def group_quotas(people: int, blocks: int = 1, block: int = 0) -> Ints:
    """How many people each group of a block starts with. Dealing in twos leaves room for couples."""
    pairs_in_all_blocks = (people // 2 + GROUPS - 1 - np.arange(GROUPS)) // GROUPS
    quotas: Ints = 2 * ((pairs_in_all_blocks + blocks - 1 - block) // blocks)
    quotas[-1] += people % 2 * (block == blocks - 1)
    return quotas


@jit_allocating
def _household_counts(seed: int, quotas: Ints, first_place: int, strata: Rows[_StratumRow]) -> Ints:
    """Households `[group, stratum]`, rounded at random so that they are right on average."""
    households = np.zeros((GROUPS, len(strata)), np.int64)
    for group in range(GROUPS):
        key = person_key(seed, 2 * (group * PLACES + first_place))
        left, order = quotas[group], 0
        for index in range(len(strata)):
            stratum = strata[index]
            expected = quotas[group] * stratum.rate
            if stratum.counts == 2:
                households[group, index] = min(
                    int(expected + uniform(key, 0, streams.COUPLE_COUNT)), left // 2
                )
                left -= 2 * households[group, index]
            elif stratum.counts == 1:
                households[group, index] = left
            else:
                order = order + 1 if stratum.entry == strata[index - 1].entry else 0
                households[group, index] = int(
                    expected + uniform(key, stratum.entry, streams.ENTRANT_COUNT + order)
                )
    return households


@jit
def _copy_households(
    rows: Rows[Entrant], ids: Ints, templates: Rows[Entrant], first_rows: Ints, weight: float, first_year: int
) -> None:
    row = 0
    for household in range(len(ids)):
        first = first_rows[household]
        for member in range(templates[first].household_size):
            rows[row] = templates[first + member]
            person = rows[row]
            person.household_id = ids[household]
            person.person_id = 2 * ids[household] + member
            person.entry_year = first_year + ids[household] // _ENTRY_IDS
            person.group = ids[household] % _ENTRY_IDS // PLACES
            person.weight = weight
            row += 1


@jit
def _pick(
    seed: int,
    households: Ints,
    first_place: int,
    strata: Rows[_StratumRow],
    listed: Ints,
    cumulative: Floats,
    ids: Ints,
    picked: Ints,
) -> None:
    """Cut each stratum into as many equal slices as it needs households, and take one from each slice."""
    household = 0
    for group in range(GROUPS):
        place = first_place
        for index in range(len(strata)):
            stratum, count = strata[index], households[group, index]
            if index > 0 and stratum.entry != strata[index - 1].entry:
                place = first_place
            position = stratum.start
            for part in range(count):
                ids[household] = stratum.entry * _ENTRY_IDS + group * PLACES + place
                share = (
                    part + uniform(person_key(seed, 2 * ids[household]), 0, streams.HOUSEHOLD_KIND)
                ) / count
                position = _first_reaching(cumulative, share, position, stratum.stop - 1)
                picked[household] = listed[position]
                household += 1
                place += 1


@jit_inline
def _first_reaching(cumulative: Floats, share: float, low: int, last: int) -> int:
    """A search that doubles its stride, since the answer is usually close to `low`."""
    high, stride = low, 1
    while high < last and cumulative[high] < share:
        low, high, stride = high + 1, min(high + stride, last), 2 * stride
    while low < high:
        middle = (low + high) // 2
        if cumulative[middle] < share:
            low = middle + 1
        else:
            high = middle
    return low
