"""The `[policy]` keys: the rules at the start, and dated reforms to them."""

import json
from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from abm.scenario.policy.rules import PolicyRules
from abm.scenario.policy.steps import LAYER, REPEAL, Step, periods, steps_of
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import Section, key


class Reform(Section):
    """A change to any `[policy]` keys, `preset` included, or a `repeal`, from April of `from_year`."""

    model_config = ConfigDict(extra="allow")

    from_year: int = Field(ge=2022, le=2150)

    @model_validator(mode="after")
    def _marks_are_valid(self) -> Self:
        for name, kind, words in ((REPEAL, bool, "true or false"), (LAYER, int, "a whole number")):
            if type(value := (self.model_extra or {}).get(name, kind())) is not kind:
                raise ValueError(f"{name} should be {words} (got {value!r})")
        return self

    @property
    def changes(self) -> dict[str, Any]:
        return {
            name: value for name, value in (self.model_extra or {}).items() if name not in (REPEAL, LAYER)
        }

    def __hash__(self) -> int:
        return hash((self.from_year, json.dumps(sorted(self.changes))))


class Policy(PolicyRules):
    """Who pays for care: the means test, a cap, benefits and taxes."""

    reforms: tuple[Reform, ...] = key(
        (),
        "",
        "Later changes, each a `[[policy.reforms]]` table with `from_year` and any of these keys, or with "
        "`repeal = true`.",
        "setting",
    )

    @model_validator(mode="after")
    def _every_year_is_valid(self) -> Self:
        self._check_limits()
        for year, rules in dict(self.timeline(0)[1:]).items():
            try:
                rules._check_limits()
            except InputError as error:
                raise InputError(f"in the reform from {year}: {error}") from None
        return self

    def in_force(self, year: int) -> PolicyRules:
        return dict(self.timeline(year))[year]

    def timeline(self, start_year: int) -> list[tuple[int, PolicyRules]]:
        """Each set of rules with the year it starts, in order. The first is the one before any reform."""
        steps = self._steps(start_year)[1:] if self.reforms else []
        later = (periods(self, steps[: count + 1], start_year)[-1].rules for count in range(len(steps)))
        years = (max(step.year, start_year) for step in steps)
        return [(start_year, self), *zip(years, later, strict=True)]

    def _steps(self, start_year: int) -> list[Step]:
        return steps_of(self, [reform.model_dump() for reform in self.reforms], start_year)
