"""The scenario keys written out: as a commented scenario file, and as the manual's table."""

import json
import textwrap
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from abm.scenario.schema import Scenario
from calibration.infrastructure.settings import key_notes

MAIN_KEYS = (
    "name", "seed", "start_year", "years", "population.people", "population.new_cohorts", "policy.preset",
    "policy.lower_capital_limit", "policy.upper_capital_limit", "policy.lifetime_cap", "policy.cap_counts",
    "policy.insurance_disregard", "choice.rule", "insurer.loading", "insurer.expense_rate", "output.people",
)  # fmt: skip
_EXAMPLES = {"policy.lifetime_cap": "86_000", "choice.rule": '"segment"'}
_HEAD = """# An ltcsim scenario. Run it with `ltcsim run FILE`.
# A line with "#" before it shows a key's default: remove the "#" to change it.
"""
_REFORM = """
# A later change to any [policy] keys:
# [[policy.reforms]]
# from_year = 2028
# upper_capital_limit = 100_000
"""


def scenario_template(every_key: bool = False) -> str:
    """A scenario that equals the default until it is edited."""
    lines = [_HEAD]
    for table, keys in _tables():
        wanted = [(name, field) for name, field in keys if every_key or name in MAIN_KEYS]
        lines += [f"[{table}]\n"] * bool(table and wanted)
        for name, field in wanted:
            unset, unit = field.default is None, unit_of(field) and f"({unit_of(field)})"
            note = f"{field.description} {unit}{' Not set by default.' * unset}".replace("`", "")
            value = _EXAMPLES.get(name, "...") if unset else written(field.default)
            lines += [
                *(f"# {line}" for line in textwrap.wrap(note, 100)),
                f"# {name.rpartition('.')[2]} = {value}\n",
            ]
    return "\n".join(lines) + _REFORM


def key_reference() -> str:
    """Markdown tables of every key."""
    lines = []
    for table, keys in _tables():
        lines += [f"\n## {f'`[{table}]`' if table else 'Top level'}\n"]
        lines += ["| Key | Default | Unit | Meaning | Source |", "|---|---|---|---|---|"]
        for name, field in keys:
            default = "not set" if field.default is None else f"`{written(field.default)}`"
            cells = [f"`{name.rpartition('.')[2]}`", default, unit_of(field), field.description]
            lines.append(
                "| "
                + " | ".join(str(cell).replace("|", "\\|") for cell in [*cells, key_notes(field)["source"]])
                + " |"
            )
    return "\n".join(lines) + "\n"


def _tables() -> Iterator[tuple[str, list[tuple[str, FieldInfo]]]]:
    keys = list(Scenario.declared_keys())
    order = list(dict.fromkeys(name.rpartition(".")[0] for name, _ in keys))
    keys.sort(key=lambda item: order.index(item[0].rpartition(".")[0]))
    for table, members in groupby(keys, lambda item: item[0].rpartition(".")[0]):
        yield table, list(members)


def unit_of(field: FieldInfo) -> str:
    notes = key_notes(field)
    parts = [notes["unit"], notes["price_year"] and f"{notes['price_year']} prices"]
    return ", ".join(filter(None, parts))


def written(value: Any) -> str:
    """A value as TOML."""
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{name} = {written(inner)}" for name, inner in value.items()) + " }"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(written, value))}]"
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        return f"{int(value):_}" if value >= 10_000 else str(int(value))
    return json.dumps(value, ensure_ascii=False)
