"""A drawn population beside England's published figures. All of them were used in fitting."""

import numpy as np

from calibration.economy.cpi import price_ratio
from calibration.evidence import Check
from calibration.health.model import RETIREMENT_AGE, SEXES
from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.build import build_population
from calibration.population.cohorts import AGES, OLDEST
from calibration.population.living import band_name, in_band, living_checks
from calibration.population.measures import Measured
from calibration.population.settings import PopulationSettings

_YEAR, _PEOPLE = 2024, 400_000

# Men and women. ONS, Mid-year population estimates, June 2024.
_ESTIMATE = {
    (65, 74): (2_654_381, 2_865_569),
    (75, 84): (1_818_214, 2_158_916),
    (85, OLDEST): (569_627, 914_385),
}
# The sources of the rest are named in `measures`.
_OWNERS = {"65-74": 0.760, "75+": 0.805}
_MEDIAN_AND_MEAN = {
    "65-74": {"Property": (200_000, 292_400), "Savings": (32_300, 117_400)},
    "75+": {"Property": (210_000, 274_800), "Savings": (25_800, 100_800)},
}
_INCOME_PERCENTILES = {10: 15_520, 30: 22_917, 50: 29_728, 70: 37_357, 90: 53_434}
_MEAN_INTEREST = 2_194


def population_checks(
    settings: PopulationSettings, start_year: int = PRICE_YEAR, seed: int = 1, *, inflation: float = 0.02
) -> list[Check]:
    """People by age and sex, living alone, ownership, income and wealth, each in its source's prices.

    It draws 400,000 people, whatever the size asked for, so that sampling error is small. People are counted
    in April 2024, the nearest start to the latest estimate; money is that of a run from `start_year`.
    """
    settings = settings.model_copy(update={"people": _PEOPLE, "new_cohorts": False, "uprate": True})

    def drawn(year: int) -> Records:
        population = build_population(settings, year, 1, inflation=inflation)
        return np.concatenate([population.draw(seed, block) for block in range(population.blocks)])

    rows = drawn(start_year)
    for name in ("state_pension", "private_pension", "savings", "home"):
        rows[name] *= price_ratio(start_year, PRICE_YEAR, inflation)
    return _people_checks(drawn(_YEAR)) + _money_checks(Measured(rows, _MEAN_INTEREST))


def _people(rows: Records) -> Floats:
    """People `[sex, age - 65]`."""
    rows = rows[rows["age"] >= RETIREMENT_AGE]
    cell = rows["sex"].astype(int) * len(AGES) + np.minimum(rows["age"], OLDEST) - RETIREMENT_AGE
    return np.bincount(cell, rows["weight"], 2 * len(AGES)).astype(float).reshape(2, -1)


def _people_checks(rows: Records) -> list[Check]:
    people, single = _people(rows), rows[rows["household_size"] == 1]
    checks = [
        Check(
            f"People aged {band_name(*ages)}, {name}",
            published[sex],
            float(in_band(people, *ages)[sex]),
            0.05,
            "ONS mid-2024 estimate",
        )
        for ages, published in _ESTIMATE.items()
        for sex, name in enumerate(SEXES)
    ]
    singles = np.maximum(np.bincount(single["sex"], minlength=2), 1)
    with_others = np.bincount(single["sex"], single["with_others"], 2) / singles
    return checks + living_checks(people, people - _people(single), with_others)


def _money_checks(ours: Measured) -> list[Check]:
    checks = [ours.owners_check(band, _OWNERS[band]) for band, _ in ours.age_bands()]
    for band, _ in ours.age_bands():
        for name, published in _MEDIAN_AND_MEAN[band].items():
            checks += ours.asset_checks(band, name, *published)
    return checks + ours.income_checks(list(_INCOME_PERCENTILES), list(_INCOME_PERCENTILES.values()))
