"""Named policies, read from `presets.toml`."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from calibration.infrastructure.errors import unknown


class Preset(NamedTuple):
    title: str  # what to call it within a sentence
    description: str
    changes: dict[str, Any]  # from England today
    sources: dict[str, str]


@cache
def presets() -> dict[str, Preset]:
    tables = tomllib.loads(files("abm.scenario.policy").joinpath("presets.toml").read_text(encoding="utf-8"))
    by_name: dict[str, Preset] = {}
    for name, table in tables.items():
        title, description = table.pop("title"), table.pop("description")
        base = by_name[table.pop("extends")] if "extends" in table else Preset("", "", {}, {})
        by_name[name] = Preset(
            title,
            description,
            base.changes | {key: entry["set"] for key, entry in table.items()},
            base.sources | {key: entry["source"] for key, entry in table.items()},
        )
    return by_name


def preset(name: object) -> Preset:
    if not isinstance(name, str) or name not in presets():
        raise unknown("policy preset", name, presets())
    return presets()[name]
