"""Keys that a study has measured, as a scenario file has them."""

from collections.abc import Mapping
from itertools import groupby

from abm.present.report import ScenarioText


def keys_to_paste(purpose: str, keys: Mapping[str, object]) -> ScenarioText | None:
    """Values are written as they are given, and the keys of one table must be together."""
    lines = []
    for table, names in groupby(keys, lambda name: name.rpartition(".")[0]):
        lines += [f"[{table}]", *(f"{name.rpartition('.')[2]} = {keys[name]}" for name in names)]
    return ScenarioText(f"{purpose}, put this in a scenario:", lines) if lines else None
