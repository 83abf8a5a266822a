"""Holding a file to what its titles say that its figures measure, such as real rates or nominal ones."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.readings import Tally


class OtherMeasure(NamedTuple):
    """Patterns, in lower case, for a title that `says` it, `hints` at it, or states the `wanted` one."""

    name: str
    says: str
    hints: str
    wanted: str


def check_measure(path: str, tally: Tally, titles: str, others: Iterable[OtherMeasure], needed: str) -> None:
    """Where the wanted measure is stated too, a plain statement is only a doubt, and a hint is nothing."""
    text = titles.casefold()
    for other in others:
        says, hints, agrees = (re.search(each, text) for each in (other.says, other.hints, other.wanted))
        if says and not agrees:
            raise InputError(f"{path} holds '{titles[:60]}'. {needed}")
        if says or (hints and not agrees):
            tally.doubt(
                f"{titles[:60]!r} may mean that it holds {other.name}, but it was not read so. {needed}"
            )
