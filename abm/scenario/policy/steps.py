"""How dated reforms combine.

A policy is in layers: its opening rules, the scenario's own `[[policy.reforms]]`, and any reform that a study
lays over those. Each layer is one reform, in stages.

- The rules of a year come from taking the steps so far in order of date, so the last to set a key wins.
- The `TERMS` on which a reform comes in are its own. They hold for its later stages, and for no other layer.
- A repeal takes its layer's earlier steps out, as if they had never been.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, takewhile
from typing import Any, NamedTuple

from abm.scenario.policy.amount import Amount
from abm.scenario.policy.presets import preset
from abm.scenario.policy.rules import MONEY_KEYS, PolicyRules
from calibration.infrastructure.errors import InputError

TERMS = ("amounts", "take_up", "phase_in_years")
REPEAL, LAYER = "repeal", "_layer"
_OPENING = -1  # the layer of the opening rules


class Step(NamedTuple):
    """All that one layer does in one year."""

    year: int
    layer: int
    changes: Mapping[str, Any]  # of rules, and never of `TERMS`
    terms: Mapping[str, Any]  # each of `TERMS`, whether named here or earlier
    phased_from: int
    repeal: bool = False
    terms_named: Collection[str] = ()
    own_terms: Collection[str] = ()  # named here or earlier in the layer, and so not the opening rules'


class Period(NamedTuple):
    """The rules from a year on, and the keys that were set then."""

    year: int
    rules: PolicyRules
    keys_set: Collection[str] = ()


def keys_set(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are named, and those that a named preset sets."""
    return {**(preset(changes["preset"]).changes if "preset" in changes else {}), **changes}


def steps_of(opening: PolicyRules, stages: Sequence[Mapping[str, Any]], start_year: int) -> list[Step]:
    """In the order that they take effect. The first is the opening rules."""
    england, keys = PolicyRules(), {name: getattr(opening, name) for name in PolicyRules.model_fields}
    terms = {name: keys.pop(name) for name in TERMS}
    changes = {name: value for name, value in keys.items() if value != getattr(england, name)}
    steps = [Step(start_year, _OPENING, changes, terms, start_year)]
    in_order = sorted(stages, key=lambda stage: (stage.get(LAYER, 0), stage["from_year"]))
    for layer, own in groupby(in_order, lambda stage: stage.get(LAYER, 0)):
        by_year = {year: _merged(same) for year, same in groupby(own, lambda stage: stage["from_year"])}
        steps += _steps_in_layer(layer, by_year, _opening_as_amended(steps, min(by_year)))
    return [steps[0], *sorted(steps[1:], key=lambda step: step.year)]


def _opening_as_amended(steps: Sequence[Step], year: int) -> Step:
    """The opening step, with any terms that steps up to this year have changed for it."""
    opening, *later = (step for step in steps if step.year <= year or step.layer == _OPENING)
    for _, in_layer in groupby(unrepealed(later), lambda step: step.layer):
        for step in takewhile(lambda step: not step.changes, in_layer):
            named = {name: step.terms[name] for name in step.terms_named}
            opening = opening._replace(terms={**opening.terms, **named})
    return opening


def _merged(stages: Iterator[Mapping[str, Any]]) -> dict[str, Any]:
    """Stages of one year as one. Where they clash, the one written later wins."""
    keys: dict[str, Any] = {}
    for stage in stages:
        replaced = keys_set(stage)
        keys = {name: value for name, value in keys.items() if name not in replaced} | dict(stage)
    return {name: value for name, value in keys.items() if name not in ("from_year", LAYER)}


def _steps_in_layer(layer: int, stages: dict[int, dict[str, Any]], opening: Step) -> Iterator[Step]:
    # Where the opening rules are themselves being phased in, later changes keep to that clock.
    terms, clock = opening.terms, opening.year if opening.changes else None
    own_terms = set[str]()
    for year, stage in stages.items():
        checked = _parsed({name: stage[name] for name in TERMS if name in stage}, year)
        named = {name: getattr(checked, name) for name in TERMS if name in stage}
        changes = {name: value for name, value in stage.items() if name not in (*TERMS, REPEAL)}
        terms, own_terms = {**terms, **named}, own_terms | set(named)
        if year == min(stages) and stage.get(REPEAL):
            raise InputError(f"the repeal from {year} has no earlier stage to repeal.")
        if stage.get(REPEAL):
            at_once = {**terms, "take_up": 1.0, "phase_in_years": 0.0, **named}
            yield Step(year, layer, {}, at_once, year, repeal=True)
            clock = None
            if not changes:
                continue
        if clock is None or "phase_in_years" in named:
            clock = year
        yield Step(year, layer, changes, terms, clock, terms_named=tuple(named), own_terms=own_terms)


def unrepealed(steps: Sequence[Step]) -> list[Step]:
    standing: list[Step] = []
    for step in steps:
        if step.repeal:
            standing = [each for each in standing if each.layer != step.layer]
        else:
            standing.append(step)
    return standing


def periods(opening: PolicyRules, steps: Sequence[Step], start_year: int) -> list[Period]:
    """The opening rules, and the rules after each of the later `steps` that has not been repealed."""
    timeline, before = [Period(start_year, opening)], opening
    own, from_preset = opening._own_keys() | {"preset": opening.preset}, dict[str, Any]()
    announced: dict[tuple[str, object], int] = {}  # the year in which an amount started at its face value
    for step in unrepealed(steps):
        year, named = max(step.year, start_year), keys_set(step.changes)
        if "preset" in step.changes:  # it replaces the last preset, and covers any keys that it sets
            from_preset = preset(step.changes["preset"]).changes
        from_preset = {name: value for name, value in from_preset.items() if name not in step.changes}
        own |= step.changes
        rules = _parsed(own | from_preset | dict(step.terms), step.year)
        for name in set(named) & set(MONEY_KEYS):
            value = getattr(rules, name)
            if value != getattr(before, name) or (name in step.changes and isinstance(value, float)):
                announced.pop((name, value), None)
                if rules.amounts == "as_announced" and value is not None:
                    announced[name, value] = year
        before = rules
        dated = {
            name: _dated(getattr(rules, name), since)
            for (name, value), since in announced.items()
            if getattr(rules, name) == value
        }
        timeline.append(Period(year, rules.model_copy(update=dated), named))
    return timeline


def _parsed(keys: Mapping[str, Any], year: int) -> PolicyRules:
    try:
        return PolicyRules.parse(keys)
    except InputError as error:
        raise InputError(f"in the reform from {year}: {error}") from None


def _dated(value: float | Amount, year: int) -> Amount:
    """To start at face value is to be in that year's prices."""
    amount = value if isinstance(value, Amount) else Amount(value=value)
    return amount if amount.always_uprated else amount.model_copy(update={"price_year": year})
