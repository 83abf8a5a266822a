"""The ranges of `compare` and `sweep --sensitivity` follow the scenario's own values."""

import pytest

from abm import Scenario, compare, sweep
from abm.studies.shared.uncertain import uncertain_ranges

SMALL = {"population.people": 2000, "years": 10}
PAYMENT = {"personal_care_payment": 200}


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("economy.fee_growth", 0.015, (0, 0.03)),
        ("economy.fee_growth", 0.05, (0.035, 0.065)),
        ("economy.house_price_growth", -0.01, (-0.025, 0.005)),
        ("health.onset_scale", 2, (1.7, 2.3)),
        ("care.free_care_response", 0.5, (7 / 24, 21 / 32)),  # odds of 1, times 7/17 and 21/11
        ("care.free_care_response", 0, None),
        ("care.paid_care_share", 1, None),
    ],
)
def test_a_range_moves_with_its_key_and_no_other(name, value, expected):
    usual, moved = uncertain_ranges(Scenario()), uncertain_ranges(Scenario().changed({name: value}))
    assert moved.pop(name, None) == pytest.approx(expected)
    assert moved == {other: usual[other] for other in usual if other != name}


def test_a_range_stops_at_its_keys_limits():
    fields = dict(Scenario.declared_keys())
    for name in uncertain_ranges(Scenario()):
        for limit in fields[name].metadata:
            value = getattr(limit, "le", getattr(limit, "ge", None))
            scenario = Scenario().changed({} if value is None else {name: value})
            for end in uncertain_ranges(scenario).get(name, ()):
                assert scenario.changed({name: end}).get(name) == end


def test_a_costs_range_holds_it_when_an_assumption_is_moved_far():
    (found,) = compare(SMALL | {"health.onset_scale": 3}, PAYMENT, threads=1).summary["reforms"]
    low, cost, high = (found[f"yearly_cost{end}"] for end in ("_low", "", "_high"))
    assert 0.3 < (cost - low) / (high - low) < 0.7


def test_a_range_given_that_leaves_out_the_scenarios_value_is_named():
    bounds = {"health.onset_scale": (2, 3)}
    found = sweep(SMALL | {"years": 3}, sensitivity=bounds, changes=PAYMENT, workers=1)
    assert "inside the range of health.onset_scale." in " ".join(found.warnings)
