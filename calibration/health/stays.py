"""The three kinds of stay in a care home, which tables and users' files count together as `care_home`."""

import numpy as np

from calibration.health.kolmogorov import advance, prevalence
from calibration.health.model import Care, HealthModel
from calibration.infrastructure.arrays import Floats, Ints

CARE_HOME = "care_home"
STAYS = SHORT_STAY, RESIDENTIAL_STAY, NURSING_STAY = (
    "care_home_short", "care_home_residential", "care_home_nursing",
)  # fmt: skip
# The kind of place that a state calls for. A short stay, or a model's only care-home state, may be either.
EITHER_PLACE, RESIDENTIAL_PLACE, NURSING_PLACE = range(3)
NURSING_SHARE = 0.31  # of residents, as the stays are fitted


def labels(states: tuple[str, ...]) -> tuple[str, ...]:
    """What a table calls each state."""
    split = set(STAYS) <= set(states)
    return tuple(CARE_HOME if split and state in STAYS else state for state in states)


def distinct_labels(states: tuple[str, ...]) -> tuple[tuple[str, ...], Ints]:
    """Each label once, and the number of each state's label."""
    distinct = tuple(dict.fromkeys(labels(states)))
    return distinct, np.array([distinct.index(label) for label in labels(states)])


def places(states: tuple[str, ...]) -> Ints:
    kinds = {RESIDENTIAL_STAY: RESIDENTIAL_PLACE, NURSING_STAY: NURSING_PLACE}
    return np.array([kinds.get(state, EITHER_PLACE) for state in states])


def nursing_chances(share: float) -> tuple[float, float, float]:
    """The chance of nursing fees in each kind of place, such that this share of all residents pays them."""
    return share, max(share - NURSING_SHARE, 0.0) / (1 - NURSING_SHARE), min(share / NURSING_SHARE, 1.0)


def likely_states(model: HealthModel, year: int, sex: Ints, age: Ints, years_in_care: Floats) -> Floats:
    """`[person, state]`: each state's chance among those that share its label.

    `years_in_care` is the time since care began, at home or not. Where it is NaN, the chances are those of
    everyone of that sex and age.
    """
    chances, known = prevalence(model, year)[sex, age], ~np.isnan(years_in_care)
    if known.any():
        chances[known] = _after_onset(model, year, sex[known], age[known], years_in_care[known])
    _, label = distinct_labels(model.states)
    chances += 1e-300  # a label that nobody can reach is shared evenly
    return np.asarray(chances / (chances @ (label[:, None] == label)))


def _after_onset(model: HealthModel, year: int, sex: Ints, age: Ints, years: Floats) -> Floats:
    """In proportion to the chances of being in each state so long after care began, without recovering."""
    in_care = np.isin(model.care, (Care.AT_HOME, Care.CARE_HOME))
    table, years = model.table(year, 1)[0] * in_care, np.minimum(years, age)
    whole = np.maximum(np.ceil(years).astype(np.int64), 1)
    chances: Floats = table[sex, age - whole, 0]
    for ago in range(whole.max(), 0, -1):
        rows = np.flatnonzero(years > ago - 1)
        spent = np.minimum(years[rows] - (ago - 1), 1.0)[:, None, None]
        chances[rows] = advance(chances[rows], table[sex[rows], age[rows] - ago] * spent)
    return chances
