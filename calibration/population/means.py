"""Drawing a household's council, income and assets."""

import math
from statistics import NormalDist

import numpy as np

from calibration.health.model import FEMALE
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.draws import FOR_LIFE, person_key, uniform
from calibration.infrastructure.jit import jit, jit_inline
from calibration.infrastructure.records import Record, Rows, dtype_of
from calibration.population.cohorts import OLDEST
from calibration.population.couples import widowed_share
from calibration.population.parameters import Councils, Demography, Means
from calibration.population.placement import Locality, Placement, england_ranks, localities
from calibration.population.records import Entrant

AMOUNTS = ("home", "savings", "state_pension", "private_pension", "private_pension_offset")
_MIDDLE_AGE, _LAST_AGE_EFFECT = 75, 90
GOLDEN_STEP = (math.sqrt(5) - 1) / 2

# Reading normal scores from a table is several times quicker than computing them. They end at 3.8.
_STEPS = 4096
_SCORES = np.array(
    [NormalDist().inv_cdf(min(max(step, 0.25), _STEPS - 0.25) / _STEPS) for step in range(_STEPS + 1)]
)
_WIDEST, _GAP = 10.0, 0.125  # of the scores at which ranks are tabulated


class MeansModel:
    """Gives sampled households their means. `prices` multiplies every amount."""

    def __init__(self, demography: Demography, councils: Councils, means: Means, prices: float = 1.0) -> None:
        values = {name: value * (prices if name in AMOUNTS else 1) for name, value in means}
        self._means = np.array([tuple(values.values())], dtype_of(Record, dict.fromkeys(values, np.float64)))
        self.placement, self._localities = Placement(councils), localities(councils)
        self._ranks = england_ranks(councils, np.arange(-_WIDEST, _WIDEST + _GAP, _GAP))
        self._widowed = widowed_share(demography.couples, np.arange(2)[:, None], np.arange(OLDEST + 1))
        self._with_others = np.array(demography.couples.with_others)

    def fill(self, seed: int, rows: Records) -> None:
        """Set the rank, income, assets and `with_others` of whole households, and any council not set."""
        _fill(
            seed,
            rows,
            parameters=self._means,
            cohorts=self.placement.place(seed, rows),
            places=self._localities,
            ranks=self._ranks,
            widowed=self._widowed,
            with_others=self._with_others,
            scores=_SCORES,
        )


@jit
def _fill(
    seed: int,
    rows: Rows[Entrant],
    parameters: Rows[Means],
    cohorts: Ints,
    places: Rows[Locality],
    ranks: Floats,
    widowed: Floats,
    with_others: Floats,
    scores: Floats,
) -> None:
    means, row, local_rank, last_id = parameters[0], 0, 0.0, -2
    while row < len(rows):
        head = rows[row]
        key, place = person_key(seed, head.person_id), places[cohorts[row], head.council]
        # From a random start in each group and year, golden-ratio steps spread ranks evenly over every age.
        follows = head.household_id == last_id + 1
        local_rank = local_rank + GOLDEN_STEP if follows else uniform(key, FOR_LIFE, streams.WEALTH_RANK)
        local_rank, last_id = local_rank - int(local_rank), head.household_id
        local = place.rank_spread * _score(scores, local_rank)
        common = place.rank_shift + local
        rank = local_rank if place.rank_spread == 1 else _rank(ranks[cohorts[row]], common)
        decades = (min(head.age, _LAST_AGE_EFFECT) - _MIDDLE_AGE) / 10
        single = 1 - widowed[head.sex, head.age] if head.household_size == 1 else 0.0
        advantage = means.regional_gradient * place.log_price

        luck = place.owning_shift + place.owning_spread * _score(
            scores, uniform(key, FOR_LIFE, streams.TENURE)
        )
        owning, home = _mixed(common, luck, means.owning_loading), 0.0
        if owning + means.owning + means.owning_age * decades + means.owning_single * single > 0:
            # The council's prices already show how rich its people are.
            score = _linked(scores, local, means.home_loading, key, streams.HOME_VALUE)
            home = _home_value(means, score, decades, single, place.log_price)
        savings = _savings(
            means,
            _linked(scores, common, means.savings_loading, key, streams.SAVINGS) + advantage,
            decades,
            single,
        )

        for member in range(head.household_size):
            person = rows[row + member]
            own_key = person_key(seed, person.person_id)
            person.rank = rank
            person.home, person.savings = home / head.household_size, savings / head.household_size
            person.with_others = (
                uniform(own_key, FOR_LIFE, streams.LIVES_WITH_OTHERS) < with_others[person.sex]
            )
            score = _linked(scores, common, means.state_pension_loading, own_key, streams.STATE_PENSION)
            person.state_pension = _state_pension(means, person, score)
            score = (
                _linked(scores, common, means.private_pension_loading, own_key, streams.PRIVATE_PENSION)
                + advantage
            )
            person.private_pension = _private_pension(means, person, score, decades, single)
        row += head.household_size


@jit_inline
def _between(table: Floats, place: float) -> float:
    step = int(place)
    return float(table[step] + (place - step) * (table[step + 1] - table[step]))


@jit_inline
def _score(scores: Floats, chance: float) -> float:
    return _between(scores, chance * _STEPS)


@jit_inline
def _rank(ranks: Floats, score: float) -> float:
    return _between(ranks, min(max(score + _WIDEST, 0.0) / _GAP, len(ranks) - 2))


@jit_inline
def _linked(scores: Floats, common: float, loading: float, key: int, stream: int) -> float:
    """A standard normal score whose correlation with `common` is `loading`."""
    return _mixed(common, _score(scores, uniform(key, FOR_LIFE, stream)), loading)


@jit_inline
def _mixed(common: float, own: float, loading: float) -> float:
    return loading * common + math.sqrt(1 - loading**2) * own


@jit_inline
def _home_value(means: Means, score: float, decades: float, single: float, log_price: float) -> float:
    """Lognormal, and in proportion to the council's prices."""
    shift = means.home_age * decades + means.home_single * single + log_price
    return float(means.home * math.exp(shift + means.home_spread * score))


@jit_inline
def _savings(means: Means, score: float, decades: float, single: float) -> float:
    """The fifth power of a normal variable: a long upper tail, and a spike of people with almost nothing."""
    shifted = score + means.savings_age * decades + means.savings_single * single
    return float(means.savings * max(1 + means.savings_spread * shifted, 0.0) ** 5)


@jit_inline
def _state_pension(means: Means, person: Entrant, score: float) -> float:
    level = means.state_pension * (1 + means.state_pension_woman * (person.sex == FEMALE))
    return float(max(level * (1 + means.state_pension_spread * score), 0.0))


@jit_inline
def _private_pension(means: Means, person: Entrant, score: float, decades: float, single: float) -> float:
    """Lognormal less an offset, so that some have none."""
    shift = means.private_pension_age * decades + means.private_pension_single * single
    if person.sex == FEMALE:
        shift += (
            means.private_pension_wife if person.household_size == 2 else means.private_pension_lone_woman
        )
    amount = means.private_pension * math.exp(shift + means.private_pension_spread * score)
    return float(max(amount - means.private_pension_offset, 0.0))
