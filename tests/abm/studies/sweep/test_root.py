import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from abm.studies.sweep.plans import solution
from abm.studies.sweep.root import find_root
from abm.studies.sweep.sentences import sweep_headline
from calibration.infrastructure.errors import InputError


def each(function):
    return lambda values: [function(value) for value in values]


def test_the_root_and_slope_of_a_rising_cost_match_the_closed_form():
    root = find_root(each(math.sqrt), "limit", 0, 1e6, budget=300)
    assert root.value == pytest.approx(90_000, rel=1e-3)
    assert root.slope == pytest.approx(1 / 600, rel=2e-3)
    assert root.others == []


def test_a_falling_cost_is_solved_too():
    root = find_root(each(lambda cap: math.exp(-cap / 1e5)), "cap", 0, 1e6, budget=0.5)
    assert root.value == pytest.approx(1e5 * math.log(2), rel=1e-3)


def test_a_budget_met_twice_gives_both_values_and_the_lower_ones_slope():
    root = find_root(each(lambda x: 1 - (x - 10) ** 2), "x", 0, 25, budget=0.99)
    assert [root.value, *root.others] == pytest.approx([9.9, 10.1], rel=1e-3)
    assert root.slope == pytest.approx(0.2, rel=0.1)


def bell(draws):
    """A hump that is 2% to 9% of the range wide at half its height."""
    centre, width = draws.uniform(0.05, 0.95), draws.uniform(0.01, 0.04)
    return lambda x: np.exp(-(((x - centre) / width) ** 2) / 2)


def ridge(draws):
    """A limit's cost: it climbs to a corner near the foot of the range, and falls back to a plateau."""
    corner, plateau, fall = draws.uniform(0.01, 0.3), draws.uniform(0.5, 0.85), draws.uniform(0.02, 0.1)
    return lambda x: np.minimum(x / corner, plateau + (1 - plateau) * np.exp((corner - x) / fall))


def two_bells(draws):
    shift, one, other = draws.uniform(0, 0.2), *draws.uniform(0.015, 0.04, 2)
    return lambda x: sum(
        np.exp(-(((x - shift - at) / wide) ** 2) / 2) for at, wide in ((0.2, one), (0.6, other))
    )


def bell_on_a_slope(draws):
    centre, width = draws.uniform(0.1, 0.9), draws.uniform(0.02, 0.04)
    return lambda x: 0.3 * x + np.exp(-(((x - centre) / width) ** 2) / 2)


def waves(draws):
    turns, phase = draws.uniform(1, 3), draws.uniform(0, 2 * np.pi)
    return lambda x: np.sin(2 * np.pi * turns * x + phase)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("shape", [bell, ridge, two_bells, bell_on_a_slope, waves])
def test_every_value_is_found_that_a_fine_grid_finds(shape, sign):
    grid = np.linspace(0, 1, 20_001)
    for seed in range(40):
        draws, tried = np.random.default_rng(seed), set()
        curve = shape(draws)
        budget = draws.uniform(0.5, 0.97) * curve(grid).max()
        expected = grid[np.flatnonzero(np.diff(curve(grid) > budget))]

        def costs(values, curve=curve, tried=tried):
            tried.update(values)
            return sign * curve(np.array(values))

        root = find_root(costs, "x", 0, 1, sign * budget)
        assert [root.value, *root.others] == pytest.approx(expected, abs=1.1e-3), seed
        assert len(tried) < 100


def test_a_hump_is_found_on_a_climb_too_steep_for_the_scan_to_turn():
    centre, budget = 0.53125, 8 * 0.53125 + 0.6

    def cost(x):
        return 8 * x + math.exp(-(((x - centre) / 0.015) ** 2) / 2)

    root = find_root(each(cost), "x", 0, 1, budget)
    assert [cost(x) for x in (root.value, *root.others)] == pytest.approx([budget] * 3, abs=0.02)


def test_a_noisy_cost_is_given_up_on_in_good_time():
    tried = set()
    with pytest.raises(InputError, match="the 66 values tried"):
        find_root(each(lambda x: tried.add(x) or math.sin(1e5 * x)), "x", 0, 1, budget=1.01)
    assert len(tried) == 66


def solved(cost, budget):
    def runner(points):
        rows = (
            {"yearly_cost": [cost(*point.values())], "yearly_cost_standard_error": 1e6} for point in points
        )
        return list(map(pd.DataFrame, rows))

    return solution("policy.upper_capital_limit", 0, 1e6, budget, runner)


def test_the_answer_names_each_value():
    found = solved(lambda limit: 1e9 - abs(limit - 150_000) * 1e4, 8e8)
    assert [found.summary["value"], *found.summary["other_values"]] == pytest.approx(
        [130_000, 170_000], rel=1e-3
    )
    (warning,) = found.warnings
    assert "about £130,000 and £170,000" in warning
    headline = sweep_headline(SimpleNamespace(summary=found.summary | {"kind": "solve"}))
    assert headline.endswith(", and also when it is about £170,000.")


def test_a_cost_that_jumps_past_the_budget_is_not_said_to_meet_it():
    (warning,) = solved(lambda limit: 1e9 * (300_000 < limit < 600_000), 8e8).warnings
    assert warning == "The cost jumps past the budget at this value, where it is £1bn a year."


def test_a_budget_out_of_reach_is_refused_with_the_costs_that_are_in_reach():
    with pytest.raises(InputError, match=r"run from £0 to £1,000\."):
        find_root(each(math.sqrt), "limit", 0, 1e6, budget=2000)
