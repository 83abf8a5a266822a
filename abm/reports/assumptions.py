"""The assumptions behind a result, and the limits of the model."""

import re
from typing import NamedTuple

from abm.output.result import Result
from abm.output.words import amounts_taken
from abm.policy.presets import presets
from abm.scenario.schema import Scenario
from abm.scenario.template import unit_of, written
from calibration.settings import key_notes

_SIMULATION = ("", "population", "health", "economy", "policy", "care", "household")
_INSURANCE = ("choice", "product", "insurer")
_OWN_SECTIONS = {"compare": "compare", "sweep": "compare", "portfolio": "portfolio"}

LIMITS = (
    "Ranges marked ± or 95% are sampling error alone. Doubt about the assumptions is far larger: "
    "`ltcsim sweep --sensitivity` measures some of it.",
    "Incomes and assets are fitted to published tables, not to survey "
    "records, and health takes its age pattern "
    "from US data. `ltcsim validate` shows where the model matches England and where it misses.",
    "Capital limits rise with prices in the baseline, though they have been frozen in cash since 2010.",
    "Nobody gives wealth away to pass the means test, and fees do not respond to a reform.",
    "Take-up of insurance rests on assumed preferences and behaviour. No such cover is sold in the UK.",
)


class Assumption(NamedTuple):
    key: str
    value: str
    unit: str
    meaning: str
    source: str
    changed: bool


def assumptions(result: Result) -> list[Assumption]:
    """The keys that this kind of result depends on."""
    sections: tuple[str, ...] = ("", result.kind)
    if result.kind in ("run", "compare", "sweep", "market", "portfolio", "validate", "assess", "quote"):
        insured = result.summary.get("choice_rule") != "none"
        sections = (*_SIMULATION, *(_INSURANCE if insured else ()), _OWN_SECTIONS.get(result.kind, ""))
    preset = presets()[result.scenario.policy.preset]
    default, rows = Scenario(), []
    as_preset = default.changed({"policy.preset": result.scenario.policy.preset})
    for name, field in Scenario.declared_keys():
        if (name.partition(".")[0] if "." in name else "") in sections:
            value, source = result.scenario.get(name), key_notes(field)["source"]
            source = preset.sources.get(name.removeprefix("policy."), source)
            source = source if value == as_preset.get(name) else "set in the scenario"
            shown = "not set" if value is None else re.sub(r"(?<=\d)_(?=\d)", ",", written(value))
            rows.append(
                Assumption(
                    name, shown, unit_of(field), field.description or "", source, value != default.get(name)
                )
            )
    return rows


def reform_notes(result: Result) -> list[str]:
    """Each reform's terms and their sources."""
    notes = []
    taken = {reform["reform"]: amounts_taken(reform) for reform in result.summary.get("reforms", [])}
    for reform in filter(None, result.arguments.get("reforms") or [result.arguments.get("reform")]):
        keys = {
            name: value for name, value in reform.items() if name not in ("name", "from_year") and value != []
        }
        if not keys:
            continue
        parts = [
            f"{reform['name']}, from {reform['from_year']}: {written(keys)}.",
            taken.get(reform["name"], ""),
        ]
        if preset := presets().get(reform.get("preset", "")):
            parts += [
                preset.description,
                f"Sources: {'; '.join(dict.fromkeys(preset.sources.values()))}." * bool(preset.sources),
            ]
        notes.append(" ".join(filter(None, parts)))
    return notes
