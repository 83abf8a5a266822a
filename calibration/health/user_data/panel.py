"""Fitting a health model to people seen at uneven intervals, by maximum likelihood.

Between two sightings anything may have happened, so the chance of the second state is an entry of the product
of monthly matrices. A death at a known age has the chance of each living state times its death rate.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyvander

from calibration.health.kolmogorov import transition_matrices
from calibration.health.model import with_diagonal
from calibration.health.regression import decades
from calibration.health.settings import HealthSettings
from calibration.health.user_data.fitted import OwnFit, fitted
from calibration.health.user_data.moves import SEX, by_sex
from calibration.health.user_data.states import named_states, without_unknown_states
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.columns import NO_VALUE
from calibration.infrastructure.files.tables import InputColumn, RowCheck, check_rows, read_tallied, unique

_MONTHS = 12
_MOST_STEPS, _SETTLED, _NUDGE = 200, 1e-4, 1e-6
_VAGUE = 0.01  # a prior's precision, which only stops the rate of a move that never happens from diverging
_LOG_RATES = (-30.0, 4.0)
_COLUMNS = [
    InputColumn("person_id", "text", aliases=("id", "person"), missing=NO_VALUE),
    InputColumn("age", minimum=0, maximum=125, unit="years"),
    InputColumn("state", "text", aliases=("health",), blanks=True),
    SEX,
]


def fit_panel(path: str, settings: HealthSettings, degree: int = 1, exact_deaths: bool = True) -> OwnFit:
    """Each row is a sighting at an exact age. A move is allowed if it is seen between any two sightings."""
    rows, tally = read_tallied(path, _COLUMNS, checks=[unique("age", "person_id")])
    rows = without_unknown_states(path, rows.fillna({"state": ""}), ["state"], settings, tally)
    rows = rows.sort_values(["person_id", "age"])
    states = named_states(path, rows["state"].unique(), settings, tally)
    rows["to"] = states.codes(rows["state"])
    before = rows.groupby("person_id")[["age", "to"]].shift()
    rows["start"], rows["from"] = before["age"], before["to"]
    dead = len(states.names) - 1
    check_rows(
        path,
        rows,
        [RowCheck("state", "follows a death", lambda table: (table["from"] == dead) & (table["to"] != dead))],
    )
    pairs = rows[rows["from"] < dead].astype({"from": np.int64})
    tally.leave_out(rows.index[~rows["person_id"].duplicated(keep=False)], "of someone seen only once")
    unpaired = ~(rows["from"] < dead) & ~(rows["from"].shift(-1) < dead)
    tally.leave_out(rows.index[unpaired], "of someone already dead")
    moves = np.unique(pairs.loc[pairs["from"] != pairs["to"], ["from", "to"]].to_numpy(), axis=0)
    if not len(moves):
        raise InputError(f"{path} has nobody who is seen twice in different states.")
    curves, fit = {}, []
    for sex, part in by_sex(path, pairs):
        panel = _Panel(part, moves, len(states.names), degree, exact_deaths)
        estimate, errors = _maximised(path, panel.log_chances, panel.counts, panel.first_guess(part))
        seen = panel.seen_and_expected(estimate)
        for (source, target), both in zip(
            moves.tolist(),
            np.stack([estimate, errors]).reshape(2, len(moves), -1).swapaxes(0, 1),
            strict=True,
        ):
            curves[sex, source, target] = both[0], both[1]
            name = f"Seen {states.names[source]}, then {states.names[target]}" + f", {sex}" * (sex != "both")
            if target != dead or not exact_deaths:
                fit.append((name, seen[0, source, target], seen[1, source, target]))
    return fitted(path, states, (pairs["start"].min(), pairs["age"].max()), curves, fit)


class _Panel:
    """Pairs of sightings, counted by their first month, length and states."""

    def __init__(
        self, pairs: pd.DataFrame, moves: Ints, states: int, degree: int, exact_deaths: bool
    ) -> None:
        start, end = (np.rint(pairs[name].to_numpy() * _MONTHS).astype(np.int64) for name in ("start", "age"))
        first = start.min()
        cells = np.column_stack([start - first, pairs["from"], np.maximum(end - start, 1), pairs["to"]])
        cells, self.counts = np.unique(cells, axis=0, return_counts=True)
        self._origins, self._origin = np.unique(cells[:, :2], axis=0, return_inverse=True)
        self._start, self._from, self._length, self._to = cells.T
        self._powers = polyvander(
            decades((first + np.arange((self._start + self._length).max() + 1) + 0.5) / _MONTHS), degree
        )
        self._moves, self._states, self._exact_deaths = moves, states, exact_deaths

    def first_guess(self, pairs: pd.DataFrame) -> Floats:
        guess, years = np.zeros((len(self._moves), self._powers.shape[1])), pairs["age"] - pairs["start"]
        for place, (source, target) in enumerate(self._moves):
            leaving = pairs["from"] == source
            guess[place, 0] = np.log(
                ((leaving & (pairs["to"] == target)).sum() + 0.5) / (years[leaving].sum() + 1)
            )
        return guess.ravel()

    def log_chances(self, coefficients: Floats) -> Floats:
        reached, generators = self._reached(coefficients)
        chances = reached[np.arange(len(reached)), self._to]
        if self._exact_deaths:
            dying = (reached * generators[self._start + self._length - 1, :, -1]).sum(axis=1)
            chances = np.where(self._to == self._states - 1, dying, chances)
        return np.asarray(np.log(np.maximum(chances, 1e-300)))

    def seen_and_expected(self, coefficients: Floats) -> Floats:
        """`[2, from, to]`. Where a death ends an interval, only those between living states can be
        compared."""
        reached, totals = self._reached(coefficients)[0], np.zeros((2, self._states, self._states))
        counts = self.counts * (not self._exact_deaths or self._to < self._states - 1)
        if self._exact_deaths:
            reached = reached / np.maximum(reached[:, :-1].sum(axis=1, keepdims=True), 1e-300)
        np.add.at(totals[0], (self._from, self._to), counts)
        np.add.at(totals[1], self._from, counts[:, None] * reached)
        return totals

    def _reached(self, coefficients: Floats) -> tuple[Floats, Floats]:
        rates = np.zeros((len(self._powers), self._states, self._states))
        logs = self._powers @ coefficients.reshape(len(self._moves), -1).T
        rates[:, *self._moves.T] = np.exp(np.clip(logs, *_LOG_RATES))
        generators = with_diagonal(rates)
        monthly = transition_matrices(generators, 1 / _MONTHS)
        shares = np.eye(self._states)[self._origins[:, 1]]
        reached = np.zeros((len(self.counts), self._states))
        for month in range(self._length.max()):
            shares = np.einsum(
                "ri,rij->rj", shares, monthly[np.minimum(self._origins[:, 0] + month, len(monthly) - 1)]
            )
            ending = self._length == month + 1
            reached[ending] = shares[self._origin.ravel()[ending]]
        return reached, generators


def _maximised(
    path: str, log_chances: Callable[[Floats], Floats], counts: Ints, guess: Floats
) -> tuple[Floats, Floats]:
    """Berndt, Hall, Hall and Hausman's steps, whose matrix also gives the standard errors."""

    def height(point: Floats, logs: Floats) -> float:
        return float(counts @ logs - _VAGUE * np.square(point - guess).sum() / 2)

    point, logs = guess, log_chances(guess)
    for _ in range(_MOST_STEPS):
        scores = np.array([log_chances(point + _NUDGE * unit) - logs for unit in np.eye(len(point))]) / _NUDGE
        covariance = np.linalg.inv(scores * counts @ scores.T + _VAGUE * np.eye(len(point)))
        slope = scores @ counts - _VAGUE * (point - guess)
        step = covariance @ slope
        if slope @ step < _SETTLED:
            return point, np.sqrt(np.diag(covariance))
        for size in 0.5 ** np.arange(30.0):
            if height(point + size * step, tried := log_chances(point + size * step)) > height(point, logs):
                point, logs = point + size * step, tried
                break
        else:
            return point, np.sqrt(np.diag(covariance))
    raise InputError(
        f"The fit to {path} did not settle. It needs more people, fewer states or a lower degree."
    )
