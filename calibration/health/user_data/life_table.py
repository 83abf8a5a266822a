"""A user's life table: tidy rows, a column for each sex, or the ONS workbook as published."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from calibration.health.model import FEMALE, RETIREMENT_AGE, SEXES
from calibration.health.mortality_fit import log_force
from calibration.health.parameters import YOUNG_SLOPE
from calibration.health.periods import chosen_period, middle_year, period_years, periods_within
from calibration.health.plausibility import mortality_doubts
from calibration.health.user_data.side_by_side import (
    AGE,
    SEX_NAMES,
    chance,
    headed_columns,
    header_with_two_blocks,
    side_by_side,
)
from calibration.infrastructure.arrays import Bools, Floats, Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.cells import refuse
from calibration.infrastructure.files.columns import simplified
from calibration.infrastructure.files.margins import leave_out_text, row_texts
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.stated_measures import OtherMeasure, check_measure
from calibration.infrastructure.files.stated_units import doubt_titles, title_problems
from calibration.infrastructure.files.tables import (
    InputColumn,
    column_names,
    read_grid,
    read_tallied,
    sheet_names,
    unique,
)
from calibration.infrastructure.inputs import read_input

_YOUNGEST, _OLDEST_NEEDED, _TAIL = 50, 89, 10
_CENTRAL_RATES = OtherMeasure(
    "central death rates",
    says=r"central (death |mortality )?rates?|\bm\(?x\b|forces? of mortality",
    hints="hazard|person[- ]years",
    wanted=r"\bq\(?x\b|probabilit",
)
_OTHER_AGES = OtherMeasure(
    "ages next birthday",
    says=r"\bages?\W+(at )?next birthday",
    hints="nearest birthday",
    wanted="last birthday|exact age",
)
_NEEDED = "The chance of dying within a year, qx, is needed. It is about 1 - exp(-mx)."


@dataclass(frozen=True, eq=False)
class LifeTable:
    """`rows` has `sex`, `age` and `qx` for each age from 50 or its first. `year` is its middle, if known."""

    rows: pd.DataFrame
    year: int | None

    def force(self, sex: Ints, age: Floats) -> Floats:
        """Log-linear between the middles of years of age, and on by Gompertz's law beyond the table."""
        forces = []
        for name in SEXES:
            rows = self.rows[self.rows["sex"] == name]
            ages, logs = rows["age"].to_numpy() + 0.5, log_force(rows["qx"].to_numpy())
            slope = max(np.polyfit(ages[-_TAIL:], logs[-_TAIL:], 1)[0], 0.0)
            beyond = slope * np.maximum(age - ages[-1], 0.0) + YOUNG_SLOPE * np.minimum(age - ages[0], 0.0)
            forces.append(np.exp(np.interp(age, ages, logs) + beyond))
        return np.asarray(np.where(sex == FEMALE, forces[1], forces[0]))


def read_life_table(path: str, period: str | None = None) -> LifeTable:
    """The table for `period`, or else the latest."""
    sheet, year = None, None
    contents, sheets = read_input(path), sheet_names(path)
    if periods := [name for name in sheets if period_years(name)]:
        sheet, year = chosen_period(path, periods, period)
    grid = read_grid(path, sheet=sheet)
    if (header := header_with_two_blocks(grid)) is not None:
        rows, texts = side_by_side(path, grid, header), row_texts(grid)
        del texts[header + 1]
        titles = {row: text for row, text in texts.items() if row <= header}
        tally = Tally(path, contents, len(texts), sheet, sheets)
        leave_out_text(tally, titles, "title")
        notes = {row: text for row, text in texts.items() if row > header and row not in rows.index}
        leave_out_text(tally, notes, "note")
        around, headed = titles | notes, headed_columns(grid[header])
        unused = [name for name in grid[header] if name not in (each.heading for each in headed)]
        refuse(path, title_problems(around, headed, unused))
        doubt_titles(tally, around, headed)
        _check_measures(path, tally, " ".join(around.values()), grid[header])
        if year is None and len(named := periods_within(" ".join(titles.values()))) == 1:
            first, last = named.pop()
            year = chosen_period(path, [f"{first}-{last}"], period)[1]
    else:
        rows, tally = _tidy(path, sheet)
        if "period" in rows:
            label, year = chosen_period(path, rows["period"].dropna().unique(), period)
            tally.leave_out(rows.index[rows["period"] != label], f"of another period than {label}")
            rows = rows[rows["period"] == label]
    if year is None and period is not None:
        if (years := period_years(period)) is None:
            raise InputError(f"health.life_table_period should be like 2022-2024 or 2023 (got '{period}').")
        year = middle_year(years)
    table = LifeTable(_checked(path, rows, tally), year)
    for doubt in mortality_doubts(path, table.force):
        tally.doubt(doubt)
    return table


def _tidy(path: str, sheet: str | None) -> tuple[pd.DataFrame, Tally]:
    period = InputColumn("period", "text", aliases=("year", "years"), required=False)
    if {"sex", "gender"} & set(map(simplified, column_names(path, sheet=sheet))):
        columns = [
            InputColumn("sex", "sex", aliases=("gender",)),
            AGE,
            chance("qx", "q", "probability of death"),
            period,
        ]
        rows, tally = read_tallied(path, columns, sheet=sheet)
    else:
        both = [
            chance(sex, *(form.format(name) for name in names for form in ("{}", "{}qx", "qx{}")))
            for sex, names in SEX_NAMES.items()
        ]
        wide, tally = read_tallied(path, [AGE, *both, period], sheet=sheet)
        rows = pd.concat([wide.assign(sex=sex, qx=wide[sex]) for sex in SEXES])
    _check_measures(path, tally, rows.attrs["titles"], rows.attrs["unused_columns"])
    if "period" in rows and rows["period"].isna().any():
        raise InputError(f"{path}, row {rows['period'].isna().idxmax()}, column 'period': is blank.")
    return rows, tally


def _check_measures(path: str, tally: Tally, titles: str, headings: Sequence[str]) -> None:
    check_measure(path, tally, titles, [_OTHER_AGES], "Exact ages, or ages last birthday, are needed.")
    # A table with a column of its own for mx, as the ONS's has, may well explain it.
    if not any("mx" in simplified(heading) for heading in headings):
        check_measure(path, tally, titles, [_CENTRAL_RATES], _NEEDED)


def _checked(path: str, rows: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    if (twice := unique("age", "sex").is_bad(rows)).any():
        raise InputError(
            f"{path}, row {twice.idxmax()}, column 'age': appears more than once for the same sex."
        )
    read = rows.index
    rows = rows[rows["age"] >= _YOUNGEST].astype({"sex": str}).sort_values(["sex", "age"])
    tally.leave_out(read.difference(rows.index), f"under age {_YOUNGEST}")
    rows = rows[~_closing(rows)]
    tally.leave_out(read.difference(rows.index), "with a qx of 1 that closes the table")
    if len(wrong := rows[~rows["qx"].between(0, 1, inclusive="neither")]):
        raise InputError(
            f"{path}, row {wrong.index[0]}: the qx for {wrong['sex'].iloc[0]}s should be above 0 and "
            "below 1, until a 1 closes the table."
        )
    for sex in SEXES:
        ages = set(rows["age"][rows["sex"] == sex])
        if gaps := set(range(RETIREMENT_AGE, int(max({*ages, _OLDEST_NEEDED})) + 1)) - ages:
            raise InputError(
                f"{path} has no qx for {sex}s aged {min(gaps)}. It needs every "
                f"age from 65 to {_OLDEST_NEEDED} at least."
            )
    return rows[["sex", "age", "qx"]].reset_index(drop=True)


def _closing(rows: pd.DataFrame) -> Bools:
    """Each sex's closing 1, and the 1s, 0s or blanks that pad it after that. `rows` are in order of age."""
    sex, qx = rows["sex"].to_numpy(), rows["qx"].reset_index(drop=True)
    padding = (qx.isin([0, 1]) | qx.isna())[::-1].groupby(sex[::-1]).cummin()[::-1]
    return np.asarray((padding & (qx == 1)).groupby(sex).cummax(), dtype=bool)
