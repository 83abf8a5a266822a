"""England's 153 councils with social care duties, in order of region. Names and codes are the ONS's."""

import csv
import re
from difflib import get_close_matches
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.columns import simplified
from calibration.population.records import REGIONS


class Area(NamedTuple):
    code: str
    name: str
    region: str


_ROWS = list(
    csv.DictReader(
        files("calibration.population").joinpath("geography.csv").read_text(encoding="utf-8").splitlines()
    )
)
COUNCILS = tuple(Area(row["code"], row["name"], row["region"]) for row in _ROWS)
COUNCIL_NAMES = tuple(council.name for council in COUNCILS)
REGION_AREAS = tuple(Area(f"E1200000{number}", name, name) for number, name in enumerate(REGIONS, 1))
REGION_OF = np.array([REGIONS.index(council.region) for council in COUNCILS])
TILES = np.array([(int(row["column"]), int(row["row"])) for row in _ROWS])  # from the north-west

TINY_COUNCILS = ("City of London", "Isles of Scilly")  # too small for stable rates

_NICKNAMES = {
    "Kingston upon Hull, City of": ("Hull",),
    "County Durham": ("Durham",),
    "Newcastle upon Tyne": ("Newcastle",),
    "Bournemouth, Christchurch and Poole": ("BCP",),
}
_STYLES = (
    "{}", "City of {}", "{} UA", "{} Council", "{} County Council", "{} City Council", "{} Borough Council",
    "London Borough of {}", "Royal Borough of {}",
)  # fmt: skip


def everyday_name(name: str) -> str:
    """Bristol, where the ONS has "Bristol, City of"."""
    return re.sub(r", (City|County) of$", "", name)


def short_name(name: str) -> str:
    """Enough of a name to tell it from the rest on a map."""
    if name in _NICKNAMES:
        return _NICKNAMES[name][0]
    return re.sub(r"^North East", "NE", re.split(r" and | upon | with |-on-| of Yorkshire|,", name)[0])


def _spellings(row: dict[str, str]) -> list[str]:
    plain = everyday_name(row["name"])
    names = dict.fromkeys((plain, plain.replace(" and ", " & "), *_NICKNAMES.get(row["name"], ())))
    styled = (style.format(name) for name in names for style in _STYLES)
    return [row["name"], row["code"], *filter(None, [row["former_code"]]), *styled]


SPELLINGS = {row["name"]: _spellings(row) for row in _ROWS}


def council_named(text: str) -> str:
    """The ONS's name for a council, given its code or any usual way to write it."""
    known = {simplified(each): name for name, spellings in SPELLINGS.items() for each in spellings}
    if (wanted := simplified(text)) in known:
        return known[wanted]
    holding = [name for name in COUNCIL_NAMES if len(wanted) > 3 and wanted in simplified(name)]
    near = [known[each] for each in get_close_matches(wanted, known, n=6, cutoff=0.75) if each[1:].isalpha()]
    hint = " or ".join(f"'{name}'" for name in list(dict.fromkeys([*holding, *near]))[:3])
    raise InputError(
        f"'{text}' is not one of England's {len(COUNCILS)} councils with social care duties. "
        + (f"Did you mean {hint}?" if hint else "Give a name or ONS code; for a district, give its county.")
    )
