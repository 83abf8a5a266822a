import numpy as np
import pytest

from abm import Scenario, compare
from abm.scenario.pitfalls import pitfalls
from abm.scenario.reforms import named_reforms
from abm.world.parameters import yearly_params
from calibration import InputError
from calibration.economy.paths import central_path

STAGED = {
    "from_year": 2028,
    "upper_capital_limit": 100_000,
    "reforms": [{"from_year": 2030, "lifetime_cap": 86_000}],
}
BASE = Scenario(years=12, population={"people": 500}, compare={"range": False})
PRICES = 1.02 ** np.arange(12)


def rules(*reform, scenario=BASE, **options):
    reformed = named_reforms(scenario, *reform, **options)[0].applied_to(scenario)
    return yearly_params(reformed, central_path(scenario.economy, 12))


def test_a_change_holds_through_later_stages():
    assert np.isinf(rules(STAGED, {"lifetime_cap": "none"})["lifetime_cap"]).all()


def test_moving_a_reform_moves_every_stage():
    moved = rules(STAGED, from_year=2033)
    assert moved["year"][np.isfinite(moved["lifetime_cap"])][0] == 2035
    with pytest.raises(InputError, match="after its stage from 2030"):
        rules({name: value for name, value in STAGED.items() if name != "from_year"}, from_year=2033)


def test_a_scenarios_own_reform_takes_the_options():
    scenario = BASE.changed({"policy.reforms": [{"from_year": 2028, "lifetime_cap": 50_000}]})
    found = compare(scenario, from_year=2031, as_announced=True).summary["reforms"][0]
    assert (found["from_year"], found["cash_amounts_at_start"]) == (
        2031,
        {"lifetime_cap": 50_000, "daily_living_costs": pytest.approx(200 * 142.22 / 113.25 * 1.02**5)},
    )


@pytest.mark.parametrize(("uprating", "growth"), [("earnings", 1.02 * 1.015), ("frozen", 1.0)])
@pytest.mark.parametrize("as_announced", [False, True])
def test_a_new_uprating_rule_is_not_backdated(uprating, growth, as_announced):
    limits = rules({"uprating": uprating}, from_year=2031, as_announced=as_announced)["upper_capital_limit"]
    assert limits[5:] == pytest.approx(23_250 * PRICES[5] * growth ** np.arange(7))


def test_an_announced_amount_starts_at_face_value_even_if_that_is_todays():
    limits = rules({"upper_capital_limit": 23_250}, from_year=2031, as_announced=True)["upper_capital_limit"]
    assert limits[4:7] == pytest.approx([23_250 * PRICES[4], 23_250, 23_250 * 1.02])


def test_a_presets_amounts_are_uprated_from_their_price_years():
    assert rules("england-2021-plan")["upper_capital_limit"][0] == pytest.approx(100_000 * 142.22 / 131.68)


@pytest.mark.parametrize(
    ("policy", "reform", "words"),
    [
        ({"reforms": [{"from_year": 2033, "preset": "wales"}]}, {"lifetime_cap": 50_000}, "may undo it"),
        ({"preset": "england-frozen-limits"}, "free-personal-care", "replaces the baseline's preset"),
        ({"capital_limit_uprating": "frozen"}, {"upper_capital_limit": 23_000}, "--as-announced"),
    ],
)
def test_a_baseline_that_changes_a_reforms_meaning_is_pointed_out(policy, reform, words):
    scenario = Scenario(policy=policy)
    assert words in " ".join(pitfalls(named_reforms(scenario, reform, from_year=2030)[0], scenario))
