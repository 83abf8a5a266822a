"""The states that a user's file names, and the care that each calls for."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from calibration.health.model import Care
from calibration.health.parameters import CARE_NAMES, MOST_STATES, CareName
from calibration.health.settings import HealthSettings
from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.cells import RowFault, refuse
from calibration.infrastructure.files.columns import spelling
from calibration.infrastructure.files.readings import Tally

_KNOWN = {
    Care.NONE: ("healthy", "well", "active", "able", "none", "nocare"),
    Care.AT_HOME: (
        "careathome",
        "athome",
        "homecare",
        "home",
        "mild",
        "mildlydisabled",
        "moderate",
        "disabled",
    ),
    Care.CARE_HOME: ("carehome", "nursinghome", "residential", "severe", "severelydisabled"),
    Care.DEAD: ("dead", "death", "died"),
}
_UNKNOWN = ("", "na", "nan", "null", "missing", "unknown", "refused", "dontknow", "censored")
_NEGATIVE = re.compile(r"-\d+")
_HIGH_CODE = re.compile(r"9*[789]|77+|88+")


@dataclass(frozen=True)
class States:
    """Healthy first and dead last."""

    names: tuple[str, ...]
    care: tuple[Care, ...]

    @property
    def care_names(self) -> tuple[CareName, ...]:
        return tuple(CARE_NAMES[care] for care in self.care)

    def codes(self, labels: pd.Series) -> Ints:
        places = {spelling(name): place for place, name in enumerate(self.names)}
        numbers: Ints = labels.map({label: places[spelling(label)] for label in labels.unique()}).to_numpy(
            "int64"
        )
        return numbers


def without_unknown_states(
    path: str, rows: pd.DataFrame, columns: Sequence[str], settings: HealthSettings, tally: Tally
) -> pd.DataFrame:
    """The rows whose states are not in `health.missing_states`. What looks like such a code is refused."""
    spelt = pd.DataFrame(
        {name: rows[name].map({text: spelling(text) for text in rows[name].unique()}) for name in columns}
    )
    missing = spelt.isin(_spellings(settings.missing_states or ())).any(axis=1).to_numpy()
    tally.leave_out(rows.index[missing], "with a state in health.missing_states")
    rows, spelt = rows[~missing], spelt[~missing]
    doubtful = _possible_codes({label for name in columns for label in spelt[name].unique()}, settings, tally)
    cause = "could be a code for a missing value; list such codes in health.missing_states"
    if settings.missing_states is None and any(map(str.isdigit, doubtful)):
        cause += ", or set it to [] if there are none"
    places = {name: spelt[name].isin(doubtful).to_numpy() for name in columns}
    problems = [
        RowFault(np.unique(rows.index[bad]), name, cause, rows[name][bad].sort_index().iloc[0])
        for name, bad in places.items()
        if bad.any()
    ]
    refuse(path, problems)
    return rows


def _spellings(names: Iterable[str | int]) -> set[str]:
    return {spelling(str(name)) for name in names}


def _possible_codes(labels: set[str], settings: HealthSettings, tally: Tally) -> set[str]:
    """Negative numbers, words such as NA, and a number such as 99 that stands apart from the other states."""
    codes = {label for label in labels if label in _UNKNOWN or _NEGATIVE.fullmatch(label)}
    keyed = _spellings((*settings.no_care_states, *settings.at_home_states, *settings.care_home_states))
    if settings.missing_states is None:
        apart = {int(label) for label in labels if label.isdecimal()}
        number = 0 if 0 in apart else 1
        while number in apart:
            apart.remove(number)
            number += 1
        high = set(filter(_HIGH_CODE.fullmatch, map(str, apart))) - keyed
        states = labels - codes
        if len(high) == 1 and (len(states) == 4 or len(states - keyed) <= 2):  # it is needed, as death
            tally.doubt(
                f"State {min(high)} is taken as death. If it means unknown, list it in health.missing_states."
            )
        else:
            codes |= high
    return codes - keyed


def named_states(path: str, labels: Iterable[str], settings: HealthSettings, tally: Tally) -> States:
    """Usual names need no keys. Of numbered states the first is healthy and the last dead, and of four the
    others are care at home and a care home."""
    names = {spelling(label): "_".join(label.lower().split()) for label in labels}
    names |= {name: name for name in names if name.isdecimal()}
    if not 2 <= len(names) <= MOST_STATES:
        raise InputError(f"{path} should name from 2 to {MOST_STATES} states, and names {len(names)}.")
    care = {name: kind for kind, known in _KNOWN.items() for name in known}
    if all(map(str.isdecimal, names)):
        names = dict(sorted(names.items(), key=lambda item: int(item[0])))
        numbers = list(names)
        care = (
            dict(zip(numbers, Care, strict=True))
            if len(names) == len(Care)
            else {numbers[0]: Care.NONE, numbers[-1]: Care.DEAD}
        )
    else:
        names = dict(sorted(names.items(), key=lambda item: (item[0] not in _KNOWN[Care.NONE], item[0])))
    for kind, key in (
        (Care.NONE, "no_care_states"),
        (Care.AT_HOME, "at_home_states"),
        (Care.CARE_HOME, "care_home_states"),
    ):
        for name in getattr(settings, key):
            if spelling(str(name)) not in names:
                raise InputError(
                    f"health.{key} names '{name}', but {path} has only: {', '.join(names.values())}."
                )
            care[spelling(str(name))] = kind
    if unknown := [shown for name, shown in names.items() if name not in care]:
        stray = min(unknown, key=str.isdecimal)  # a word among numbers is the likelier mistake
        raise InputError(
            f"{path}: the care that '{stray}' calls for is not known. List it in health.no_care_states, "
            "health.at_home_states, health.care_home_states or health.missing_states. "
            f"The file's states are: {', '.join(names.values())}."
        )
    first = [spelling(str(name)) for name in settings.no_care_states[:1]]
    order = sorted(names, key=lambda name: (care[name], name not in _KNOWN[Care.NONE], name not in first))
    kinds = tuple(care[name] for name in order)
    if kinds[0] != Care.NONE or kinds.count(Care.DEAD) != 1:
        raise InputError(
            f"{path} needs a state with no care, and one named 'dead'. It has: {', '.join(names.values())}."
        )
    if all(map(str.isdecimal, names)):
        meanings = (f"{name} as {CARE_NAMES[care[name]]}" for name in order)
        tally.assume(f"state {', '.join(meanings)}")
    return States(tuple(names[name] for name in order), kinds)
