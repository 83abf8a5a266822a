"""The official tables that England's health model is fitted to."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration.health.model import LAST_AGE, RETIREMENT_AGE, SEXES
from calibration.health.periods import chosen_period
from calibration.health.targets import RESIDENT_BANDS, Targets
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.tables import InputColumn, read_tallied, unique

HRS_MOVES = ((1, 2), (1, 3), (1, 4), (2, 1), (2, 3), (2, 4), (3, 4))
_CLIENTS_YEAR = 2022  # councils' clients were counted on 31 March

_SEX = InputColumn("sex", "sex")
_AGE = InputColumn("age", "integer", minimum=0, maximum=LAST_AGE, unit="years")


def _chance(name: str) -> InputColumn:
    return InputColumn(name, "share", minimum=1e-9, maximum=1 - 1e-9, unit="per year")


def _positive(name: str, unit: str = "") -> InputColumn:
    return InputColumn(name, minimum=1e-9, unit=unit)


def _texts(*names: str) -> list[InputColumn]:
    return [InputColumn(name, "text") for name in names]


def _integers(*names: str) -> list[InputColumn]:
    return [InputColumn(name, "integer", minimum=0) for name in names]


# Each file's columns: those that tell its rows apart, and then its figures.
_FILES: dict[str, tuple[list[InputColumn], list[InputColumn]]] = {
    "hrs_four_state.csv": (
        _integers("age_from", "age_to"),
        _integers(*(f"n_{a}_{b}" for a, b in HRS_MOVES))
        + [_positive(f"exposure_{a}", "years") for a in (1, 2, 3)],
    ),
    "life_tables_england.csv": ([*_texts("period"), _SEX, _AGE], [_chance("qx"), _positive("ex", "years")]),
    "mortality_projection_england_2020based.csv": (
        [_SEX, *_integers("age_last_birthday", "mid_year_start")],
        [_chance("q")],
    ),
    "life_expectancy_projection_england_2020based.csv": (
        [_SEX, _AGE, *_integers("year")],
        [InputColumn("cohort_ex", blanks=True, unit="years")],
    ),
    "care_home_life_expectancy_ew.csv": (
        [*_texts("period", "age"), _SEX],
        [_positive("care_home_residents_years", "years")],
    ),
    "adl_need_england.csv": (
        [*_integers("survey_year"), *_texts("measure", "sex", "age")],
        [_positive("percent")],
    ),
    "council_long_term_care_65plus_england_2021_22.csv": (
        _texts("measure", "setting"),
        [InputColumn("value")],
    ),
    "population_projection_england_2022based_by_age.csv": (
        [*_integers("year"), _SEX, _AGE],
        [_positive("population")],
    ),
}
FILE_NAMES = tuple(_FILES)


@dataclass(frozen=True, eq=False)
class OfficialTables:
    hrs: pd.DataFrame
    life_table: pd.DataFrame  # of the latest period
    projection: pd.DataFrame
    supported_at_home: float  # councils' clients outside care homes, as a share of people 65+
    targets: Targets


@dataclass(frozen=True, eq=False)
class _Table:
    path: Path
    frame: pd.DataFrame
    tally: Tally
    used: set[int] = field(default_factory=set)

    @classmethod
    def read(cls, path: Path) -> "_Table":
        keys, figures = _FILES[path.name]
        return cls(path, *read_tallied(path, keys + figures, checks=[unique(*(key.name for key in keys))]))

    def rows(self, **wanted: Any) -> pd.DataFrame:
        matching = self.frame[(self.frame[list(wanted)] == pd.Series(wanted)).all(axis=1)]
        if matching.empty:
            described = ", ".join(f"{name} {value}" for name, value in wanted.items())
            raise InputError(f"{self.path} has no row with {described}.")
        return matching

    def use(self, rows: pd.DataFrame) -> pd.DataFrame:
        self.used.update(rows.index)
        return rows

    def by_sex(self, column: str, **wanted: Any) -> tuple[float, float]:
        men, women = (float(self.use(self.rows(sex=sex, **wanted))[column].iloc[0]) for sex in SEXES)
        return men, women

    def by_sex_and_age(self, column: str, oldest: int, **wanted: Any) -> pd.DataFrame:
        """Rows that must run from 65 to `oldest` at least."""
        rows = self.rows(**wanted)
        for sex in SEXES:
            gaps = set(range(RETIREMENT_AGE, oldest + 1)) - set(rows.loc[rows["sex"] == sex, column])
            if gaps:
                self.rows(sex=sex, **{column: min(gaps)}, **wanted)
        return rows


def read_official_tables(folder: Path) -> OfficialTables:
    """The tables in `FILE_NAMES`. The latest life table sets the year of the fit."""
    tables = [_Table.read(folder / name) for name in _FILES]
    hrs, lives, projection, cohorts, residents, needs, councils, people = tables
    period, year = chosen_period(str(lives.path), lives.frame["period"].unique(), None)
    projection.by_sex_and_age("age_last_birthday", 100, mid_year_start=year)

    rows = people.use(people.by_sex_and_age("age", 100, year=year))
    population = np.zeros((2, LAST_AGE + 1))
    population[rows["sex"].cat.codes, rows["age"]] = rows["population"]
    older = people.use(
        people.by_sex_and_age("age", 100, year=_CLIENTS_YEAR).query(f"age >= {RETIREMENT_AGE}")
    )
    clients = councils.use(councils.rows(measure="clients_at_year_end", setting="community"))["value"].iloc[0]
    young, old = (
        sum(needs.by_sex("percent", survey_year=2014, measure="received_help_1plus_adl", age=band))
        for band in ("65-69", "85+")
    )
    targets = Targets(
        period=period,
        year=year,
        expectancy={age: lives.by_sex("ex", period=period, age=age) for age in (RETIREMENT_AGE, 85)},
        cohort_expectancy={
            later: cohorts.by_sex("cohort_ex", age=RETIREMENT_AGE, year=later) for later in (2025, 2050)
        },
        residents_expectancy={
            band: residents.by_sex("care_home_residents_years", period="2021-22", age=band)
            for band in RESIDENT_BANDS
        },
        helped_ratio=old / young,
        population=population,
    )
    # A curve in age would be spent on childhood if it were given the whole table.
    life_table = lives.use(lives.by_sex_and_age("age", 100, period=period).query("age >= 50"))
    supported = float(clients / older["population"].sum())
    hrs.use(hrs.frame)
    ahead = projection.use(projection.frame.query(f"mid_year_start >= {year}"))
    for table in tables:
        table.tally.leave_out(set(table.frame.index) - table.used, "not needed to fit the health model")
    return OfficialTables(hrs.frame, life_table, ahead, supported, targets)
