import math

import pytest

from abm.studies.sweep.root import find_root
from calibration.errors import InputError


def each(function):
    return lambda values: [function(value) for value in values]


def test_the_root_and_slope_of_a_rising_cost_match_the_closed_form():
    root = find_root(each(math.sqrt), "limit", 0, 1e6, budget=300)
    assert root.value == pytest.approx(90_000, rel=1e-3)
    assert root.slope == pytest.approx(1 / 600, rel=2e-3)
    assert root.only


def test_a_falling_cost_is_solved_too():
    root = find_root(each(lambda cap: math.exp(-cap / 1e5)), "cap", 0, 1e6, budget=0.5)
    assert root.value == pytest.approx(1e5 * math.log(2), rel=1e-3)


def test_a_budget_met_twice_is_flagged():
    assert not find_root(each(lambda x: x * x), "x", -5, 5, budget=4).only


def test_a_budget_out_of_reach_is_refused_with_the_costs_that_are_in_reach():
    with pytest.raises(InputError, match=r"run from £0 to £1,000\."):
        find_root(each(math.sqrt), "limit", 0, 1e6, budget=2000)
