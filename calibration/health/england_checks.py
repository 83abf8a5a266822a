"""England's health model beside published figures. Each figure says whether the model is fitted to it."""

import numpy as np

from calibration.evidence import Check
from calibration.health.classes import risk_classes
from calibration.health.measures import Census, life_expectancy, life_expectancy_by_fifth
from calibration.health.model import FEMALE, LAST_AGE, MALE, RETIREMENT_AGE, SEXES, Care, HealthModel
from calibration.health.official import OfficialTables
from calibration.health.settings import HealthSettings

FITTED, NOT_FITTED = " (fitted)", " (not used in fitting)"

# The 2021 census was taken in the pandemic, so the targets lie midway between it and that of 2011.
RESIDENTS_65_PLUS = (0.025 + 0.032) / 2
RESIDENTS_85_PLUS = (0.108 + 0.137) / 2
WOMEN_PER_MAN = 2.3
SUPPORTED_AT_HOME = 0.02
HELPED_65_TO_69, HELPED_85_PLUS = (0.06 + 0.09) / 2, 0.26  # received help with a daily activity
MEAN_STAY = 801 / 365.25
# The gap is published for extreme tenths, whose middles are 0.9 apart in rank; extreme fifths' are 0.8 apart.
GAP_BETWEEN_FIFTHS = (5.0 + 4.6) / 2 * 0.8 / 0.9

_CENSUS = "ONS, Older people living in care homes in 2021 and changes since 2011"
_BUPA = "Forder and Fernández (2011), Bupa residents who died in 2008-10"
_RESIDENTS = "ONS, Life expectancy in care homes, England and Wales, 2021-22"
_COUNCILS = "NHS Digital, Adult Social Care Activity and Finance, 2021-22"
_SURVEY = "Health Survey for England 2014"
_PROJECTION = "ONS, Expectations of life from the 2020-based life tables, England"
_DEPRIVATION = "ONS, Health state life expectancies by national deprivation deciles, 2016-18"
_BANDS = {"65-69": (65, 69), "90+": (90, LAST_AGE)}
_LEVEL, _INDEPENDENT = 0.01, 0.15  # tolerances: for a figure solved for, and for one that is not used


def level_checks(model: HealthModel, tables: OfficialTables, supported_share: float) -> list[Check]:
    """The seven figures that fix the seven levels."""
    census = Census.of(model, tables.population, tables.year)
    residents = census.count(Care.CARE_HOME)
    stays = np.array([census.residents_stay_left(*ages) for ages in _BANDS.values()]).sum(axis=0)
    published = [sum(tables.residents_expectancy[name, band] for band in _BANDS) for name in SEXES]
    figures = [
        ("Share of 65+ in care homes", RESIDENTS_65_PLUS, census.share(Care.CARE_HOME), _CENSUS),
        ("Share of 85+ in care homes", RESIDENTS_85_PLUS, census.share(Care.CARE_HOME, 85), _CENSUS),
        ("Women per man in care homes", WOMEN_PER_MAN, residents[FEMALE] / residents[MALE], _CENSUS),
        ("Mean care-home stay, years", MEAN_STAY, census.mean_stay(), _BUPA),
        (
            "Residents' life expectancy, men over women",
            published[MALE] / published[FEMALE],
            stays[MALE] / stays[FEMALE],
            _RESIDENTS,
        ),
        (
            "Share of 65+ supported at home by councils",
            SUPPORTED_AT_HOME,
            census.share(Care.AT_HOME) * supported_share,
            _COUNCILS,
        ),
        (
            "Care at home, share at 85+ over share at 65-69",
            HELPED_85_PLUS / HELPED_65_TO_69,
            census.share_at_home(85, LAST_AGE) / census.share_at_home(65, 69),
            _SURVEY,
        ),
    ]
    return [
        Check(name + FITTED, target, float(ours), _LEVEL, source) for name, target, ours, source in figures
    ]


def other_checks(model: HealthModel, tables: OfficialTables) -> list[Check]:
    """Life expectancy, and the figures on care homes that the fit does not use."""
    return _expectancy_checks(model, tables) + _care_home_checks(model, tables)


def _expectancy_checks(model: HealthModel, tables: OfficialTables) -> list[Check]:
    checks = []
    source = f"ONS, National life tables, England, {tables.period}"
    for age in (RETIREMENT_AGE, 85):
        published = tables.life_table[tables.life_table["age"] == age].set_index("sex")["ex"]
        for name, ours in zip(SEXES, life_expectancy(model, age, tables.year), strict=True):
            figure = f"Life expectancy at {age}, {name}{FITTED}"
            checks.append(Check(figure, published[name], ours, 0.2, source, relative=False))
    by_fifth = life_expectancy_by_fifth(
        model, risk_classes(HealthSettings(), model, tables.year), tables.year
    )
    gap = float(np.mean(by_fifth[-1] - by_fifth[0]))
    figure = f"Life expectancy at 65, richest fifth less poorest{FITTED}"
    checks.append(Check(figure, GAP_BETWEEN_FIFTHS, gap, 0.2, _DEPRIVATION, relative=False))
    for year in (2025, 2050):
        for name, ours in zip(SEXES, life_expectancy(model, RETIREMENT_AGE, year, cohort=True), strict=True):
            figure = f"Cohort life expectancy at 65 in {year}, {name}{NOT_FITTED}"
            checks.append(Check(figure, tables.cohort_expectancy[name, year], ours, 0.02, _PROJECTION))
    return checks


def _care_home_checks(model: HealthModel, tables: OfficialTables) -> list[Check]:
    census = Census.of(model, tables.population, tables.year)
    aged_80_plus = census.count(Care.CARE_HOME, 80).sum() / census.count(Care.CARE_HOME).sum()
    figures = [
        ("Share of residents who are 80+", 0.74, aged_80_plus, _CENSUS),
        ("Share of stays longer than 462 days", 0.5, census.still_resident(462 / 365.25), _BUPA),
        ("Share of stays longer than a year", 0.55, census.still_resident(1), _BUPA),
        ("Share of stays longer than three years", 0.27, census.still_resident(3), _BUPA),
    ]
    for band, ages in _BANDS.items():
        for name, ours in zip(SEXES, census.residents_stay_left(*ages), strict=True):
            published = tables.residents_expectancy[name, band]
            figures.append((f"Residents' life expectancy at {band}, {name}", published, ours, _RESIDENTS))
    return [
        Check(name + NOT_FITTED, target, float(ours), _INDEPENDENT, source)
        for name, target, ours, source in figures
    ]
