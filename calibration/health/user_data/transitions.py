"""A user's health model, as a table of intensities or of yearly probabilities."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline
from scipy.linalg import expm, logm

from calibration.health.model import FEMALE, Care, HealthModel, with_diagonal
from calibration.health.parameters import youth_factors
from calibration.health.plausibility import model_doubts
from calibration.health.settings import HealthSettings
from calibration.health.user_data.moves import FROM, SEX, TO, by_sex, is_blank, with_states
from calibration.health.user_data.states import States
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.tables import InputColumn, RowCheck, check_rows, read_tallied, unique

_ROUNDING, _EMBEDDING = 0.002, 0.01  # how far a row's sum, and a rebuilt matrix, may be out
_COLUMNS = [
    InputColumn("age", minimum=0, maximum=130, unit="years"),
    SEX,
    FROM,
    TO,
    InputColumn(
        "intensity",
        "share",
        aliases=("rate", "force"),
        required=False,
        minimum=-1000,
        maximum=1000,
        unit="per year",
    ),
    InputColumn(
        "probability", "share", aliases=("p",), required=False, minimum=0, maximum=1, unit="per year"
    ),
]


@dataclass(frozen=True, eq=False)
class _Rates:
    """Linear between the ages given, and level after the last. One `(ages, rates)` for each sex."""

    care: tuple[Care, ...]
    tables: list[tuple[Floats, Floats]]

    def __call__(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        rates_by_sex = [
            make_interp_spline(ages, rates, k=min(len(ages) - 1, 1))(np.clip(age, ages[0], ages[-1]))
            * youth_factors(self.care, age, ages[0])
            for ages, rates in self.tables
        ]
        return np.asarray(np.where((sex == FEMALE)[..., None, None], rates_by_sex[-1], rates_by_sex[0]))


def read_transitions(path: str, settings: HealthSettings) -> HealthModel:
    """An intensity holds at its exact age. A probability runs from its age to the next birthday."""
    rows, tally = read_tallied(path, _COLUMNS)
    given = [name for name in ("intensity", "probability") if name in rows]
    if len(given) != 1:
        raise InputError(f"{path} needs a column 'intensity' or 'probability', but not both.")
    rows, states = with_states(path, rows, settings, tally)
    measure, dead = given[0], len(states.names) - 1
    checks = [
        is_blank(measure),
        RowCheck(measure, "is negative", lambda table: (table[measure] < 0) & (table["from"] != table["to"])),
        RowCheck(
            "from",
            "is death",
            lambda table: (table["from"] == dead) & (table["to"] != dead) & (table[measure] > 0),
        ),
        unique("age", "from", "to", *["sex"] * ("sex" in rows)),
    ]
    check_rows(path, rows, checks)
    tally.leave_out(rows.index[rows["from"] == dead], "from death, which nobody leaves")
    if measure == "intensity":
        tally.leave_out(rows.index[rows["from"] == rows["to"]], "of staying, which follows from the moves")
    tables = [
        _table(f"{path}, {sex}" if sex != "both" else path, part, states, measure)
        for sex, part in by_sex(path, rows)
    ]
    model = HealthModel(Path(path).stem, states.names, states.care, _Rates(states.care, tables))
    for doubt in model_doubts(path, model):
        tally.doubt(doubt)
    return model


def _table(where: str, rows: pd.DataFrame, states: States, measure: str) -> tuple[Floats, Floats]:
    ages, place = np.unique(rows["age"], return_inverse=True)
    table = np.full((len(ages), len(states.names), len(states.names)), np.nan)
    table[place, rows["from"], rows["to"]] = rows[measure]
    diagonal, table = np.diagonal(table, axis1=1, axis2=2), np.where(np.eye(len(states.names)), 0.0, table)
    if (gaps := np.isnan(table) & (np.nan_to_num(table) > 0).any(axis=0)).any():
        age, source, target = np.argwhere(gaps)[0]
        raise InputError(
            f"{where} has no row for {states.names[source]} to {states.names[target]} at age {ages[age]:g}."
        )
    table = np.nan_to_num(table)
    if (stuck := ~table[:, :-1].any(axis=(0, 2))).any():
        raise InputError(f"{where} has no move out of '{states.names[stuck.argmax()]}'.")
    if measure == "intensity":
        return ages, table
    left = 1 - table.sum(axis=-1)
    if (wrong := (left < -_ROUNDING) | (abs(diagonal - left) > _ROUNDING)).any():
        age, source = np.argwhere(wrong)[0]
        raise InputError(
            f"{where}: at age {ages[age]:g} the probabilities from "
            f"'{states.names[source]}' do not add up to 1."
        )
    matrices = table + np.maximum(left, 1e-9)[..., None] * np.eye(len(states.names))
    return ages + 0.5, np.array(
        [_generator(where, age, matrix) for age, matrix in zip(ages, matrices, strict=True)]
    )


def _generator(where: str, age: float, matrix: Floats) -> Floats:
    """The matrix logarithm, with any negative intensity set to zero."""
    rates = np.maximum(np.real(logm(matrix)), 0.0)
    rates[-1] = 0.0
    if not (miss := abs(expm(with_diagonal(rates)) - matrix).max()) <= _EMBEDDING:
        raise InputError(
            f"{where}: no continuous-time model has the matrix at age "
            f"{age:g}; the nearest is {miss:.3f} away. "
            "Give intensities."
        )
    return np.asarray(rates)
