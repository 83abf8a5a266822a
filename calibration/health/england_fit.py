"""England's four-state model: age shapes from the HRS, levels from English statistics."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyadd, polyfromroots
from scipy.optimize import least_squares

from calibration.arrays import Floats
from calibration.errors import InputError
from calibration.evidence import Check
from calibration.health.england_checks import level_checks, other_checks
from calibration.health.mortality_fit import fit_improvement, fit_mortality
from calibration.health.official import read_official_tables
from calibration.health.parameters import HealthParameters, Transition, stored
from calibration.health.presets import fitted_model
from calibration.health.regression import decades, poisson_fit
from calibration.health.settings import HealthSettings

STATES = ("healthy", "care_at_home", "care_home", "dead")
HRS_DEGREES = {(1, 2): 2, (1, 3): 2, (1, 4): 2, (2, 1): 2, (2, 3): 2, (2, 4): 2, (3, 4): 1}
_AGES = (50.0, 100.0)
_LEVELS = 7
_LEAST_SUPPORTED_SHARE = 0.1

Shapes = dict[tuple[int, int], Floats]


def fit_england_health(folder: str | Path, supported_share: float) -> tuple[HealthParameters, list[Check]]:
    """Rebuild the shipped parameters from a folder of official tables, and set them beside the evidence.

    `supported_share` is the share of people with needs at home whom councils support.
    """
    if not _LEAST_SUPPORTED_SHARE <= supported_share <= 1:
        raise InputError(f"The supported share must be {_LEAST_SUPPORTED_SHARE} to 1, not {supported_share}.")
    tables = read_official_tables(Path(folder))
    defaults = HealthSettings()
    shapes = hrs_shapes(tables.hrs)
    mortality = fit_mortality(tables.life_table, tables.year)
    improvement = fit_improvement(tables.projection, tables.year)

    def parameters(levels: Floats) -> HealthParameters:
        return HealthParameters(
            name="England",
            states=STATES,
            care=("none", "at_home", "care_home", "dead"),
            ages=_AGES,
            transitions=_transitions(shapes, levels),
            mortality=mortality,
            improvement=improvement,
            supported_share=supported_share,
        )

    def misses(levels: Floats) -> list[float]:
        checks = level_checks(fitted_model(parameters(levels), defaults), tables, supported_share)
        return [np.log(check.ours / check.published) for check in checks]

    # The levels start from 1, not 0, so that steps relative to them are not lost in the stored figures.
    solution = least_squares(lambda x: misses(x - 1), np.ones(_LEVELS), diff_step=1e-3, bounds=(-4, 5))
    fitted = parameters(np.round(solution.x - 1, 4))
    model = fitted_model(fitted, defaults)
    return fitted, level_checks(model, tables, supported_share) + other_checks(model, tables)


def hrs_shapes(hrs: pd.DataFrame) -> Shapes:
    """Each HRS transition's log intensity, by its states' numbers: healthy, mild, severe and dead."""
    age = ((hrs["age_from"] + hrs["age_to"] + 1) / 2).to_numpy()
    return {
        (source, target): poisson_fit(
            age, hrs[f"n_{source}_{target}"].to_numpy(), hrs[f"exposure_{source}"].to_numpy(), degree
        ).coefficients
        for (source, target), degree in HRS_DEGREES.items()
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
