"""The published figures that England's health model is fitted to or checked against."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from calibration.health.model import LAST_AGE
from calibration.infrastructure.arrays import Floats
from calibration.population.cohorts import AGES, mid_year_people
from calibration.population.parameters import shipped_parameters
from calibration.units import DAYS_A_YEAR

CENSUS = "ONS, Older people living in care homes in 2021 and changes since 2011"
BUPA = "Forder and Fernández (2011), Bupa residents who died in 2008-10"
RESIDENTS = "ONS, Life expectancy in care homes, England and Wales, 2021-22"
COUNCILS = "NHS Digital, Adult Social Care Activity and Finance, 2021-22"
SURVEY = "Health Survey for England 2014"
PROJECTION = "ONS, Expectations of life from the 2020-based life tables, England"
DEPRIVATION = "ONS, Health state life expectancies by national deprivation deciles, 2016-18"

# The 2021 census was taken in the pandemic, so the targets lie midway between it and that of 2011.
RESIDENTS_65_PLUS = (0.025 + 0.032) / 2
RESIDENTS_85_PLUS = (0.108 + 0.137) / 2
WOMEN_PER_MAN = 2.3
RESIDENTS_AGED_80_PLUS = 0.74
# Where the studies disagree: a published figure, the range that they support, and its sources.
MEAN_STAY = (2.5, (2.3, 2.8), "Residents over ONS's count of their deaths, 2015-21")
ALIVE_AFTER_A_YEAR = (0.55, (0.53, 0.76), f"{BUPA}; 76% in Scotland (MacRae and others, 2024)")
RESIDENTS_DYING = (0.262, (0.23, 0.30), "Shah and others (2013), England and Wales in 2009")
NURSING_DEATH_RATIO = 4.19 / 2.84  # of their standardised mortality ratios, nursing over residential
STAYS_LONGER_THAN = {"a year": (1.0, 0.55), "462 days": (462 / DAYS_A_YEAR, 0.5), "three years": (3.0, 0.27)}
# The gap is published for extreme deciles, whose middles are 0.9 apart in rank; quintiles' are 0.8 apart.
GAP_BETWEEN_QUINTILES = (5.0 + 4.6) / 2 * 0.8 / 0.9

RESIDENT_BANDS = {"65-69": 65, "90+": 90}
TOLERANCE = 0.15  # for a figure that is not fitted

ByBand = Mapping[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Targets:
    """The figures that come from a folder of official tables. Pairs are for men and women."""

    period: str  # of the life table
    year: int  # its middle
    expectancy: Mapping[int, tuple[float, float]]  # by age
    cohort_expectancy: Mapping[int, tuple[float, float]]  # at 65, by year
    residents_expectancy: ByBand
    helped_ratio: float  # the share given help with a daily activity at 85+, over that at 65-69
    population: Floats  # [sex, age last birthday] in `year`


def shipped_targets() -> Targets:
    """The figures behind the shipped parameters, with the fitted population in place of the published one."""
    year = 2023
    population = np.zeros((2, LAST_AGE + 1))
    population[:, AGES] = mid_year_people(shipped_parameters().demography.cohorts, AGES, year)
    return Targets(
        period="2022-2024",
        year=year,
        expectancy={65: (18.86, 21.34), 85: (5.94, 6.97)},
        cohort_expectancy={2025: (20.3, 22.6), 2050: (22.6, 24.7)},
        residents_expectancy={"65-69": (6.3, 7.0), "90+": (2.2, 2.9)},
        helped_ratio=(26 + 26) / (6 + 9),
        population=population,
    )
