"""Fitting a health model to counts of moves and years of exposure."""

import math
import re
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import chdtri

from calibration.health.regression import PoissonFit, poisson_fit
from calibration.health.settings import HealthSettings
from calibration.health.user_data.fitted import OwnFit, fitted
from calibration.health.user_data.moves import AGE_COLUMNS, FROM, SEX, TO, by_sex, with_age_bands, with_states
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.tables import (
    InputColumn,
    RowCheck,
    check_rows,
    column_names,
    read_tallied,
    unique,
)

Criterion = Literal["aicc", "bic", "lr"]

MOST_DEGREE = 4
_SIGNIFICANCE = 0.05
_WIDE = re.compile(r"n[ _](\d+)[ _](\d+)")


def fit_counts(
    path: str, settings: HealthSettings, criterion: Criterion = "aicc", degree: int | None = None
) -> OwnFit:
    """Poisson regression of each move on age. `criterion` chooses its degree unless one is given."""
    rows, tally = _read(path)
    rows, states = with_states(path, with_age_bands(path, rows), settings, tally)
    checks = [
        RowCheck("to", "is the same as 'from'", lambda table: table["from"] == table["to"]),
        RowCheck("from", "is death", lambda table: table["from"] == len(states.names) - 1),
        RowCheck(
            "exposure",
            "is 0, but there are moves",
            lambda table: (table["exposure"] == 0) & (table["count"] > 0),
        ),
        unique("age_from", "from", "to", *["sex"] * ("sex" in rows)),
    ]
    check_rows(path, rows, checks)
    exposed = rows[rows["exposure"] > 0]
    tally.leave_out(rows.index.difference(exposed.index), "with no exposure")
    rows = exposed.assign(age=lambda table: (table["age_from"] + table["age_to"] + 1) / 2)
    curves, fit = {}, []
    for sex, part in by_sex(path, rows):
        for (source, target), move in part.groupby(["from", "to"]):
            if not move["count"].any():
                continue
            best = chosen_fit(move, criterion, degree)
            curves[sex, source, target] = best.coefficients, best.standard_errors
            name = f"{states.names[source]} to {states.names[target]}" + f", {sex}" * (sex != "both")
            expected = best.rate(move["age"]) * move["exposure"]
            bands = zip(move["age_from"], move["age_to"], move["count"], expected, strict=True)
            fit += [
                (f"Moves from {name}, aged {low:g}-{high:g}", seen, ours) for low, high, seen, ours in bands
            ]
    return fitted(path, states, (rows["age"].min(), rows["age"].max()), curves, fit)


def chosen_fit(move: pd.DataFrame, criterion: Criterion, degree: int | None) -> PoissonFit:
    """No curve has more coefficients than there are ages with a move."""
    data = [move[name].to_numpy(float) for name in ("age", "count", "exposure")]
    points, most = len(move), int((move["count"] > 0).sum()) - 1
    if degree is not None:
        return poisson_fit(*data, min(degree, most))  # type: ignore[call-arg]
    fits = [poisson_fit(*data, each) for each in range(max(min(most, MOST_DEGREE, points - 3), 0) + 1)]  # type: ignore[call-arg]
    deviances, terms = -2 * np.array([fit.log_likelihood for fit in fits]), np.arange(len(fits)) + 1
    if criterion == "lr":
        # The lowest degree that the next does not significantly improve on.
        return fits[int(np.append(-np.diff(deviances) < chdtri(1, _SIGNIFICANCE), True).argmax())]
    penalty = math.log(points) if criterion == "bic" else 2 * points / np.maximum(points - terms - 1, 1)
    return fits[int((deviances + terms * penalty).argmin())]


def _read(path: str) -> tuple[pd.DataFrame, Tally]:
    """A row for each age and move; or a row for each age, with columns such as n_1_2 and exposure_1."""
    wide = [match for name in column_names(path) if (match := _WIDE.fullmatch(name.strip().lower()))]
    if not wide:
        amounts = [
            InputColumn("count", aliases=("moves", "transitions", "events", "n"), minimum=0, maximum=1e12)
        ]
        amounts += [
            InputColumn("exposure", aliases=("years", "person_years"), minimum=0, maximum=1e12, unit="years")
        ]
        return read_tallied(path, [*AGE_COLUMNS, SEX, FROM, TO, *amounts])
    names = dict.fromkeys(name for move in wide for name in (move[0], f"exposure_{move[1]}"))
    amounts = [
        InputColumn(name, minimum=0, maximum=1e12, unit="years" * name.startswith("exposure"))
        for name in names
    ]
    table, tally = read_tallied(path, [*AGE_COLUMNS, SEX, *amounts])
    moves = [
        {"from": move[1], "to": move[2], "count": table[move[0]], "exposure": table[f"exposure_{move[1]}"]}
        for move in wide
    ]
    return pd.concat([table.drop(columns=list(names)).assign(**move) for move in moves]), tally
