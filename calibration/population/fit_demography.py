"""Fitting cohort sizes and couples to the official tables."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyfit

from calibration.evidence import Check
from calibration.health.model import FEMALE, MALE, RETIREMENT_AGE, SEXES
from calibration.infrastructure.arrays import Floats
from calibration.population.cohorts import AGES, april_people, mid_year_people, surface_terms
from calibration.population.couples import partner_survival
from calibration.population.households import couples_of_each_kind, england_kinds
from calibration.population.living import (
    ALONE,
    ALONE_BY_AGE,
    IN_A_COUPLE,
    care_home_residents,
    in_band,
    living_checks,
)
from calibration.population.official import official_table
from calibration.population.parameters import Cohorts, Couples, Demography

_BASE_YEAR = 2024

_KNOT_SPACING = 4
_BABY_BOOM_KNOTS = (1919, 1920, 1942, 1944, 1946, 1947, 1948, 1950)


def fit_demography(folder: Path) -> tuple[Demography, list[Check]]:
    """The parameters, and how well they fit."""
    projection = official_table(folder, "population_projection_england_2022based_by_age.csv")
    projection = projection[projection["age"] >= RETIREMENT_AGE]
    cohorts = _fit_cohorts(projection)
    life_tables = official_table(folder, "life_tables_england.csv")

    def paired(period: str, pairing: float) -> Demography:
        hazard = _fit_log_hazard(life_tables[life_tables["period"] == period])
        couples = Couples(log_hazard=hazard, pairing=pairing, pairing_by_sex=(0, 0), with_others=(0, 0))
        return Demography(cohorts=cohorts, couples=couples)

    # The share in couples is from 2011, so it is matched with the mortality of that time.
    people = april_people(cohorts, AGES, _BASE_YEAR)
    pairing = IN_A_COUPLE * people.sum() / _partnered(paired("2010-2012", 1.0)).sum()
    demography = _with_shares_by_sex(paired(life_tables["period"].max(), pairing), people)
    living = living_checks(people, _partnered(demography), np.array(demography.couples.with_others))
    return demography, _cohort_checks(cohorts, projection, folder) + living


def _fit_cohorts(projection: pd.DataFrame) -> Cohorts:
    """Least squares on log counts, weighted by the counts."""
    age, year, count = (projection[name].to_numpy(float) for name in ("age", "year", "population"))
    born = year - age
    knots = np.unique([*np.arange(born.min(), born.max(), _KNOT_SPACING), born.max(), *_BABY_BOOM_KNOTS])
    tents = np.column_stack([np.interp(born, knots, unit) for unit in np.eye(len(knots))])
    terms = surface_terms(age, year)
    design = np.hstack([tents, *(terms * (projection["sex"] == sex).to_numpy()[:, None] for sex in SEXES)])
    # Age, year and year of birth are collinear, so this takes the solution of least norm.
    root = np.sqrt(count)
    fitted = np.linalg.lstsq(design * root[:, None], np.log(count) * root, rcond=1e-9)[0].round(6)
    men, women = fitted[len(knots) :].reshape(2, -1)
    return Cohorts(
        last_year=int(year.max()),
        birth_years=tuple(knots),
        log_sizes=tuple(fitted[: len(knots)]),
        surface=(tuple(men), tuple(women)),
    )


def _fit_log_hazard(table: pd.DataFrame) -> tuple[tuple[float, ...], tuple[float, ...]]:
    men, women = (
        polyfit((rows["age"] + 0.5 - RETIREMENT_AGE) / 10, np.log(-np.log1p(-rows["qx"])), 2).round(6)
        for rows in (table[table["sex"] == sex] for sex in SEXES)
    )
    return tuple(men), tuple(women)


def _partnered(demography: Demography) -> Floats:
    """People `[sex, age - 65]` with a partner in the base year."""
    kinds = england_kinds()
    return kinds.people(couples_of_each_kind(demography, kinds, np.array([_BASE_YEAR]))[0])[:, AGES]


def _with_shares_by_sex(demography: Demography, people: Floats) -> Demography:
    surviving = partner_survival(demography.couples, np.array([[MALE], [FEMALE]]), AGES)
    pairing = _partnered(demography).sum(axis=1) / (people * surviving).sum(axis=1)
    # The census and the later survey differ by two or three points, and count equally.
    survey = sum(np.array(alone) * in_band(people, *ages) for ages, alone in ALONE_BY_AGE.items())
    alone = (np.array(ALONE) * people.sum(axis=1) + survey) / 2
    with_others = 1 - alone / (people - _partnered(demography) - care_home_residents(people)).sum(axis=1)
    couples = Couples(
        log_hazard=demography.couples.log_hazard,
        pairing=round(demography.couples.pairing, 5),
        pairing_by_sex=tuple(pairing.round(5)),
        with_others=tuple(with_others.round(5)),
    )
    return demography.model_copy(update={"couples": couples})


def _cohort_checks(cohorts: Cohorts, projection: pd.DataFrame, folder: Path) -> list[Check]:
    checks = []
    for year in (2026, 2030, 2040, 2050):
        people, rows = mid_year_people(cohorts, AGES, year), projection[projection["year"] == year]
        for label, ages in {"65": (65, 65), "65+": (65, 105), "85+": (85, 105)}.items():
            published = float(rows["population"][rows["age"].between(*ages)].sum())
            ours = float(in_band(people, *ages).sum())
            checks.append(
                Check(f"People aged {label}, {year}", published, ours, 0.02, "ONS 2022-based projection")
            )
    estimate = official_table(folder, "population_england_mid2024.csv")
    people = mid_year_people(cohorts, AGES, _BASE_YEAR)
    for sex, name in enumerate(SEXES):
        for label, ages in {"65-74": (65, 74), "75-84": (75, 84), "85+": (85, 105)}.items():
            rows = estimate[(estimate["sex"] == name) & estimate["age"].between(*ages)]
            published, ours = float(rows["population"].sum()), float(in_band(people, *ages)[sex])
            checks.append(
                Check(f"People aged {label}, {name}, 2024", published, ours, 0.02, "ONS mid-2024 estimate")
            )
    return checks
