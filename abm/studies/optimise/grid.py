"""A grid of households, each differing from the scenario's in some `[optimise]` keys."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from abm.output.columns import Column
from abm.scenario.schema import Scenario
from abm.scenario.values import parse_value, without_thousands
from calibration.infrastructure.errors import InputError, unknown
from calibration.infrastructure.settings import key_notes
from products.planning.life_cycle.settings import LifeCycleSettings

MOST_HOUSEHOLDS = 1000
_FIXED = ("preset", "lives")  # one changes the currency, and the other no optimum


def parse_grid(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Read texts such as `liquid=100000,200000`."""
    grid = {}
    for text in texts:
        name, _, listed = (part.strip() for part in text.partition("="))
        values = [value.strip() for value in without_thousands(listed).strip("[]").split(",")]
        if not name or not all(values):
            raise InputError(f"Expected KEY=VALUE,VALUE, as in liquid=100000,200000 (got '{text}').")
        if any(value[0] == "0" and value[1:2].isdigit() for value in values):
            raise InputError(f"Commas separate a grid's values, so write 100000 or 100_000 (got '{text}').")
        if name in grid:
            raise InputError(f"The grid names {name} twice.")
        grid[name] = [parse_value(value) for value in values]
    return grid


def checked_grid(grid: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
    """The grid by bare key names, if it is within the limit."""
    choices = [name for name in LifeCycleSettings.model_fields if name not in _FIXED]
    checked: dict[str, list[Any]] = {}
    for given, values in grid.items():
        name = given.removeprefix("optimise.")
        if name not in choices:
            raise unknown("grid key", given, choices)
        if name in checked:
            raise InputError(f"The grid names {name} twice.")
        if isinstance(values, str) or not isinstance(values, Iterable) or not (listed := list(values)):
            raise InputError(f"The grid needs a list of one or more values for {name}.")
        checked[name] = listed
    households = math.prod(map(len, checked.values()))
    if households > MOST_HOUSEHOLDS:
        raise InputError(f"The grid has {households:,} households, and the limit is {MOST_HOUSEHOLDS:,}.")
    return checked


def grid_scenarios(scenario: Scenario, grid: Mapping[str, Sequence[Any]]) -> list[Scenario]:
    """One checked scenario for each distinct combination of values."""
    keys = [f"optimise.{name}" for name in grid]
    cells = product(*grid.values()) if grid else ()
    return list(dict.fromkeys(scenario.changed(dict(zip(keys, cell, strict=True))) for cell in cells))


def grid_columns(names: Iterable[str]) -> dict[str, Column]:
    fields = LifeCycleSettings.model_fields
    return {name: Column(key_notes(fields[name])["unit"], str(fields[name].description)) for name in names}
