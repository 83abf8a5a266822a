"""The health model as a plan sees it: yearly moves between no care, care at home, a care home and death."""

import numpy as np

from abm.state.codes import AT_HOME, CARE_HOME, DEAD, NO_CARE
from calibration.health.kolmogorov import transition_matrices
from calibration.health.model import LAST_AGE, RETIREMENT_AGE, HealthModel
from calibration.health.scaling import scaled
from calibration.infrastructure.arrays import Floats
from products.discounting import present_values

_CARE_LEFT_OUT, _LIVES_LEFT_OUT = 0.003, 0.01  # shares that may lie beyond a plan's last age


def yearly_chances(model: HealthModel, onsets: Floats, years: Floats) -> Floats:
    """`[sex, onset, age - 65, care now, care next year]`, for a cohort that has each age in these `years`.

    States that need the same care are merged in the proportions in which the cohort fills them, which keeps
    the chance of each kind of care at every birthday. Leaving a care home ends a plan, as death does.
    """
    ages, states = np.arange(RETIREMENT_AGE, LAST_AGE) + 1.0, len(model.states)
    generators = np.stack(
        [scaled(model, onset=each).intensities([[0], [1]], ages, years[: len(ages)]) for each in onsets],
        axis=1,
    )
    moves = transition_matrices(generators)
    kinds = np.eye(DEAD + 1)[list(model.care)]
    chances = np.zeros((2, len(onsets), len(ages) + 1, DEAD, DEAD + 1))
    present = np.zeros((2, len(onsets), 1, states)) + np.eye(states)[0]
    for age in range(len(ages)):
        shares = (present + 1e-300) * kinds.T[:DEAD]
        shares /= np.maximum(shares.sum(axis=-1, keepdims=True), 1e-305)
        chances[:, :, age] = shares @ moves[:, :, age] @ kinds
        present = present @ moves[:, :, age]
    chances[..., CARE_HOME, :CARE_HOME] = 0.0
    chances[..., DEAD] = np.maximum(1 - chances[..., :DEAD].sum(axis=-1), 0.0)
    return chances


def occupancy(chances: Floats, first: int) -> Floats:
    """`[..., age+, care]`: the chance of each, for someone with no need of care until the age `first`."""
    shares = np.zeros((*chances.shape[:-3], chances.shape[-3] + 1, DEAD))
    shares[..., : first + 1, NO_CARE] = 1.0
    for age in range(first, chances.shape[-3]):
        shares[..., age + 1, :] = (shares[..., age, None, :] @ chances[..., age, :, :DEAD])[..., 0, :]
    return shares


def shortened(chances: Floats, oldest: int) -> Floats:
    """Without the last ages, which hardly anyone who is healthy at the age `oldest` reaches."""
    living = occupancy(chances, oldest).reshape(-1, chances.shape[-3] + 1, DEAD)
    to_come = living[:, ::-1, AT_HOME:].sum(axis=-1).cumsum(axis=-1)[:, ::-1]
    matters = (to_come > _CARE_LEFT_OUT * to_come[:, :1]) | (living.sum(axis=-1) > _LIVES_LEFT_OUT)
    kept = chances[..., : matters.any(axis=0).sum(), :, :].copy()
    kept[..., -1, :, :] = np.eye(DEAD + 1)[DEAD]
    return kept


def value_if_healthy(chances: Floats, amounts: Floats, discounts: Floats) -> Floats:
    """`[health, age]`: the value in health of `amounts[age, care]`, paid at the start of each year."""
    return present_values(chances[..., :DEAD], amounts, discounts)[..., NO_CARE]


def value_on_leaving(chances: Floats, growth: float) -> Floats:
    """`[health, age]`: what 1 is expected to grow to by the time of entering a care home, or dying."""
    at_home = chances[..., :CARE_HOME, :]
    leaving = growth * at_home[..., CARE_HOME:].sum(axis=-1)
    return present_values(at_home[..., :CARE_HOME], leaving, growth)[..., NO_CARE]
