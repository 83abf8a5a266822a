"""Which council a household lives in, and how that shifts its means."""

from itertools import pairwise
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.draws import FOR_LIFE, person_key, uniform
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.jit import jit
from calibration.infrastructure.records import Record, Rows, dtype_of
from calibration.population.geography import REGION_OF
from calibration.population.parameters import Councils
from calibration.population.records import REGIONS, UNKNOWN, Entrant

# A household's cohort is set by its older member's age in the base year: one of three bands for each sex,
# or, if they were under 65, the first of the later years by which they reach it.
BASE_YEAR, LATER_YEARS = 2024, (2030, 2035, 2043)
AGE_BANDS = (65, 75, 85)

_RANK_BANDS, _WIDEST = 20, 8.0
# Each region's first council and one past its last. The final row, that of `UNKNOWN`, is all of England.
_STARTS = np.searchsorted(REGION_OF, np.arange(len(REGIONS) + 1))
_SPANS = np.array([*pairwise(_STARTS), (0, len(REGION_OF))])


class Locality(Record):
    """Where a council's households of one cohort stand. Each shift has a mean of 0 over England, and
    `spread` is what it leaves of a standard normal score, so that England's distributions are kept."""

    rank_shift: float
    rank_spread: float
    owning_shift: float
    owning_spread: float
    log_price: float  # of homes, against England's


def cohort_of(sex: ArrayLike, age: ArrayLike, year: ArrayLike) -> Ints:
    """The place in `Council.shares` of those who are this age in this year."""
    then = np.asarray(age) + BASE_YEAR - np.asarray(year)
    band = np.searchsorted(AGE_BANDS, then, side="right") - 1
    later = np.searchsorted(LATER_YEARS[:-1], BASE_YEAR + AGE_BANDS[0] - then)
    return np.asarray(np.where(band < 0, 2 * len(AGE_BANDS) + later, np.asarray(sex) * len(AGE_BANDS) + band))


def localities(councils: Councils) -> Records:
    """`Locality` rows, `[cohort, council]`."""
    shares, people = _shares(councils), councils.column("people")
    rows = np.zeros(shares.shape, dtype_of(Locality))
    rank, owning = councils.shifts("rank"), councils.shifts("owning")
    # Owning already rises with rank, so only the part that ranks do not explain is added.
    terms = np.column_stack([np.ones(len(rank)), rank])
    explained = terms @ np.linalg.lstsq(terms * people[:, None] ** 0.5, owning * people**0.5)[0]
    for name, shift in (("rank", rank), ("owning", owning - explained)):
        centred = rows[f"{name}_shift"] = shift - (shares @ shift)[:, None]
        left = 1 - (shares * centred**2).sum(axis=1, keepdims=True)
        if left.min() <= 0:
            raise InputError(f"The councils' effects on {name} are larger than its whole spread in England.")
        rows[f"{name}_spread"] = np.sqrt(left)
    prices = councils.column("house_price")
    rows["log_price"] = prices - np.average(prices, weights=people)
    return rows


def england_ranks(councils: Councils, scores: Floats) -> Floats:
    """The share of England's households `[cohort, score]` below each score. A few very poor councils skew
    the scores, so this is not quite the normal distribution."""
    local, normal = localities(councils), np.vectorize(NormalDist().cdf)
    grid = np.linspace(-_WIDEST, _WIDEST, 801)
    apart = (scores[:, None, None] - local["rank_shift"]) / local["rank_spread"]
    return np.asarray((np.interp(apart, grid, normal(grid)) * _shares(councils)).sum(axis=-1).T.copy())


def _shares(councils: Councils) -> Floats:
    shares = councils.column("shares").T
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


class Placement:
    """The chance of each council for a household, within its region if that is known.

    If households come `ranked`, as a file's do, the poorer are the likelier to live in poorer councils.
    """

    def __init__(self, councils: Councils, ranked: bool = False) -> None:
        chances = _shares(councils)[None]
        if ranked:
            scores = [NormalDist().inv_cdf((band + 0.5) / _RANK_BANDS) for band in range(_RANK_BANDS)]
            local = localities(councils)
            apart = (np.array(scores)[:, None, None] - local["rank_shift"]) / local["rank_spread"]
            chances = chances * np.exp(-(apart**2) / 2)
        running = np.cumsum(chances / chances.sum(axis=-1, keepdims=True), axis=-1)
        self._below = np.pad(running, ((0, 0), (0, 0), (1, 0)))  # [rank band, cohort, council]

    def place(self, seed: int, rows: Records) -> Ints:
        """Give a council to the households that have none. Returns the cohort of each row."""
        cohorts = cohort_of(rows["sex"], rows["age"], rows["entry_year"])
        _place(seed, rows, cohorts, self._below, spans=_SPANS, region_of=REGION_OF)
        return cohorts

    def chances(self, council: int, heads: Records, year: int) -> Floats:
        """Of living in one council, for the older members of households as they are in this year."""
        bands = (heads["rank"] * len(self._below)).astype(int)
        cohorts, (first, end) = cohort_of(heads["sex"], heads["age"], year), _SPANS[heads["region"]].T

        def between(start: int | Ints, stop: int | Ints) -> Floats:
            return np.asarray(self._below[bands, cohorts, stop] - self._below[bands, cohorts, start])

        drawn = between(council, council + 1) / between(first, end) * (first <= council) * (council < end)
        return np.asarray(np.where(heads["council"] == UNKNOWN, drawn, heads["council"] == council))


@jit
def _place(
    seed: int, rows: Rows[Entrant], cohorts: Ints, below: Floats, spans: Ints, region_of: Ints
) -> None:
    row = 0
    while row < len(rows):
        head = rows[row]
        council = int(head.council)
        if council == UNKNOWN:
            running = below[int(head.rank * len(below)), cohorts[row]]
            council, end = spans[head.region, 0], spans[head.region, 1]
            chance = uniform(person_key(seed, head.person_id), FOR_LIFE, streams.COUNCIL)
            point = running[council] + chance * (running[end] - running[council])
            while end - council > 1:
                middle = (council + end) // 2
                council, end = (middle, end) if running[middle] < point else (council, middle)
        for member in range(row, row + head.household_size):
            rows[member].council, rows[member].region = council, region_of[council]
        row += head.household_size
