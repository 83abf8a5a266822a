"""Ways in which a reform may be something other than what was meant."""

from collections.abc import Iterator

import numpy as np

from abm.scenario.policy.claiming import claiming_shares, withheld
from abm.scenario.policy.rules import FOR_EVERYONE, MONEY_KEYS, PolicyRules
from abm.scenario.policy.steps import REPEAL, TERMS
from abm.scenario.policy.timeline import Policy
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
        warnings += _only_for_claimants(reform.name, reformed, year, scenario.start_year)
        warnings += _turned_down(before, after, scenario.care.residential_council_rate)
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


def _only_for_claimants(name: str, reformed: Policy, year: int, start_year: int) -> Iterator[str]:
    steps = [step for step in reformed._steps(start_year) if step.year <= year]
    shares, layer = (
        claiming_shares(steps, np.arange(start_year, year + 1))[:, -1],
        max(step.layer for step in steps),
    )
    # Take a household that has claimed the reform, and no more of the baseline than everyone has.
    claimed = [place for place, step in enumerate(steps) if step.layer == layer or shares[place] == 1]
    if any(steps[place].layer == layer for place in withheld(reformed, steps, claimed, start_year)):
        yield (
            f"'{name}' changes a scheme in the baseline, and so reaches only those who claim that scheme. "
            "To reach others too, give it a take_up of its own."
        )


def _turned_down(before: PolicyRules, after: PolicyRules, council_rate: float) -> Iterator[str]:
    """Roughly, at England's rate and the amounts as they are written."""

    def weekly(rules: PolicyRules, name: str, absent: float = 0.0) -> float:
        return amount.value if (amount := rules.amount(name)) else absent

    def help_to_self_funder(rules: PolicyRules, nursing: bool) -> float:
        paid = weekly(rules, "personal_care_payment") + nursing * weekly(rules, "council_nursing_payment")
        paid += rules.state_share * max(council_rate - weekly(rules, "daily_living_costs"), 0)
        return max(paid, council_rate - weekly(rules, "maximum_charge_in_care_home", council_rate))

    allowance = weekly(after, "attendance_allowance_higher") * (after.attendance_allowance_weeks < 52)
    for nursing in (False, True):
        offered = help_to_self_funder(after, nursing)
        if 0 < offered < allowance and offered != help_to_self_funder(before, nursing):
            yield (
                f"Help of about £{offered:,.0f} a week is less than the £{allowance:,.2f} of Attendance "
                "Allowance that it would stop, so self-funding residents who have the allowance turn it "
                "down. To let them keep both, add --change attendance_allowance_weeks=500."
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
