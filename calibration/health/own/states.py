"""The states that a user's file names, and the care that each calls for."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from calibration.arrays import Ints
from calibration.errors import InputError
from calibration.files.columns import simplified
from calibration.health.model import Care
from calibration.health.parameters import CARE_NAMES, MOST_STATES, CareName
from calibration.health.settings import HealthSettings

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


@dataclass(frozen=True)
class States:
    """Healthy first and dead last."""

    names: tuple[str, ...]
    care: tuple[Care, ...]

    @property
    def care_names(self) -> tuple[CareName, ...]:
        return tuple(CARE_NAMES[care] for care in self.care)

    def codes(self, labels: pd.Series) -> Ints:
        places = {simplified(name): place for place, name in enumerate(self.names)}
        found: Ints = labels.map({label: places[simplified(label)] for label in labels.unique()}).to_numpy(
            "int64"
        )
        return found


def named_states(path: str, labels: Iterable[str], settings: HealthSettings) -> States:
    """Usual names need no keys. Of numbered states the first is healthy and the last dead, and of four the
    others are care at home and a care home."""
    names = {simplified(label): "_".join(label.lower().split()) for label in labels}
    if not 2 <= len(names) <= MOST_STATES:
        raise InputError(f"{path} should name from 2 to {MOST_STATES} states, and names {len(names)}.")
    care = {name: kind for kind, known in _KNOWN.items() for name in known}
    if all(map(str.isdigit, names)):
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
            if simplified(str(name)) not in names:
                raise InputError(
                    f"health.{key} names '{name}', but {path} has only: {', '.join(names.values())}."
                )
            care[simplified(str(name))] = kind
    if unknown := [shown for name, shown in names.items() if name not in care]:
        raise InputError(
            f"{path}: the care that '{unknown[0]}' calls for is not known. List it in health.no_care_states, "
            "health.at_home_states or health.care_home_states."
        )
    first = [simplified(str(name)) for name in settings.no_care_states[:1]]
    order = sorted(names, key=lambda name: (care[name], name not in _KNOWN[Care.NONE], name not in first))
    kinds = tuple(care[name] for name in order)
    if kinds[0] != Care.NONE or kinds.count(Care.DEAD) != 1:
        raise InputError(
            f"{path} needs a state with no care, and one named 'dead'. It has: {', '.join(names.values())}."
        )
    return States(tuple(names[name] for name in order), kinds)
