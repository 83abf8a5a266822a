"""England's four-state model: age shapes from the HRS, levels from English statistics."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyadd, polyfromroots
from scipy.optimize import least_squares

from calibration.arrays import Floats
from calibration.errors import InputError
from calibration.evidence import Check
from calibration.health.measures import Census
from calibration.health.model import Care, HealthModel
from calibration.health.mortality_fit import fit_improvement, fit_mortality
from calibration.health.official import HRS_MOVES, read_official_tables
from calibration.health.parameters import CARE_NAMES, HealthParameters, Transition, england_parameters, stored
from calibration.health.presets import fitted_model
from calibration.health.regression import decades, poisson_fit
from calibration.health.settings import HealthSettings
from calibration.health.targets import COUNCILS
from calibration.health.validation import (
    LEVEL_TOLERANCE,
    fitted_checks,
    gap_check,
    level_checks,
    unfitted_checks,
)

STATES = ("healthy", "care_at_home", "care_home", "dead")
_HRS_DEGREES = dict.fromkeys(HRS_MOVES, 2) | {(3, 4): 1}
_AGES = (50.0, 100.0)
_LEVELS = 7
_LEAST_SUPPORTED_SHARE = 0.1

Shapes = dict[tuple[int, int], Floats]


class EnglandFit(NamedTuple):
    parameters: HealthParameters
    poorest_mortality_ratio: float  # a scenario key, so not among the parameters
    fitted: list[Check]
    not_fitted: list[Check]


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
            care=CARE_NAMES,
            ages=_AGES,
            transitions=_transitions(shapes, levels),
            mortality=mortality,
            improvement=improvement,
            supported_share=share,
        )

    def clients_check(census: Census) -> Check:
        ours = census.share(Care.AT_HOME) * share
        figure = "Share of 65+ supported at home by councils"
        return Check(figure, tables.supported_at_home, ours, LEVEL_TOLERANCE, COUNCILS)

    def misses(levels: Floats) -> list[float]:
        census = Census.of(fitted_model(parameters(levels), defaults), targets.population, targets.year)
        checks = [*level_checks(census, targets), clients_check(census)]
        return [np.log(check.ours / check.published) for check in checks]

    # The levels start from 1, not 0, so that steps relative to them are not lost in the stored figures.
    solution = least_squares(
        lambda x: misses(x - 1), np.ones(_LEVELS), diff_step=1e-3, bounds=(-4, 5), xtol=1e-6, max_nfev=30
    )
    best = parameters(np.round(solution.x - 1, 4))
    model = fitted_model(best, defaults)
    settings = _with_fitted_gap(model, targets.year)
    clients = clients_check(Census.of(model, targets.population, targets.year))
    fitted = [*fitted_checks(model, settings, targets), clients]
    return EnglandFit(best, settings.poorest_mortality_ratio, fitted, unfitted_checks(model, targets))


def _with_fitted_gap(model: HealthModel, year: int) -> HealthSettings:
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


def _transitions(shapes: Shapes, levels: Floats) -> tuple[Transition, ...]:
    """The HRS shapes moved by seven levels, all on the log scale."""
    onset, onset_tilt, entry, entry_tilt, male_entry, resident_death, male_resident_death = levels
    # Care in England is rarer among the young than HRS disability is. The tilt is flat at the oldest age.
    youth = -polyfromroots([float(decades(_AGES[1]))] * 2) / 10
    onsets, entries = polyadd(onset_tilt * youth, [onset]), polyadd(entry_tilt * youth, [entry])
    female = {
        (1, 2): polyadd(shapes[1, 2], onsets),
        (1, 3): polyadd(shapes[1, 3], onsets + entries),
        (1, 4): shapes[1, 4],
        (2, 1): shapes[2, 1],
        (2, 3): polyadd(shapes[2, 3], entries),
        (2, 4): polyadd(shapes[2, 4], shapes[3, 4]) / 2,  # a council's threshold is between mild and severe
        (3, 4): polyadd(shapes[3, 4], [resident_death]),
    }
    male = {(1, 3): male_entry, (2, 3): male_entry, (3, 4): male_resident_death}
    return tuple(
        Transition(
            source=STATES[source - 1],
            target=STATES[target - 1],
            male=stored(polyadd(curve, [male.get((source, target), 0.0)])),
            female=stored(curve),
        )
        for (source, target), curve in female.items()
    )
