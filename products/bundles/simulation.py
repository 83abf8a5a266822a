"""Simulating a book of identical, independent lives.

Such a book's present value depends only on how many lives are in each state each year. Drawing those
counts gives the same distribution as drawing every life, at a cost that hardly grows with the book.
"""

from collections.abc import Callable

import numpy as np

from calibration.infrastructure.arrays import Floats, Ints
from products.bundles.covers import COVERS, Covers

_TRIALS_AT_ONCE = 20_000


def simulate_book(
    covers: Covers,
    policies: int,
    trials: int,
    random: np.random.Generator,
    progress: Callable[[float], None] | None = None,
) -> Floats:
    """The book's present values, `[trial, cover]`."""
    values = np.empty((trials, len(COVERS)))
    for first in range(0, trials, _TRIALS_AT_ONCE):
        last = min(first + _TRIALS_AT_ONCE, trials)
        values[first:last] = (
            _present_values(covers, policies, last - first, random)
            if policies > 1
            else _lives(covers, last - first, random)
        )
        if progress:
            progress(last / trials)
    return values


def _lives(covers: Covers, trials: int, random: np.random.Generator) -> Floats:
    """A book of one life is quicker followed state by state."""
    payments, thresholds = covers.payments, covers.transitions.cumsum(axis=-1)[..., :-1]
    values, alive = np.zeros((trials, len(COVERS))), np.arange(trials)
    states = np.full(trials, covers.start_state)
    for year, below in enumerate(thresholds, 1):
        draws, before, states = random.random(len(alive)), states, np.zeros(len(alive), np.int64)
        for threshold in below.T:
            states += draws > threshold.take(before)
        for cover, amounts in enumerate(payments.T * np.exp(-covers.force_of_interest * year)):
            values[:, cover][alive] += amounts.take(states)
        living = states < len(payments) - 1
        alive, states = alive[living], states[living]
    return values


def _present_values(covers: Covers, policies: int, trials: int, random: np.random.Generator) -> Floats:
    payments = covers.payments
    values = np.zeros((trials, len(COVERS)))
    in_force = np.arange(trials)
    lives: Ints = np.zeros((len(payments), trials), dtype=np.int64)
    lives[covers.start_state] = policies
    for year, moves in enumerate(covers.transitions, 1):
        lives = _a_year_on(lives, moves, random)
        values[in_force] += lives.T @ (payments * np.exp(-covers.force_of_interest * year))
        remain = np.flatnonzero(lives[:-1].any(axis=0))
        in_force, lives = in_force[remain], lives.take(remain, axis=1)
    return values


def _a_year_on(lives: Ints, moves: Floats, random: np.random.Generator) -> Ints:
    """Counts `[state, trial]` a year later. The last state holds only this year's deaths."""
    after = np.zeros_like(lives)
    for state, chances in enumerate(moves[:-1]):
        trials = np.flatnonzero(lives[state])
        unplaced = lives[state, trials]
        # A multinomial as a chain of binomials, likeliest first, so that most trials drop out at once.
        order = np.argsort(-chances, kind="stable")[: np.count_nonzero(chances)]
        for target, left in zip(order, np.cumsum(chances[order][::-1])[::-1], strict=True):
            placed = random.binomial(unplaced, chances[target] / left)
            after[target][trials] += placed
            more = np.flatnonzero(unplaced > placed)
            trials, unplaced = trials[more], unplaced[more] - placed[more]
    return after
