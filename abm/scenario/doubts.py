"""What to tell a user about the keys that they set, whichever way they came in."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from abm.scenario.policy.amount import Amount
from abm.scenario.policy.steps import LAYER, keys_set
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import KeysRead, among, listed_keys, unused_key_warnings
from calibration.infrastructure.settings import key_notes
from calibration.population.geography import everyday_name

_LEAST_SUM = 1000  # of the policy's lump sums, none of which is below £10,000 today


def setting_warnings(study: str, reads: KeysRead, scenarios: Sequence[Scenario]) -> list[str]:
    """`scenarios` are all that were run, since a key may matter only in a reform."""
    warnings = unused_key_warnings(study, reads, scenarios)
    for scenario in scenarios:
        warnings += _odd_sizes(scenario)
        if among("policy.reforms", reads.keys):
            warnings += overridden_key_warnings(scenario)
        if among("population.council", reads.keys):
            warnings += _own_fees(scenario)
    return list(dict.fromkeys(warnings))


def late_reform_warnings(scenario: Scenario) -> list[str]:
    last = scenario.start_year + scenario.years - 1
    return [
        f"The reform from {reform.from_year} starts after the last year, {last}."
        for reform in scenario.policy.reforms
        if reform.from_year > last and LAYER not in reform.model_dump()
    ]


def overridden_key_warnings(scenario: Scenario) -> Iterator[str]:
    """Of two reforms that start together, the one written later wins."""
    in_order = sorted(scenario.policy.reforms, key=lambda reform: reform.from_year)
    for year, same in groupby(in_order, lambda reform: max(reform.from_year, scenario.start_year)):
        asked = [keys_set(reform.changes) for reform in same]
        final = {name: value for keys in asked for name, value in keys.items()}
        for keys in asked:
            if lost := [name for name, value in keys.items() if final[name] != value]:
                yield (
                    f"More than one reform starts in {year}, and the one written later overrides "
                    f"{listed_keys(lost)}."
                )


def _odd_sizes(scenario: Scenario) -> Iterator[str]:
    """Values that are allowed, but that look to be in another unit."""
    for name, field in Scenario.declared_keys():
        notes = key_notes(field)
        if not notes.get("price_year") and notes.get("unit") != "share":
            continue
        for value in _values_of(name, scenario):
            if type(value) not in (int, float) or value == field.default:
                continue
            if notes["unit"] == "share":
                if value > 1:
                    yield f"{name}={value:g} is taken as {value:.0%}. For {value:g}%, give {value / 100:g}."
            elif 0 < value < 1:
                yield f"{name}={value:g} looks like a share, but is taken as an amount: £{value:.2f}."
            elif 0 < value < _LEAST_SUM and notes["unit"] == "GBP" and name.startswith("policy."):
                yield f"{name}={value:g} is taken as £{value:g}. For thousands, give {value:g}k."


def _values_of(name: str, scenario: Scenario) -> Iterator[Any]:
    later = (reform.changes.get(name.removeprefix("policy.")) for reform in scenario.policy.reforms)
    for value in (scenario.get(name), *later):
        table = value.model_dump() if isinstance(value, Amount) else value
        yield table.get("value") if isinstance(table, dict) else value


def _own_fees(scenario: Scenario) -> Iterator[str]:
    if (council := scenario.population.council) and (fees := scenario.care._fees_given()):
        yield (
            f"With one council, a fee that you set is that council's own, and is not scaled from England's. "
            f"{everyday_name(council)} has {', '.join(f'care.{name}={fee:g}' for name, fee in fees.items())}."
            " No self-funder pays less than its rate."
        )
