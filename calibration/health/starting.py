"""People's risk class and health as they enter the model."""

import math

import numpy as np

from calibration.health.classes import PRIVATE_LEVELS, QUINTILES, RiskClasses
from calibration.health.model import LAST_AGE, Care
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.draws import FOR_LIFE, person_key, uniform
from calibration.infrastructure.jit import jit, jit_inline
from calibration.infrastructure.records import Int8, Record, Rows, dtype_of
from calibration.population.records import Entrant


class StartingHealth(Record):
    years_in_care_home: float  # so far, in the current stay
    years_in_care_at_home: float  # in the current spell, or the one that led to this stay
    risk_class: Int8
    state: Int8


STARTING_HEALTH = dtype_of(StartingHealth)

_NO_CARE, _AT_HOME, _CARE_HOME = int(Care.NONE), int(Care.AT_HOME), int(Care.CARE_HOME)


def starting_health(classes: RiskClasses, entrants: Records, seed: int) -> Records:
    """A `STARTING_HEALTH` row for each `ENTRANT`, drawn as if they had always lived under the model."""
    living = classes.occupancy[..., :-1]
    # [sex, age, partnered, quintile, level and state]
    joint = living.transpose(2, 3, 1, 0, 4).reshape(2, LAST_AGE + 1, 2, QUINTILES, -1)
    pooled = joint.sum(axis=2, keepdims=True)
    joint = np.where(joint.sum(axis=-1, keepdims=True) > 0, joint, pooled)
    quintiles = _cumulative(pooled[:, :, 0].sum(axis=-1))
    health = np.zeros(len(entrants), STARTING_HEALTH)
    care = np.array(classes.care, dtype=np.int64)
    _draw(
        health,
        entrants,
        seed,
        quintiles,
        joint=_cumulative(joint),
        reverse=classes.reverse.cumsum(axis=-1),
        care=care,
    )
    return health


def _cumulative(weights: Floats) -> Floats:
    total = np.cumsum(weights, axis=-1)
    return np.ascontiguousarray(total / total[..., -1:])


@jit
def _draw(
    health: Rows[StartingHealth],
    entrants: Rows[Entrant],
    seed: int,
    quintiles: Floats,
    joint: Floats,
    reverse: Floats,
    care: Ints,
) -> None:
    living = len(care) - 1
    for row in range(len(entrants)):
        person, start = entrants[row], health[row]
        key = person_key(seed, person.person_id)
        sex, age, partnered = person.sex, min(person.age, LAST_AGE), int(person.household_size == 2)
        quintile = 0
        for bound in range(QUINTILES - 1):
            quintile += person.rank >= quintiles[sex, age, bound]
        draw, cell = uniform(key, FOR_LIFE, streams.STARTING_HEALTH), 0
        for bound in range(PRIVATE_LEVELS * living - 1):
            cell += draw >= joint[sex, age, partnered, quintile, bound]
        level = 0
        for bound in range(1, PRIVATE_LEVELS):
            level += cell >= bound * living
        start.risk_class = quintile * PRIVATE_LEVELS + level
        start.state = cell - level * living
        if care[start.state] != _NO_CARE:
            _look_back(start, key, age, reverse[start.risk_class, sex], care)


@jit_inline
def _look_back(start: StartingHealth, key: int, age: int, reverse: Floats, care: Ints) -> None:
    """Run a life backwards to the start of its current care. A move's number serves as its draws' year."""
    state, move = int(start.state), 1
    hazard_left = -math.log(uniform(key, move, streams.EARLIER_MOVE_TIME))
    age, year_left = age - 1, 1.0
    while age >= 0:
        rate = reverse[age, state, -1]
        moves = hazard_left < rate * year_left
        spent = hazard_left / rate if moves else year_left
        if care[state] == _CARE_HOME:
            start.years_in_care_home += spent
        else:
            start.years_in_care_at_home += spent
        if not moves:
            hazard_left -= rate * year_left
            age, year_left = age - 1, 1.0
            continue
        point, earlier = rate * uniform(key, move, streams.EARLIER_STATE), 0
        while reverse[age, state, earlier] < point:
            earlier += 1
        if care[earlier] != care[state] and care[earlier] != _AT_HOME:
            return
        state, move, year_left = earlier, move + 1, year_left - spent
        hazard_left = -math.log(uniform(key, move, streams.EARLIER_MOVE_TIME))
