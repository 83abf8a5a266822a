"""Moves between health states, at their own times within the year."""

import math
from typing import NamedTuple

from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.draws import uniform
from calibration.infrastructure.jit import jit, jit_inline, unsigned


class Intensities(NamedTuple):
    """One year's, by `[sex, age, state, partnered, class]`. They hold all year."""

    leaving: Floats
    common: Floats  # [sex, age, from, to], of the population, with 0 on the diagonal
    relative: Floats  # [from, sex, age, partnered, class, to], so that the rows most used lie together
    care: Ints  # of each state
    places: Ints  # the kind of care-home place that each calls for


@jit_inline
def _leaving(person: Person, partnered: int, health: Intensities) -> float:
    sex, age, state = unsigned(person.sex), unsigned(person.age), unsigned(person.state)
    return float(health.leaving[sex, age, state, unsigned(partnered), unsigned(person.risk_class)])


@jit_inline
def next_move(person: Person, partnered: int, move: int, now: float, year: int, health: Intensities) -> float:
    """The time of a person's move of this number in the year; above 1 if there is none."""
    rate = _leaving(person, partnered, health)
    draw = uniform(person.key, year, streams.HEALTH_MOVE + 2 * move)
    # -log(1 - draw) is at least the draw, so most people need no logarithm.
    return math.inf if draw >= rate else now - math.log1p(-draw) / rate


@jit
def next_state(person: Person, partnered: int, move: int, year: int, health: Intensities) -> int:
    sex, age, state, risk_class = person.sex, person.age, person.state, person.risk_class
    point = uniform(person.key, year, streams.HEALTH_MOVE + 2 * move + 1)
    point *= _leaving(person, partnered, health)
    chosen = int(state)
    for to in range(len(health.care)):
        rate = (
            health.common[sex, age, state, to] * health.relative[state, sex, age, partnered, risk_class, to]
        )
        chosen = to if (rate > 0) & (point >= 0) else chosen
        point -= rate
    return chosen
