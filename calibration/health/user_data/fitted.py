"""A health model fitted to a user's data."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.health.parameters import HealthParameters, Transition, stored
from calibration.health.user_data.states import States
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError

# By sex, or "both", and the numbers of the states: coefficients and their standard errors.
Curves = Mapping[tuple[str, int, int], tuple[Floats, Floats]]


class OwnFit(NamedTuple):
    """`fit` has `figure`, `target` and `fitted`; `coefficients` a row for each power of (age - 75)/10."""

    parameters: HealthParameters
    fit: pd.DataFrame
    coefficients: pd.DataFrame


def fitted(
    path: str, states: States, ages: tuple[float, float], curves: Curves, fit: list[tuple[str, float, float]]
) -> OwnFit:
    transitions = []
    for source, target in sorted({move[1:] for move in curves}):
        by_sex = [
            curves.get(("both", source, target)) or curves.get((sex, source, target))
            for sex in ("male", "female")
        ]
        if by_sex[0] is None or by_sex[1] is None:
            raise InputError(
                f"{path} has moves from {states.names[source]} to {states.names[target]} for only one sex. "
                "Remove the column 'sex' to fit both together."
            )
        male, female = stored(by_sex[0][0]), stored(by_sex[1][0])
        transitions.append(
            Transition(source=states.names[source], target=states.names[target], male=male, female=female)
        )
    if stuck := set(states.names[:-1]) - {move.source for move in transitions}:
        raise InputError(f"{path} has no move out of '{stuck.pop()}'.")
    parameters = HealthParameters(
        name=Path(path).stem,
        states=states.names,
        care=states.care_names,
        ages=ages,
        transitions=tuple(transitions),
    )
    rows = [
        (sex, states.names[source], states.names[target], power, *pair)
        for (sex, source, target), both in curves.items()
        for power, pair in enumerate(np.column_stack(both).tolist())
    ]
    return OwnFit(
        parameters,
        pd.DataFrame(fit, columns=["figure", "target", "fitted"]),
        pd.DataFrame(rows, columns=["sex", "from", "to", "power", "coefficient", "standard_error"]),
    )
