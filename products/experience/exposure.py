"""Time at risk, and the events expected in it, for lives whose exact state of health is not seen.

A file shows that someone has claimed, but not whether they are now at home, in a care home or well again. So
the chance of each state is carried forward, given that nothing has been seen to happen. The expected events
are the integral of the intensity under those chances, which makes actual less expected a martingale.
"""

import math
from typing import NamedTuple

import numpy as np

from calibration.day_count import INSTANT
from calibration.health.model import LAST_AGE
from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.jit import jit, jit_allocating

# The last has each weight squared, from which the variance of weighted events follows.
MEASURES = ("exposure", "actual", "expected", "weighted_exposure")
SPELL = np.dtype(
    [("sex", np.int64), ("happened", np.bool_), ("regular", np.bool_)]
    + [(name, np.float64) for name in ("born", "origin", "first_day", "start", "end")]
    + [(name, np.float64) for name in ("weight", "multiple", "nursing")]
)
_LARGEST_STEP, _TERMS = 0.5, 11  # of the series in time, which are then right to about 1e-7


class Risk(NamedTuple):
    """One kind of event, and who is exposed to it.

    A spell begins at `origin` with the `chances` of each state, is observed from `start` to `end`, and has
    `happened` if the event ends it. Its `multiple` scales all its intensities, and its duration counts from
    `first_day`. With `at_renewals` it is at risk only at `start` and each year after, up to `end`.
    """

    spells: Records
    chances: Floats  # [spell, state]
    moves: Floats  # [year, sex, age, from, to], whose rows fall short of zero by every exit that is seen
    rates: Floats  # [year, sex, age, state], of this event
    first_year: int
    at_renewals: bool = False


def measured(risk: Risk, in_detail: bool = True) -> Floats:
    """`MEASURES` by `[sex, age last birthday, whole years of duration, year]`, or else all in one cell."""
    years = len(risk.rates)
    cells = np.zeros((2, LAST_AGE + 1, years + 1, years, 4) if in_detail else (1, 1, 1, 1, 4))
    chances, moves, rates = (np.array(each, order="C") for each in (risk.chances, risk.moves, risk.rates))
    if risk.at_renewals:
        _measure_renewals(risk.spells, rates, risk.first_year, cells)
    else:
        _measure(risk.spells, chances, moves, rates, risk.first_year, cells)
    return cells


@jit_allocating
def _measure_renewals(spells: Records, rates: Floats, first_year: int, cells: Floats) -> None:
    """Each counts as a year, at the age and in the year of its day, and the duration that it ends."""
    for index in range(len(spells)):
        spell, cell = spells[index], cells[0, 0, 0, 0]
        sex, weight = spell["sex"], spell["weight"]
        for later in range(round(spell["end"] - spell["start"]) + 1):
            now = spell["start"] + later + INSTANT
            year, age = math.floor(now) - first_year, math.floor(now - spell["born"])
            if len(cells) > 1:
                cell = cells[sex, age, math.floor(now - spell["origin"]) - 1, year]
            cell[0] += weight
            cell[2] += weight * rates[year, sex, age, 0]
            cell[3] += weight * weight
        cell[1] += weight * spell["happened"]


@jit_allocating
def _measure(
    spells: Records, chances: Floats, moves: Floats, rates: Floats, first_year: int, cells: Floats
) -> None:
    work, in_detail = np.zeros((4, max(chances.shape[1], _TERMS))), len(cells) > 1
    for index in range(len(spells)):
        spell = spells[index]
        sex, born, first_day, weight = spell["sex"], spell["born"], spell["first_day"], spell["weight"]
        time, cell = spell["origin"], cells[0, 0, 0, 0]
        while True:
            now = time + INSTANT
            year, age, duration = math.floor(now), math.floor(now - born), math.floor(now - first_day)
            observed = now >= spell["start"]
            until = min(year + 1.0, spell["end"] if observed else spell["start"])
            if in_detail:
                until = min(until, born + age + 1, first_day + duration + 1)
                cell = cells[sex, age, duration, year - first_year]
            # The health model's rates hold for a financial year, by the age at its start.
            at = (year - first_year, sex, math.floor(year - born + INSTANT))
            expected = _follow(chances[index], moves[at], rates[at], (until - time) * spell["multiple"], work)
            if observed:
                cell[0] += weight * (until - time)
                cell[2] += weight * expected
                cell[3] += weight * weight * (until - time)
            time = until
            if time >= spell["end"] - 2 * INSTANT:
                break
        cell[1] += weight * spell["happened"]


@jit
def _follow(chances: Floats, moves: Floats, rates: Floats, years: float, work: Floats) -> float:
    """Move the `chances` on by some `years` in which no exit is seen. Returns the events expected."""
    states = len(chances)
    if states == 1:
        return float(rates[0] * years)
    fastest = 0.0
    for state in range(states):
        fastest = max(fastest, -moves[state, state])
    steps, expected = max(math.ceil(fastest * years / _LARGEST_STEP), 1), 0.0
    step, term, following, alive, intensity = years / steps, work[0], work[1], work[2], work[3]
    for _ in range(steps):
        for state in range(states):
            term[state], chances[state] = chances[state], 0.0
        # Term by term in time: the chances, their total, and the intensity, which is a ratio of two series.
        for order in range(_TERMS):
            alive[order] = intensity[order] = 0.0
            for state in range(states):
                chances[state] += term[state]
                alive[order] += term[state]
                intensity[order] += term[state] * rates[state]
                following[state] = 0.0
                for source in range(states):
                    following[state] += term[source] * moves[source, state] * step / (order + 1)
            for earlier in range(order):
                intensity[order] -= intensity[earlier] * alive[order - earlier]
            expected += intensity[order] * step / (order + 1)
            term, following = following, term
        left = alive[:_TERMS].sum()
        for state in range(states):
            chances[state] /= left
    return expected
