"""Where a tab's controls stand, and the run that they ask for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self

from abm.app.request import Request
from abm.app.tabs import TODAY, Tab
from abm.scenario.policy.rules import MONEY_KEYS
from abm.scenario.schema import Scenario
from abm.studies.shared.case import Case
from abm.world.schedule import opening_amount

_POLICY = "policy."
_LOWER, _UPPER = "policy.lower_capital_limit", "policy.upper_capital_limit"


@dataclass(frozen=True)
class Settings:
    """A preset, and the values that differ from it and from the scenario's defaults."""

    tab: Tab
    preset: str
    values: Mapping[str, Any]

    @classmethod
    def opening(cls, tab: Tab) -> Self:
        return cls(tab, tab.preset or TODAY, tab.values)

    def value(self, name: str) -> Any:
        """Money is in the first year's pounds. No cap is "none"."""
        return self.values[name] if name in self.values else _unmoved(self.preset, name)

    def with_preset(self, preset: str) -> Self:
        kept = {name: value for name, value in self.values.items() if not name.startswith(_POLICY)}
        return replace(self, preset=preset, values=kept)._by_region_again()

    def with_value(self, name: str, value: Any) -> Self:
        """One capital limit pushes the other, so that they never cross."""
        moved = {name: "none" if name == "policy.lifetime_cap" and not value else value}
        if (name == _LOWER and value > self.value(_UPPER)) or (name == _UPPER and value < self.value(_LOWER)):
            moved = {_LOWER: value, _UPPER: value}
        values = {
            each: value
            for each, value in {**self.values, **moved}.items()
            if each in self.tab.values or value != _unmoved(self.preset, each)
        }
        return replace(self, values=values)._by_region_again()

    @property
    def by_council(self) -> bool:
        return self.values.get("output.by") == "council"

    def with_map(self, by: str) -> Self:
        return replace(self, values={**self.values, "output.by": by})

    def _by_region_again(self) -> Self:
        """The map by council is too slow to follow a control."""
        return self.with_map("region") if self.by_council else self

    def request(self) -> Request:
        values = dict(self.values)
        if self.by_council:  # at the study's own sample
            del values["population.people"], values["compare.cohort_people"]
        if "population.council" in values:
            del values["output.by"]
        changes = {
            name.removeprefix(_POLICY): values.pop(name)
            for name in sorted(values)
            if name.startswith(_POLICY)
        }
        case = {name: values.pop(name) for name in list(values) if name in Case.model_fields}
        preset = None if self.preset == TODAY else self.preset
        return Request(
            self.tab.study, tuple(values.items()), preset, tuple(changes.items()), tuple(case.items())
        )


@cache
def _unmoved(preset: str, name: str) -> Any:
    scenario, lever = Scenario(policy={"preset": preset}), name.removeprefix(_POLICY)
    if lever not in MONEY_KEYS:
        return scenario.get(name)
    if scenario.policy.amount(lever) is None:
        return "none"
    amount = opening_amount(scenario, lever)
    return round(amount, 2 if amount < 1_000 else None)
