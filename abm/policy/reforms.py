"""Reforms as users ask for them: a preset, a file, or some keys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from abm.policy.presets import presets
from abm.policy.rules import MONEY_KEYS, PolicyRules
from abm.scenario.loading import read_keys
from abm.scenario.schema import Scenario
from calibration.errors import InputError, unknown

ReformSpec: TypeAlias = str | Path | Mapping[str, Any]

MOST_REFORMS = 50
_INSURANCE_KEYS = {"insurance_disregard", "premium_tax_relief"}


@dataclass(frozen=True)
class NamedReform:
    """Changes to `[policy]` keys from `from_year`. `later` are further `[[policy.reforms]]` tables."""

    name: str
    from_year: int
    changes: Mapping[str, Any]
    later: tuple[Mapping[str, Any], ...] = ()
    file: Path | None = None

    def applied_to(self, scenario: Scenario) -> Scenario:
        steps = [reform.model_dump() for reform in scenario.policy.reforms]
        return scenario.changed(
            {"policy.reforms": [*steps, {**self.changes, "from_year": self.from_year}, *self.later]}
        )

    def as_keys(self) -> dict[str, Any]:
        """The reform as a dict that `compare` would read back."""
        return {"name": self.name, "from_year": self.from_year, **self.changes, "reforms": list(self.later)}

    def touches_only_insurance(self, scenario: Scenario) -> bool:
        before, after = self._rules(scenario), self._rules(self.applied_to(scenario))
        changed = {name for name in PolicyRules.model_fields if getattr(before, name) != getattr(after, name)}
        return bool(changed) and changed <= _INSURANCE_KEYS

    def description(self, scenario: Scenario) -> dict[str, Any]:
        """How its amounts are taken, and the keys of the amounts that it changes."""
        before, after = self._rules(scenario), self._rules(self.applied_to(scenario))
        changed = [name for name in MONEY_KEYS if before.amount(name) != after.amount(name)]
        return {"amounts": after.amounts, "changed_amounts": changed}

    def _rules(self, scenario: Scenario) -> PolicyRules:
        timeline = scenario.policy.timeline(scenario.start_year)
        return [rules for year, rules in timeline if year <= self.from_year][-1]


def named_reforms(
    scenario: Scenario,
    reforms: ReformSpec | Iterable[ReformSpec] = (),
    changes: Mapping[str, Any] | None = None,
    from_year: int | None = None,
    as_announced: bool = False,
) -> list[NamedReform]:
    """Each reform, checked, with `changes` made on top of it. With no reform, `changes` are one."""
    specs = [reforms] if isinstance(reforms, str | Path | Mapping) else list(reforms)
    if len(specs) > MOST_REFORMS:
        raise InputError(f"At most {MOST_REFORMS} reforms can be compared at once. For more, use `sweep`.")
    extra, found = policy_keys(changes or {}), list[NamedReform]()
    for spec in specs or [{}] * bool(extra):
        name, keys, file = _read(spec, scenario)
        own_year = keys.pop("from_year", scenario.start_year)
        year, later = own_year if from_year is None else from_year, keys.pop("reforms", ())
        check_from_year(scenario, year)
        name = " + ".join(filter(None, [name, _label(extra)])) or "no change"
        keys |= extra | ({"amounts": "as_announced"} if as_announced else {})
        if not isinstance(later, list | tuple):
            raise InputError(f"In the reform '{name}', `reforms` should be [[policy.reforms]] tables.")
        reform = NamedReform(name, year, keys, tuple(later), file)
        reform.applied_to(scenario)
        if name in (other.name for other in found) or name == "baseline":
            raise InputError(f"The name '{name}' is taken: each reform needs its own.")
        found.append(reform)
    return found


def own_reforms(scenario: Scenario) -> tuple[Scenario, list[NamedReform]]:
    """The scenario without its dated reforms, and those as one."""
    first, *later = sorted(scenario.policy.reforms, key=lambda reform: reform.from_year)
    year = max(first.from_year, scenario.start_year)
    check_from_year(scenario, year)
    name = (
        scenario.name if "name" in scenario.model_fields_set and scenario.name != "baseline" else "the reform"
    )
    reform = NamedReform(name, year, first.changes, tuple(step.model_dump() for step in later))
    return scenario.changed({"policy.reforms": []}), [reform]


def check_from_year(scenario: Scenario, year: object) -> None:
    last = scenario.start_year + scenario.years - 1
    if not isinstance(year, int) or not scenario.start_year <= year <= last:
        raise InputError(
            f"A reform must start in a simulated year, {scenario.start_year} to {last} (got {year!r})."
        )


def policy_keys(changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes by the bare names of policy keys, which may be written with or without `policy.`."""
    keys: dict[str, Any] = {}
    for given, value in changes.items():
        name, _, part = given.removeprefix("policy.").partition(".")
        if name not in PolicyRules.model_fields:
            if given in dict(Scenario.declared_keys()):
                raise InputError(
                    f"A reform changes [policy] keys, and '{given}' is not one. Use --set for it."
                )
            raise InputError(unknown_policy_key(name))
        keys[name] = (
            {**keys.get(name, {}), part: value} if part and isinstance(keys.get(name, {}), dict) else value
        )
    return keys


def unknown_policy_key(name: str) -> str:
    try:
        PolicyRules.parse({name: 0})
    except InputError as error:
        return str(error)
    return f"Unknown key '{name}'."


def _read(spec: ReformSpec, scenario: Scenario) -> tuple[str, dict[str, Any], Path | None]:
    if isinstance(spec, Mapping):
        name, keys = _split(dict(spec), scenario)
        return name or _label({key: value for key, value in keys.items() if key != "from_year"}), keys, None
    if str(spec) in presets():
        return str(spec), {"preset": str(spec)}, None
    path = Path(spec).expanduser()
    if not path.suffix and not path.is_file():
        raise unknown("reform", str(spec), presets())
    table = read_keys(path)
    try:
        name, keys = _split(table, scenario)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return name or path.stem, keys, path


def _split(table: dict[str, Any], scenario: Scenario) -> tuple[str, dict[str, Any]]:
    """A reform's name and keys. They may stand alone, or under `[policy]` in a copy of the scenario."""
    name, inner = str(table.pop("name", "")), table.pop("policy", {})
    if not isinstance(inner, dict):
        raise InputError("`policy` should be a table of keys.")
    others = {key: table.pop(key) for key in list(table) if key in Scenario.model_fields}
    for key, value in _dotted(others).items():
        if scenario.changed({key: value}).get(key) != scenario.get(key):
            raise InputError(f"a reform changes only [policy] keys, but this also changes '{key}'.")
    table |= inner
    dated = {key: table.pop(key) for key in ("from_year", "reforms") if key in table}
    return name * (name != scenario.name), policy_keys(table) | dated


def _dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in table.items():
        found |= _dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return found


def _label(keys: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in keys.items())
