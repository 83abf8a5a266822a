"""Reforms as users ask for them: a preset, a file, or some keys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, TypeAlias

from abm.scenario.loading import read_keys
from abm.scenario.policy.presets import presets
from abm.scenario.policy.rules import MONEY_KEYS, PolicyRules
from abm.scenario.policy.steps import LAYER, REPEAL, TERMS, keys_set
from abm.scenario.policy.timeline import Reform
from abm.scenario.schema import Scenario
from calibration.infrastructure.errors import InputError, unknown
from calibration.infrastructure.paths import full_path
from calibration.infrastructure.settings import native

ReformSpec: TypeAlias = str | Path | Mapping[str, Any]

MOST_REFORMS = 50


@dataclass(frozen=True)
class NamedReform:
    """Changes to `[policy]` keys from `from_year`. `later` are further `[[policy.reforms]]` tables."""

    name: str
    from_year: int
    changes: Mapping[str, Any]
    later: tuple[Mapping[str, Any], ...] = ()
    file: Path | None = None
    repealed_by_preset: tuple[str, ...] = ()  # its own keys that go when it returns to the baseline's preset

    @property
    def stages(self) -> list[Mapping[str, Any]]:
        return [{**self.changes, "from_year": self.from_year}, *self.later]

    def applied_to(self, scenario: Scenario) -> Scenario:
        planned = [reform.model_dump() for reform in scenario.policy.reforms]
        layer = max((stage.get(LAYER, 0) for stage in planned), default=0) + 1
        return scenario.changed(
            {"policy.reforms": [*planned, *({**stage, LAYER: layer} for stage in self.stages)]}
        )

    def with_changes(self, changes: Mapping[str, Any]) -> "NamedReform":
        """These hold through every stage, until a repeal."""
        later, repealed = [], False
        for stage in self.later:
            repealed |= bool(stage.get(REPEAL))
            # Where a stage's preset, or a new start after a repeal, sets one of them, it is said again.
            covered = set(keys_set(stage)) - set(TERMS) if "preset" in stage or repealed else set()
            again = {name: value for name, value in changes.items() if name in covered}
            later.append(_without(stage, changes) | again)
        return replace(self, changes={**self.changes, **changes}, later=tuple(later))

    def as_keys(self) -> dict[str, Any]:
        """The reform as a dict that `compare` would read back."""
        return {"name": self.name, "from_year": self.from_year, **self.changes, "reforms": list(self.later)}

    def description(self, scenario: Scenario) -> dict[str, Any]:
        """How its amounts are taken, the keys of those that it changes, and its preset in words."""
        before, after = (
            each.policy.in_force(self.from_year) for each in (scenario, self.applied_to(scenario))
        )
        words = presets()[after.preset].description * (after.preset != before.preset)
        return {
            "amounts": after.amounts,
            "changed_amounts": after._differs_from(before, MONEY_KEYS),
            "description": words,
        }


def named_reforms(
    scenario: Scenario,
    reforms: ReformSpec | Iterable[ReformSpec] = (),
    changes: Mapping[str, Any] | None = None,
    from_year: int | None = None,
    as_announced: bool = False,
    names: str | Iterable[str] = (),
) -> list[NamedReform]:
    """Each reform, checked, with `changes` made on top of it. With no reform, `changes` are one.

    `names`, if given, replace the reforms' own.
    """
    specs: list[ReformSpec] = [reforms] if isinstance(reforms, str | Path | Mapping) else list(reforms)
    from_year = native(from_year)
    if len(specs) > MOST_REFORMS:
        raise InputError(f"At most {MOST_REFORMS} reforms can be compared at once. For more, use `sweep`.")
    extra, checked = policy_keys(changes or {}), list[NamedReform]()
    specs += [{}] if extra and not specs else []
    names = [names] if isinstance(names, str) else list(names)
    if specs and names and (len(names) != len(specs) or not all(name.strip() for name in names)):
        raise InputError(f"Give one name for each reform: there are {len(specs)}, and the names are {names}.")
    for spec, own_name in zip_longest(specs, names[: len(specs)]):
        name, keys, file = _read(spec, scenario)
        name = own_name or " + ".join(filter(None, [name, _label(extra)])) or "no change"
        reform = _dated(name, keys, file, scenario, from_year)
        reform = reform.with_changes(extra | ({"amounts": "as_announced"} if as_announced else {}))
        reform.applied_to(scenario)
        if name in (other.name for other in checked) or name == "baseline":
            raise InputError(f"The name '{name}' is taken: each reform needs its own.")
        checked.append(reform)
    return checked


def _dated(
    name: str, keys: dict[str, Any], file: Path | None, scenario: Scenario, from_year: int | None
) -> NamedReform:
    """`from_year` moves every stage of a reform by as much as it moves the first."""
    stages = keys.pop("reforms", ())
    if not isinstance(stages, list | tuple) or not all(isinstance(stage, Mapping) for stage in stages):
        raise InputError(f"In the reform '{name}', `reforms` should be [[policy.reforms]] tables.")
    later = sorted(
        (Reform.parse(stage, "policy.reforms.") for stage in stages), key=lambda stage: stage.from_year
    )
    if later and not keys:
        keys = later.pop(0).model_dump()
    own_year = keys.pop("from_year", None)
    if own_year is not None and not isinstance(own_year, int):
        raise InputError(f"In the reform '{name}', from_year should be a year (got {own_year!r}).")
    year = from_year or own_year or scenario.start_year
    check_from_year(scenario, year if from_year is None else from_year)
    moved = tuple(
        stage.model_dump() | {"from_year": stage.from_year + year - (own_year or year)} for stage in later
    )
    if moved and moved[0]["from_year"] < year:
        raise InputError(
            f"The reform '{name}' starts in {year}, after its stage from {moved[0]['from_year']}."
        )
    return _with_repeals_spelt_out(NamedReform(name, year, keys, moved, file), scenario)


def _with_repeals_spelt_out(reform: NamedReform, scenario: Scenario) -> NamedReform:
    """A later year in which the reform only goes back to the baseline's preset is a repeal."""
    later, withdrawn = list(reform.later), list[str]()
    for place, stage in enumerate(reform.later):
        year = stage["from_year"]
        named = {name for each in reform.later if each["from_year"] == year for name in each}
        if year > reform.from_year and named <= {"from_year", "preset", *TERMS} and "preset" in stage:
            baseline = scenario.policy.in_force(year).preset
            only_uprating = all(name.endswith("uprating") for name in presets()[baseline].changes)
            if stage["preset"] == baseline or (stage["preset"] == "england" and only_uprating):
                later[place] = _without(stage, ["preset"]) | {REPEAL: True}
                withdrawn += (name for each in reform.stages if each["from_year"] < year for name in each)
    unsaid = _without(dict.fromkeys(withdrawn), ["from_year", "preset", REPEAL, *TERMS])
    return replace(reform, later=tuple(later), repealed_by_preset=tuple(unsaid))


def own_reforms(scenario: Scenario) -> tuple[Scenario, ReformSpec]:
    """The scenario without its dated reforms, and those as one."""
    named = "name" in scenario.model_fields_set and scenario.name != "baseline"
    stages = [stage.model_dump() for stage in scenario.policy.reforms]
    # A scenario's steps may be unrelated, so there a preset replaces only the last preset, as in `run`.
    stages = [{REPEAL: False, **stage} if "preset" in stage else stage for stage in stages]
    return scenario.changed({"policy.reforms": []}), {
        "name": scenario.name if named else "the reform",
        "reforms": stages,
    }


def check_from_year(scenario: Scenario, year: object) -> None:
    last = scenario.start_year + scenario.years - 1
    if not isinstance(year, int) or not scenario.start_year <= year <= last:
        raise InputError(
            f"A reform must start in a simulated year, {scenario.start_year} to {last} (got {year!r})."
        )


def policy_keys(changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes by the bare names of policy keys, which may be written with or without `policy.`."""
    keys: dict[str, Any] = {}
    for given, value in native(changes).items():
        name, _, part = given.removeprefix("policy.").partition(".")
        if name not in PolicyRules.model_fields:
            if given in dict(Scenario.declared_keys()):
                raise InputError(
                    f"A reform changes [policy] keys, and '{given}' is not one. Use --set for it."
                )
            raise InputError(_unknown_policy_key(name))
        keys[name] = (
            {**keys.get(name, {}), part: value} if part and isinstance(keys.get(name, {}), dict) else value
        )
    return keys


def _unknown_policy_key(name: str) -> str:
    try:
        PolicyRules.parse({name: 0})
    except InputError as error:
        return str(error)
    return f"Unknown key '{name}'."


def _read(spec: ReformSpec, scenario: Scenario) -> tuple[str, dict[str, Any], Path | None]:
    if isinstance(spec, Mapping):
        name, keys = _split(native(spec), scenario)
        return name or _label({key: value for key, value in keys.items() if key != "from_year"}), keys, None
    if str(spec) in presets():
        return str(spec), {"preset": str(spec)}, None
    path = Path(spec)
    if not path.suffix and not full_path(path).is_file():
        raise unknown("reform", str(spec), presets())
    table = read_keys(path)
    try:
        name, keys = _split(table, scenario)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return name if name not in ("", scenario.name) else path.stem, keys, path


def _split(table: dict[str, Any], scenario: Scenario) -> tuple[str, dict[str, Any]]:
    """A reform's name and keys. They may stand alone, or under `[policy]` in a copy of the scenario."""
    name, inner = str(table.pop("name", "")), table.pop("policy", {})
    if not isinstance(inner, dict):
        raise InputError("`policy` should be a table of keys.")
    others = {key: table.pop(key) for key in list(table) if key in Scenario.model_fields}
    for key, value in _dotted(others).items():
        if scenario.changed({key: value}).get(key) != scenario.get(key) != value:
            raise InputError(f"a reform changes only [policy] keys, but this also changes '{key}'.")
    table |= inner
    dated = {key: table.pop(key) for key in ("from_year", "reforms", REPEAL) if key in table}
    return name, policy_keys(table) | dated


def _dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= _dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat


def _without(keys: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name, value in keys.items() if name not in names}


def _label(keys: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in keys.items())
