"""England's model: age shapes from the HRS, levels from English statistics."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyadd, polyfromroots
from scipy.optimize import least_squares
from scipy.special import log_expit

from calibration.evidence import ByUse, Check
from calibration.health.measures import Census
from calibration.health.model import Care, HealthModel
from calibration.health.mortality_fit import fit_improvement, fit_mortality
from calibration.health.official import HRS_MOVES, read_official_tables
from calibration.health.parameters import HealthParameters, Transition, england_parameters, stored
from calibration.health.presets import fitted_model
from calibration.health.regression import decades, poisson_fit
from calibration.health.settings import HealthSettings
from calibration.health.stays import NURSING_STAY, RESIDENTIAL_STAY, SHORT_STAY, STAYS
from calibration.health.targets import COUNCILS, NURSING_DEATH_RATIO
from calibration.health.validation import (
    LEVEL_TOLERANCE,
    fitted_checks,
    gap_check,
    level_checks,
    other_checks,
)
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError

HEALTHY, AT_HOME, DEAD = "healthy", "care_at_home", "dead"
STATES = (HEALTHY, AT_HOME, *STAYS, DEAD)
_HRS_DEGREES = dict.fromkeys(HRS_MOVES, 2) | {(3, 4): 1}
_AGES = (50.0, 100.0)
_SHORT_STAY_YEARS = 0.25  # assumed: the evidence fixes how many die early, but hardly how soon
_LEAST_SUPPORTED_SHARE = 0.1

Shapes = dict[tuple[int, int], Floats]


class Levels(NamedTuple):
    """What is fitted. Each moves the log of some intensities, but for the last two, which are log odds."""

    onset: float
    onset_tilt: float
    entry: float
    entry_tilt: float
    male_entry: float
    resident_death: float
    resident_death_tilt: float
    male_resident_death: float
    short_stay: float  # among entrants
    nursing_stay: float  # among the other entrants


class EnglandFit(NamedTuple):
    parameters: HealthParameters
    poorest_mortality_ratio: float  # a scenario key, so not among the parameters
    checks: ByUse


def fit_england_health(folder: str | Path, supported_share: float | None = None) -> EnglandFit:
    """Rebuild the shipped parameters from a folder of official tables, and set them beside the evidence.

    `supported_share` is the share of people with needs at home whom councils support; by default, the one
    that the shipped parameters were fitted with.
    """
    share = england_parameters().supported_share if supported_share is None else supported_share
    if share is None or not _LEAST_SUPPORTED_SHARE <= share <= 1:
        raise InputError(f"The supported share must be {_LEAST_SUPPORTED_SHARE} to 1, not {share}.")
    tables = read_official_tables(Path(folder))
    targets, defaults = tables.targets, HealthSettings()
    shapes = hrs_shapes(tables.hrs)
    mortality = fit_mortality(tables.life_table, targets.year)
    improvement = fit_improvement(tables.projection, targets.year)

    def parameters(levels: Floats) -> HealthParameters:
        return HealthParameters(
            name="England",
            states=STATES,
            care=("none", "at_home", *("care_home",) * len(STAYS), "dead"),
            ages=_AGES,
            transitions=_transitions(shapes, Levels(*levels)),
            mortality=mortality,
            improvement=improvement,
            supported_share=share,
        )

    def clients_check(census: Census) -> Check:
        ours = census.share(Care.AT_HOME) * share
        figure = "Share of 65+ supported at home by councils"
        return Check(figure, tables.supported_at_home, ours, LEVEL_TOLERANCE, COUNCILS)

    def misses(levels: Floats) -> list[float]:
        model = fitted_model(parameters(levels), defaults)
        census = Census.of(model, targets.population, targets.year)
        return [check.miss for check in (*level_checks(model, census, targets), clients_check(census))]

    # The levels start from 1, not 0, so that steps relative to them are not lost in the stored figures.
    solution = least_squares(
        lambda x: misses(x - 1),
        np.ones(len(Levels._fields)),
        diff_step=1e-3,
        bounds=(-4, 5),
        xtol=1e-6,
        max_nfev=30,
    )
    best = parameters(np.round(solution.x - 1, 4))
    model = fitted_model(best, defaults)
    settings = _with_fitted_gap(model, targets.year)
    clients = clients_check(Census.of(model, targets.population, targets.year))
    fitted = [*fitted_checks(model, settings, targets), clients]
    return EnglandFit(best, settings.poorest_mortality_ratio, ByUse(fitted, *other_checks(model, targets)))


def _with_fitted_gap(model: HealthModel, year: int) -> HealthSettings:
    """The key's default also serves users' own health models, so it stands for as long as it fits."""
    if gap_check(model, HealthSettings(), year).within_tolerance:
        return HealthSettings()

    def miss(ratio: Floats) -> float:
        return gap_check(model, HealthSettings(poorest_mortality_ratio=float(ratio[0])), year).difference

    ratio = least_squares(miss, [2.0], bounds=(1, 10), xtol=1e-4).x[0]
    return HealthSettings(poorest_mortality_ratio=round(float(ratio), 2))


def hrs_shapes(hrs: pd.DataFrame) -> Shapes:
    """Each HRS transition's log intensity, by its states' numbers: healthy, mild, severe and dead."""
    age = ((hrs["age_from"] + hrs["age_to"] + 1) / 2).to_numpy()
    return {
        (source, target): poisson_fit(
            age, hrs[f"n_{source}_{target}"].to_numpy(), hrs[f"exposure_{source}"].to_numpy(), degree
        ).coefficients
        for (source, target), degree in _HRS_DEGREES.items()
    }


def _transitions(shapes: Shapes, levels: Levels) -> tuple[Transition, ...]:
    """The HRS shapes moved by the levels. Entrants of every age and sex divide alike between the stays."""
    # Care in England is rarer among the young than HRS disability is. The tilt is flat at the oldest age.
    youth = -polyfromroots([float(decades(_AGES[1]))] * 2) / 10
    onset = polyadd(levels.onset_tilt * youth, [levels.onset])
    entry = polyadd(levels.entry_tilt * youth, [levels.entry])
    resident_death = polyadd(shapes[3, 4], [levels.resident_death, levels.resident_death_tilt])
    shares = {
        SHORT_STAY: log_expit(levels.short_stay),
        RESIDENTIAL_STAY: log_expit(-levels.short_stay) + log_expit(-levels.nursing_stay),
        NURSING_STAY: log_expit(-levels.short_stay) + log_expit(levels.nursing_stay),
    }

    def move(source: str, target: str, female: Floats, male: float = 0.0) -> Transition:
        return Transition(
            source=source, target=target, male=stored(polyadd(female, [male])), female=stored(female)
        )

    def entries(source: str, total: Floats) -> list[Transition]:
        return [
            move(source, stay, polyadd(total, [share]), levels.male_entry) for stay, share in shares.items()
        ]

    return (
        move(HEALTHY, AT_HOME, polyadd(shapes[1, 2], onset)),
        *entries(HEALTHY, polyadd(shapes[1, 3], polyadd(onset, entry))),
        move(HEALTHY, DEAD, shapes[1, 4]),
        move(AT_HOME, HEALTHY, shapes[2, 1]),
        *entries(AT_HOME, polyadd(shapes[2, 3], entry)),
        # A council's threshold is between mild and severe.
        move(AT_HOME, DEAD, polyadd(shapes[2, 4], shapes[3, 4]) / 2),
        move(SHORT_STAY, DEAD, -np.log([_SHORT_STAY_YEARS])),
        move(RESIDENTIAL_STAY, DEAD, resident_death, levels.male_resident_death),
        move(
            NURSING_STAY,
            DEAD,
            polyadd(resident_death, [np.log(NURSING_DEATH_RATIO)]),
            levels.male_resident_death,
        ),
    )
