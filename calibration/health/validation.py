"""A health model beside England's published figures."""

import numpy as np

from calibration.evidence import Check
from calibration.health import targets as published
from calibration.health.classes import risk_classes
from calibration.health.measures import Census, life_expectancy, life_expectancy_by_fifth
from calibration.health.model import FEMALE, LAST_AGE, MALE, RETIREMENT_AGE, SEXES, Care, HealthModel
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from calibration.health.targets import RESIDENT_BANDS, Targets, shipped_targets

EXPECTANCY_TOLERANCE = 0.2  # years
LEVEL_TOLERANCE = 0.01  # for a figure that a level is solved for
_INDEPENDENT_TOLERANCE = 0.15
_LONG_STAYERS = (
    "Everyone in a care home dies at one rate for their age and sex, so the model has too few long stayers. "
    "The source also gives non-residents more years than the national life table gives anyone."
)


def checks(settings: HealthSettings | None = None) -> list[Check]:
    """The figures used in fitting: life expectancy, care-home residence and length of stay.

    Ours come from the forward equations at the rates of the life table's year, so have no sampling error.
    """
    settings = settings or HealthSettings()
    return fitted_checks(health_model(settings), settings, shipped_targets())


def independent_checks(settings: HealthSettings | None = None) -> list[Check]:
    """The figures not used in fitting: cohort life expectancy, and the spread of residents' ages and
    stays."""
    return unfitted_checks(health_model(settings or HealthSettings()), shipped_targets())


def fitted_checks(model: HealthModel, settings: HealthSettings, targets: Targets) -> list[Check]:
    source = f"ONS, National life tables, England, {targets.period}"
    expectancies = [
        _years_check(f"Life expectancy at {age}, {name}", figure, ours, source)
        for age, pair in targets.expectancy.items()
        for name, figure, ours in zip(SEXES, pair, life_expectancy(model, age, targets.year), strict=True)
    ]
    census = Census.of(model, targets.population, targets.year)
    return [*expectancies, gap_check(model, settings, targets.year), *level_checks(census, targets)]


def gap_check(model: HealthModel, settings: HealthSettings, year: int) -> Check:
    """The figure that fixes `poorest_mortality_ratio`."""
    by_fifth = life_expectancy_by_fifth(model, risk_classes(settings, model, year), year)
    gap = np.mean(by_fifth[-1] - by_fifth[0])
    figure = "Life expectancy at 65, richest fifth less poorest"
    return _years_check(figure, published.GAP_BETWEEN_FIFTHS, gap, published.DEPRIVATION)


def level_checks(census: Census, targets: Targets) -> list[Check]:
    """The figures that fix the levels of the intensities, apart from councils' clients at home."""
    residents = census.count(Care.CARE_HOME)
    stays = np.sum([census.residents_stay_left(*ages) for ages in RESIDENT_BANDS.values()], axis=0)
    lives = np.sum(list(targets.residents_expectancy.values()), axis=0)
    young, old = census.share_at_home(65, 69), census.share_at_home(85, LAST_AGE)
    figures = {
        published.CENSUS: [
            ("Share of 65+ in care homes", published.RESIDENTS_65_PLUS, census.share(Care.CARE_HOME)),
            ("Share of 85+ in care homes", published.RESIDENTS_85_PLUS, census.share(Care.CARE_HOME, 85)),
            ("Women per man in care homes", published.WOMEN_PER_MAN, _over(*residents[[FEMALE, MALE]])),
        ],
        published.BUPA: [("Mean care-home stay, years", published.MEAN_STAY, census.mean_stay())],
        published.RESIDENTS: [("Residents' life expectancy, men over women", _over(*lives), _over(*stays))],
        published.SURVEY: [
            ("Care at home, share at 85+ over 65-69", targets.helped_ratio, _over(old, young))
        ],
    }
    return [
        Check(name, target, ours, LEVEL_TOLERANCE, source)
        for source, rows in figures.items()
        for name, target, ours in rows
    ]


def unfitted_checks(model: HealthModel, targets: Targets) -> list[Check]:
    found = []
    for year, pair in targets.cohort_expectancy.items():
        cohort = life_expectancy(model, RETIREMENT_AGE, year, cohort=True)
        for name, figure, ours in zip(SEXES, pair, cohort, strict=True):
            label = f"Cohort life expectancy at 65 in {year}, {name}"
            found.append(Check(label, figure, float(ours), 0.02, published.PROJECTION))

    def add(label: str, figure: float, ours: float, source: str, known: str = "") -> None:
        found.append(
            Check(label, figure, float(ours), _INDEPENDENT_TOLERANCE, source, known_discrepancy=known)
        )

    census = Census.of(model, targets.population, targets.year)
    oldest = _over(census.count(Care.CARE_HOME, 80).sum(), census.count(Care.CARE_HOME).sum())
    add("Share of residents who are 80+", published.RESIDENTS_AGED_80_PLUS, oldest, published.CENSUS)
    for length, (years, share) in published.STAYS_LONGER_THAN.items():
        add(f"Share of stays longer than {length}", share, census.still_resident(years), published.BUPA)
    for band, ages in RESIDENT_BANDS.items():
        left = census.residents_stay_left(*ages)
        for name, figure, ours in zip(SEXES, targets.residents_expectancy[band], left, strict=True):
            label = f"Residents' life expectancy at {band}, {name}"
            add(label, figure, ours, published.RESIDENTS, _LONG_STAYERS)
    return found


def _years_check(figure: str, target: float, ours: float, source: str) -> Check:
    return Check(figure, target, float(ours), EXPECTANCY_TOLERANCE, source, relative=False)


def _over(top: float, bottom: float) -> float:
    """A ratio that is missing for a model without the state in question."""
    return float(top / bottom) if bottom > 0 else float("nan")
