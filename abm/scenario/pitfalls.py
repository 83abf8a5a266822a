"""Ways in which a reform may be something other than what was meant."""

from collections.abc import Iterator

from abm.scenario.policy.rules import FOR_EVERYONE, MONEY_KEYS, PolicyRules
from abm.scenario.policy.steps import REPEAL, TERMS
from abm.scenario.reforms import NamedReform
from abm.scenario.schema import Scenario

_MAXIMUMS = {
    "maximum_charge_in_care_home": "also limits what care homes may charge self-funders",
    "maximum_charge_at_home": "also gives the council's rate to self-funders who would pay more than it",
}


def pitfalls(reform: NamedReform, scenario: Scenario) -> list[str]:
    reformed, warnings = reform.applied_to(scenario).policy, list(_undone_later(reform, scenario))
    for year in dict.fromkeys(stage["from_year"] for stage in reform.stages):
        before, after = scenario.policy.in_force(year), reformed.in_force(year)
        warnings += _in_one_year(reform.name, before, after, year > scenario.start_year)
    warnings += [
        f"From {stage['from_year']}, '{reform.name}' has England's rules, and not the baseline's. "
        f"To go back to the baseline, write {REPEAL} = true."
        for stage in reform.later
        if stage.get("preset") == "england" != scenario.policy.in_force(stage["from_year"]).preset
        and stage["from_year"] > reform.from_year
    ]
    if reform.repealed_by_preset:
        warnings.append(
            f"'{reform.name}' goes back to the baseline's preset. That is taken as a repeal, so it also "
            f"withdraws {', '.join(reform.repealed_by_preset)}. "
            f"To keep those, add {REPEAL} = false to that stage."
        )
    return list(dict.fromkeys(warnings))


def _undone_later(reform: NamedReform, scenario: Scenario) -> Iterator[str]:
    for step in scenario.policy.reforms:
        earlier = (stage for stage in reform.stages if stage["from_year"] < step.from_year)
        keys = {name for stage in earlier for name in stage} - set(TERMS)
        if keys and ("preset" in {*step.changes, *keys} or keys & set(step.changes)):
            yield (
                f"The scenario's own reform from {step.from_year} still applies after '{reform.name}', "
                "and may undo it."
            )


def _in_one_year(name: str, before: PolicyRules, after: PolicyRules, delayed: bool) -> Iterator[str]:
    if before.preset not in ("england", after.preset):
        yield f"'{name}' replaces the baseline's preset, {before.preset}, and does not add to it."
    changed = after._differs_from(before, MONEY_KEYS)
    amounts = {key: (before.amount(key), after.amount(key)) for key in changed}
    thawed = any(
        old and new and old.uprating == "frozen" and old.value != new.value for old, new in amounts.values()
    )
    if thawed and after.amounts == "uprated" and delayed:
        yield (
            f"The baseline is frozen in cash, but the amounts of '{name}' are uprated to the year in which "
            "they start. To give them in cash, add --as-announced."
        )
    if before.capital_limit_uprating == "frozen" and any(
        new and new.uprating == "frozen" for key, (_, new) in amounts.items() if "capital_limit" in key
    ):
        yield (
            f"The capital limits of '{name}' are frozen in cash, as the baseline's are. To let them "
            "rise, add --change capital_limit_uprating=prices."
        )
    at_once = after._differs_from(before, FOR_EVERYONE)
    if at_once and (after.take_up < 1 or after.phase_in_years > 1):
        yield (
            f"In '{name}', take_up and phase_in_years apply only to the rules for charging people. "
            f"These start at once, for everyone: {', '.join(at_once)}."
        )
    for key, effect in _MAXIMUMS.items():
        if key in changed and after.amount(key):
            yield f"{key} {effect}. Care providers bear that part of its cost."
