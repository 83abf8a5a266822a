"""A health model beside England's published figures."""

import numpy as np

from calibration.evidence import ByUse, Check
from calibration.health import targets as published
from calibration.health.classes import risk_classes
from calibration.health.measures import Census, life_expectancy, life_expectancy_by_quintile
from calibration.health.model import FEMALE, LAST_AGE, MALE, RETIREMENT_AGE, SEXES, Care, HealthModel
from calibration.health.presets import health_model
from calibration.health.residents import nursing_check
from calibration.health.settings import HealthSettings
from calibration.health.stays import places
from calibration.health.targets import Targets, shipped_targets

EXPECTANCY_TOLERANCE = 0.2  # years
LEVEL_TOLERANCE = 0.01  # for a figure that a level is solved for


def health_checks(settings: HealthSettings) -> ByUse:
    """Ours come from the forward equations at the life table's year, so have no sampling error."""
    model, targets = health_model(settings), shipped_targets()
    return ByUse(fitted_checks(model, settings, targets), *other_checks(model, targets))


def fitted_checks(model: HealthModel, settings: HealthSettings, targets: Targets) -> list[Check]:
    source = f"ONS, National life tables, England, {targets.period}"
    expectancies = [
        _years_check(f"Life expectancy at {age}, {name}", figure, ours, source)
        for age, pair in targets.expectancy.items()
        for name, figure, ours in zip(SEXES, pair, life_expectancy(model, age, targets.year), strict=True)
    ]
    census = Census.of(model, targets.population, targets.year)
    return [*expectancies, gap_check(model, settings, targets.year), *level_checks(model, census, targets)]


def gap_check(model: HealthModel, settings: HealthSettings, year: int) -> Check:
    """The figure that fixes `poorest_mortality_ratio`."""
    by_quintile = life_expectancy_by_quintile(model, risk_classes(settings, model, year), year)
    gap = np.mean(by_quintile[-1] - by_quintile[0])
    figure = "Life expectancy at 65, richest fifth less poorest"
    return _years_check(figure, published.GAP_BETWEEN_QUINTILES, gap, published.DEPRIVATION)


def level_checks(model: HealthModel, census: Census, targets: Targets) -> list[Check]:
    """The figures that fix the levels of the intensities, apart from councils' clients at home."""
    residents = census.count(Care.CARE_HOME)
    young, old = census.share_at_home(65, 69), census.share_at_home(85, LAST_AGE)
    figures = {
        published.CENSUS: [
            ("Share of 65+ in care homes", published.RESIDENTS_65_PLUS, census.share(Care.CARE_HOME)),
            ("Share of 85+ in care homes", published.RESIDENTS_85_PLUS, census.share(Care.CARE_HOME, 85)),
            ("Women per man in care homes", published.WOMEN_PER_MAN, _over(*residents[[FEMALE, MALE]])),
        ],
        published.SURVEY: [
            ("Care at home, share at 85+ over 65-69", targets.helped_ratio, _over(old, young))
        ],
    }
    levels = [
        Check(name, target, ours, LEVEL_TOLERANCE, source)
        for source, rows in figures.items()
        for name, target, ours in rows
    ]
    _, residential, nursing = np.bincount(
        places(model.states), census.people[:, RETIREMENT_AGE:].sum((0, 1)), 3
    )
    share = [nursing_check(nursing / (residential + nursing))] if nursing else []
    return [*levels, *census.stays().fitted(targets.residents_expectancy), *share]


def other_checks(model: HealthModel, targets: Targets) -> tuple[list[Check], list[Check]]:
    """Figures that are close kin to fitted ones, and then those that no fit leans on."""
    kindred = []
    for year, pair in targets.cohort_expectancy.items():
        cohort = life_expectancy(model, RETIREMENT_AGE, year, cohort=True)
        for name, figure, ours in zip(SEXES, pair, cohort, strict=True):
            label = f"Cohort life expectancy at 65 in {year}, {name}"
            kindred.append(Check(label, figure, float(ours), 0.02, published.PROJECTION))

    census = Census.of(model, targets.population, targets.year)
    oldest = _over(census.count(Care.CARE_HOME, 80).sum(), census.count(Care.CARE_HOME).sum())
    label, stays = "Share of residents who are 80+", census.stays()
    kindred.append(
        Check(label, published.RESIDENTS_AGED_80_PLUS, oldest, published.TOLERANCE, published.CENSUS)
    )
    men, women = stays.residents.expectancy()[:, [0, -1]].sum(axis=1)
    label, lives = (
        "Residents' life expectancy, men over women",
        np.sum(list(targets.residents_expectancy.values()), axis=0),
    )
    kindred.append(Check(label, _over(*lives), _over(men, women), published.TOLERANCE, published.RESIDENTS))
    return [*kindred, stays.against_bupa("462 days")], [stays.after_three_years()]


def _years_check(figure: str, target: float, ours: float, source: str) -> Check:
    return Check(figure, target, float(ours), EXPECTANCY_TOLERANCE, source, relative=False)


def _over(top: float, bottom: float) -> float:
    """A ratio that is missing for a model without the state in question."""
    return float(top / bottom) if bottom > 0 else float("nan")
