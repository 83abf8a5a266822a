"""Ranges of uncertain assumptions. Each is assumed around a default, and follows a value that is moved."""

from functools import cache
from math import inf

from pydantic.fields import FieldInfo

from abm.scenario.schema import Scenario
from calibration.infrastructure.settings import key_notes

# Those that a reform's cost is least sure of.
_RANGES = {
    "economy.fee_growth": (0.0, 0.03),
    "health.onset_scale": (0.85, 1.15),
    "health.mortality_scale": (0.9, 1.1),
    "economy.house_price_growth": (0.02, 0.05),
    "care.paid_care_share": (0.45, 0.75),
    "care.free_care_response": (0.15, 0.45),
}
_OF_PERSONAL_CARE = {"care.personal_care_share": (0.75, 1.0)}


def uncertain_ranges(*policies: Scenario) -> dict[str, tuple[float, float]]:
    """Those that matter under these policies, and that the scenario does not make certain."""
    rules = (each for policy in policies for _, each in policy.policy.timeline(policy.start_year))
    usual = _RANGES | (_OF_PERSONAL_CARE if any(each.only_personal_care_is_free for each in rules) else {})
    ranges = {
        name: (moved_end(policies[0], name, low), moved_end(policies[0], name, high))
        for name, (low, high) in usual.items()
    }
    return {name: (low, high) for name, (low, high) in ranges.items() if low < high}


def moved_end(scenario: Scenario, name: str, end: float) -> float:
    """One `end` of the range around a key's default, moved to stand likewise to the scenario's value.

    A share keeps its odds ratio, a multiple its ratio, and a rate its difference, within the key's limits.
    """
    field, own = declared(name), float(scenario.get(name))
    usual, unit = field.default, key_notes(field)["unit"]
    if own == usual or (unit == "share" and end in (0, 1)):
        return end
    if unit == "share":
        odds_ratio = end / (1 - end) * (1 - usual) / usual
        moved = own * odds_ratio / (own * odds_ratio + 1 - own)
    else:
        moved = own * end / usual if unit in ("multiple", "ratio") else own + end - usual
    moved = round(moved, 12)  # so that rounding error cannot carry an end past the value
    for limit in field.metadata:
        moved = min(max(moved, getattr(limit, "ge", -inf)), getattr(limit, "le", inf))
    return float(moved)


@cache
def declared(name: str) -> FieldInfo:
    return dict(Scenario.declared_keys())[name]
