"""Fitting cohort sizes, couples and regions to the official tables."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyfit

from calibration.arrays import Floats
from calibration.evidence import Check
from calibration.health.model import FEMALE, MALE, RETIREMENT_AGE, SEXES
from calibration.population.cohorts import AGES, april_people, mid_year_people, surface_terms
from calibration.population.couples import partner_survival
from calibration.population.households import couples_of_each_kind, england_kinds
from calibration.population.official import official_table
from calibration.population.parameters import Cohorts, Couples, Demography, Regions
from calibration.population.records import REGIONS

_BASE_YEAR = 2024
_IN_A_COUPLE = 0.56  # ONS, What does the 2011 Census tell us about older people?
_ALONE = (0.227, 0.363)  # ONS, Profile of the older population living in England and Wales in 2021
_ALONE_BY_AGE = {(65, 74): (0.25, 0.30), (75, 105): (0.27, 0.47)}  # ONS, Families and households, UK, 2024
# Census 2021: 2.5% of people 65+ live in a care home, and so not alone; there are 2.3 women for each man.
_IN_A_CARE_HOME = 0.025 * np.array([1, 2.3]) / 3.3
_CARE_HOME_SHARE_UNDER_75 = 0.14  # assumed

_KNOT_SPACING = 4
_BABY_BOOM_KNOTS = (1919, 1920, 1942, 1944, 1946, 1947, 1948, 1950)


def fit_demography(folder: Path) -> tuple[Demography, list[Check]]:
    """The parameters, and how well they fit."""
    projection = official_table(folder, "population_projection_england_2022based_by_age.csv")
    projection = projection[projection["age"] >= RETIREMENT_AGE]
    cohorts, regions = _fit_cohorts(projection), _fit_regions(folder)
    life_tables = official_table(folder, "life_tables_england.csv")

    def paired(period: str, pairing: float) -> Demography:
        hazard = _fit_log_hazard(life_tables[life_tables["period"] == period])
        couples = Couples(log_hazard=hazard, pairing=pairing, pairing_by_sex=(0, 0), with_others=(0, 0))
        return Demography(cohorts=cohorts, couples=couples, regions=regions)

    # The share in couples is from 2011, so it is matched with the mortality of that time.
    people = april_people(cohorts, AGES, _BASE_YEAR)
    pairing = _IN_A_COUPLE * people.sum() / _partnered(paired("2010-2012", 1.0)).sum()
    demography = _with_shares_by_sex(paired(life_tables["period"].max(), pairing), people)
    return demography, _cohort_checks(cohorts, projection, folder) + _living_checks(demography, people)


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


def _fit_regions(folder: Path) -> Regions:
    codes = [f"E1200000{number + 1}" for number in range(len(REGIONS))]
    people = official_table(folder, "population_65plus_regions_mid2024.csv")
    totals = people.groupby("region_code")["population_65plus"].sum()[codes]
    prices = official_table(folder, "house_prices_regions_2026_08.csv").set_index("region_code")
    relative = prices["average_price_gbp"][codes] / prices["average_price_gbp"]["E92000001"]
    return Regions(people=tuple((totals / totals.sum()).round(5)), house_prices=tuple(relative.round(4)))


def _partnered(demography: Demography) -> Floats:
    """People `[sex, age - 65]` with a partner in the base year."""
    kinds = england_kinds()
    return kinds.people(couples_of_each_kind(demography, kinds, np.array([_BASE_YEAR]))[0])[:, AGES]


def _unpartnered_at_home(demography: Demography, people: Floats) -> Floats:
    """People `[sex, age - 65]` who have no partner and are not in a care home. Right only in bands of age."""
    young = AGES < 75
    spread = np.where(
        young, _CARE_HOME_SHARE_UNDER_75 / young.sum(), (1 - _CARE_HOME_SHARE_UNDER_75) / (~young).sum()
    )
    return np.asarray(people - _partnered(demography) - people.sum() * _IN_A_CARE_HOME[:, None] * spread)


def _with_shares_by_sex(demography: Demography, people: Floats) -> Demography:
    surviving = partner_survival(demography.couples, np.array([[MALE], [FEMALE]]), AGES)
    pairing = _partnered(demography).sum(axis=1) / (people * surviving).sum(axis=1)
    # The census and the later survey differ by two or three points, and count equally.
    survey = sum(np.array(alone) * _band(people, *ages) for ages, alone in _ALONE_BY_AGE.items())
    alone = (np.array(_ALONE) * people.sum(axis=1) + survey) / 2
    with_others = 1 - alone / _unpartnered_at_home(demography, people).sum(axis=1)
    couples = Couples(
        log_hazard=demography.couples.log_hazard,
        pairing=round(demography.couples.pairing, 5),
        pairing_by_sex=tuple(pairing.round(5)),
        with_others=tuple(with_others.round(5)),
    )
    return demography.model_copy(update={"couples": couples})


def _band(people: Floats, youngest: int, oldest: int) -> Floats:
    return np.asarray(people[:, youngest - RETIREMENT_AGE : oldest + 1 - RETIREMENT_AGE].sum(axis=1))


def _cohort_checks(cohorts: Cohorts, projection: pd.DataFrame, folder: Path) -> list[Check]:
    checks = []
    for year in (2026, 2030, 2040, 2050):
        people, rows = mid_year_people(cohorts, AGES, year), projection[projection["year"] == year]
        for label, ages in {"65": (65, 65), "65+": (65, 105), "85+": (85, 105)}.items():
            published = float(rows["population"][rows["age"].between(*ages)].sum())
            ours = float(_band(people, *ages).sum())
            checks.append(
                Check(f"People aged {label}, {year}", published, ours, 0.02, "ONS 2022-based projection")
            )
    estimate = official_table(folder, "population_england_mid2024.csv")
    people = mid_year_people(cohorts, AGES, _BASE_YEAR)
    for sex, name in enumerate(SEXES):
        for label, ages in {"65-74": (65, 74), "75-84": (75, 84), "85+": (85, 105)}.items():
            rows = estimate[(estimate["sex"] == name) & estimate["age"].between(*ages)]
            published, ours = float(rows["population"].sum()), float(_band(people, *ages)[sex])
            checks.append(
                Check(f"People aged {label}, {name}, 2024", published, ours, 0.02, "ONS mid-2024 estimate")
            )
    return checks


def _living_checks(demography: Demography, people: Floats) -> list[Check]:
    alone = _unpartnered_at_home(demography, people) * (1 - np.array(demography.couples.with_others))[:, None]
    in_couples = float(_partnered(demography).sum() / people.sum())
    checks = [Check("Share in a couple, 65+", _IN_A_COUPLE, in_couples, 0.03, "Census 2011", relative=False)]
    for ages, published in {(65, 105): _ALONE, **_ALONE_BY_AGE}.items():
        label = f"{ages[0]}+" if ages[1] == 105 else f"{ages[0]}-{ages[1]}"
        source = "Census 2021" if published is _ALONE else "ONS Families and households, 2024"
        ours = _band(alone, *ages) / _band(people, *ages)
        checks += [
            Check(
                f"Share living alone, {label}, {name}", published[sex], float(ours[sex]), 0.03, source, False
            )
            for sex, name in enumerate(SEXES)
        ]
    return checks
