"""A user's life table: tidy rows, a column for each sex, or the ONS workbook as published."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from calibration.arrays import Floats, Ints
from calibration.errors import InputError
from calibration.files.columns import simplified
from calibration.files.tables import Column, column_names, read_grid, read_table, sheet_names, unique
from calibration.health.model import FEMALE, RETIREMENT_AGE, SEXES
from calibration.health.mortality_fit import log_force
from calibration.health.parameters import YOUNG_SLOPE
from calibration.health.periods import chosen_period, middle_year, period_years, periods_within

_YOUNGEST, _OLDEST_NEEDED, _TAIL = 50, 89, 10
_AGE = Column("age", "integer", aliases=("x",), minimum=0, maximum=130)
_SEX_NAMES = {"male": ("male", "males", "men"), "female": ("female", "females", "women")}
_HEADER_DEPTH = 30


@dataclass(frozen=True, eq=False)
class LifeTable:
    """`rows` has `sex`, `age` and `qx` for each age from 50 or its first. `year` is its middle, if known."""

    rows: pd.DataFrame
    year: int | None

    def force(self, sex: Ints, age: Floats) -> Floats:
        """Log-linear between the middles of years of age, and on by Gompertz's law beyond the table."""
        found = []
        for name in SEXES:
            rows = self.rows[self.rows["sex"] == name]
            ages, logs = rows["age"].to_numpy() + 0.5, log_force(rows["qx"].to_numpy())
            slope = max(np.polyfit(ages[-_TAIL:], logs[-_TAIL:], 1)[0], 0.0)
            beyond = slope * np.maximum(age - ages[-1], 0.0) + YOUNG_SLOPE * np.minimum(age - ages[0], 0.0)
            found.append(np.exp(np.interp(age, ages, logs) + beyond))
        return np.asarray(np.where(sex == FEMALE, found[1], found[0]))


def read_life_table(path: str, period: str | None = None) -> LifeTable:
    """The table for `period`, or else the latest."""
    sheet, year = None, None
    if periods := [name for name in sheet_names(path) if period_years(name)]:
        sheet, year = chosen_period(path, periods, period)
    grid = read_grid(path, sheet=sheet)
    for number, row in enumerate(grid[:_HEADER_DEPTH]):
        if [simplified(cell) for cell in row].count("qx") == 2:
            rows, titles = (
                _side_by_side(path, grid, number),
                periods_within(" ".join(map(" ".join, grid[:number]))),
            )
            if year is None and len(titles) == 1:
                first, last = titles.pop()
                year = chosen_period(path, [f"{first}-{last}"], period)[1]
            break
    else:
        rows = _tidy(path, sheet)
        if "period" in rows:
            label, year = chosen_period(path, rows["period"].dropna().unique(), period)
            rows = rows[rows["period"] == label]
    if year is None and period is not None:
        if (years := period_years(period)) is None:
            raise InputError(f"health.life_table_period should be like 2022-2024 or 2023 (got '{period}').")
        year = middle_year(years)
    return LifeTable(_checked(path, rows), year)


def _tidy(path: str, sheet: str | None) -> pd.DataFrame:
    period = Column("period", "text", aliases=("year", "years"), required=False)
    if {"sex", "gender"} & set(map(simplified, column_names(path, sheet=sheet))):
        columns = [
            Column("sex", "sex", aliases=("gender",)),
            _AGE,
            _chance("qx", "q", "probability of death"),
            period,
        ]
        rows = read_table(path, columns, sheet=sheet)
    else:
        both = [
            _chance(sex, *(form.format(name) for name in names for form in ("{}", "{}qx", "qx{}")))
            for sex, names in _SEX_NAMES.items()
        ]
        wide = read_table(path, [_AGE, *both, period], sheet=sheet)
        rows = pd.concat([wide.assign(sex=sex, qx=wide[sex]) for sex in SEXES])
    if "period" in rows and rows["period"].isna().any():
        raise InputError(f"{path}, row {rows['period'].isna().idxmax()}, column 'period': is blank.")
    return rows


def _chance(name: str, *aliases: str) -> Column:
    return Column(name, "share", aliases=aliases, minimum=0, maximum=1)


def _side_by_side(path: str, grid: list[list[str]], header: int) -> pd.DataFrame:
    """Two blocks of columns, each with its age and qx, under a heading for its sex."""
    headings, rows, first = [simplified(cell) for cell in grid[header]], [], 0
    for column in (place for place, heading in enumerate(headings) if heading == "qx"):
        above = {
            simplified(cell) for row in grid[max(header - 3, 0) : header] for cell in row[first : column + 1]
        }
        sexes = [sex for sex, names in _SEX_NAMES.items() if above & set(names)]
        ages = [place for place in range(column) if headings[place] in ("age", "x")]
        if len(sexes) != 1 or not ages:
            raise InputError(
                f"{path}, row {header + 1}: each qx needs an age column, and Males or Females above it."
            )
        for number, row in enumerate(grid[header + 1 :], header + 2):
            age, chance = row[ages[-1]], row[column]
            if chance or age.isdigit():
                rows.append(
                    (
                        number,
                        sexes[0],
                        _number(path, number, "age", age, 130),
                        _number(path, number, "qx", chance, 1),
                    )
                )
        first = column + 1
    return pd.DataFrame(rows, columns=["row", "sex", "age", "qx"]).set_index("row")


def _number(path: str, row: int, column: str, text: str, most: float) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = np.nan
    if not 0 <= value <= most:
        raise InputError(
            f"{path}, row {row}, column '{column}': should be a number from 0 to {most} (got '{text[:40]}')."
        )
    return value


def _checked(path: str, rows: pd.DataFrame) -> pd.DataFrame:
    if (twice := unique("age", "sex").is_bad(rows)).any():
        raise InputError(
            f"{path}, row {twice.idxmax()}, column 'age': appears more than once for the same sex."
        )
    rows = rows[rows["age"] >= _YOUNGEST].astype({"sex": str}).sort_values(["sex", "age"])
    closing = (rows["qx"] == 1) & (rows["age"] == rows.groupby("sex")["age"].transform("max"))
    rows = rows[~closing.to_numpy()]
    if (impossible := rows["qx"].isin([0, 1])).any():
        raise InputError(f"{path}, row {impossible.idxmax()}, column 'qx': should be above 0 and below 1.")
    for sex in SEXES:
        ages = set(rows["age"][rows["sex"] == sex])
        if gaps := set(range(RETIREMENT_AGE, int(max({*ages, _OLDEST_NEEDED})) + 1)) - ages:
            raise InputError(
                f"{path} has no qx for {sex}s aged {min(gaps)}. It needs every "
                f"age from 65 to {_OLDEST_NEEDED} at least."
            )
    return rows[["sex", "age", "qx"]].reset_index(drop=True)
