"""The assumptions behind a result, and the limits of the model."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from abm.output.result import Result
from abm.present.formats import SAMPLING, financial_year
from abm.present.keys import value_words
from abm.scenario.policy.presets import presets
from abm.scenario.schema import Scenario
from abm.scenario.template import unit_of, written
from calibration.infrastructure.settings import key_notes


def limits(result: Result, sections: Sequence[str]) -> list[str]:
    """What to bear in mind when quoting a result that rests on these tables of keys."""
    cautions = [f"{SAMPLING} Doubt about the assumptions is far larger."]
    if "population" in sections:
        cautions.append(
            "Incomes and assets are fitted to published tables, not to survey records, and health takes its "
            "age pattern from US data. ltcsim validate shows where the model matches England and where "
            "it misses."
        )
    if "policy" in sections:
        upper = result.scenario.policy.amount("upper_capital_limit")
        rise = "are frozen in cash in the baseline, as they have been since 2010"
        if upper and upper.uprating != "frozen":
            rise = (
                f"rise with {upper.uprating} in the baseline, though they have been frozen in cash since 2010"
            )
        cautions.append(f"Capital limits {rise}.")
    if "choice" in sections:
        cautions.append(
            "Take-up of insurance rests on assumed preferences and behaviour. No such cover is sold "
            "in the UK."
        )
    return cautions


class Assumption(NamedTuple):
    key: str
    value: str
    unit: str
    meaning: str
    source: str
    changed: bool
    in_words: str  # its value, with its unit


def assumptions(result: Result, sections: Sequence[str]) -> list[Assumption]:
    """The scenario's top-level keys, and those of these tables."""
    preset = presets()[result.scenario.policy.preset]
    default, rows = Scenario(), []
    as_preset = default.changed({"policy.preset": result.scenario.policy.preset})
    for name, field in Scenario.declared_keys():
        if "." not in name or name.partition(".")[0] in sections:
            value, source = result.scenario.get(name), key_notes(field)["source"]
            source = preset.sources.get(name.removeprefix("policy."), source)
            source = source if value == as_preset.get(name) else "set in the scenario"
            shown = "not set" if value is None else re.sub(r"(?<=\d)_(?=\d)", ",", written(value))
            rows.append(
                Assumption(
                    name,
                    shown,
                    unit_of(field),
                    meaning=(field.description or "").replace("`", ""),
                    source=source,
                    changed=value != default.get(name),
                    in_words=_in_words(name, value, shown, key_notes(field)),
                )
            )
    return rows


def _in_words(name: str, value: object, written: str, notes: dict[str, Any]) -> str:
    if not isinstance(value, float):
        return written.strip('"')
    prices = f", {financial_year(notes['price_year'])} prices" if notes["price_year"] else ""
    return value_words(name, value) + prices
