"""The official tables that England's health model is fitted to."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from calibration.arrays import Floats
from calibration.health.model import LAST_AGE, SEXES


@dataclass(frozen=True, eq=False)
class OfficialTables:
    hrs: pd.DataFrame
    life_table: pd.DataFrame
    year: int
    projection: pd.DataFrame
    period: str
    cohort_expectancy: pd.Series
    residents_expectancy: pd.Series
    population: Floats


def read_official_tables(folder: Path) -> OfficialTables:
    people = pd.read_csv(folder / "population_projection_england_2022based_by_age.csv").query("year == 2023")
    population = np.zeros((2, LAST_AGE + 1))
    population[people.sex.map(SEXES.index), people.age] = people.population
    return OfficialTables(
        pd.read_csv(folder / "hrs_four_state.csv"),
        pd.read_csv(folder / "life_tables_england.csv").query("period == '2022-2024'"),
        2023,
        pd.read_csv(folder / "mortality_projection_england_2020based.csv"),
        "2022-2024",
        pd.read_csv(folder / "life_expectancy_projection_england_2020based.csv")
        .query("age == 65")
        .set_index(["sex", "year"])
        .cohort_ex,
        pd.read_csv(folder / "care_home_life_expectancy_ew.csv")
        .query("period == '2021-22'")
        .set_index(["sex", "age"])
        .care_home_residents_years,
        population,
    )
