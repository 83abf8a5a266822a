"""A baseline is said to change a reform's meaning only when it does."""

import pytest

from abm import Scenario, compare, sweep
from abm.studies.compare.sentences import reform_headline

FROZEN = {"capital_limit_uprating": "frozen"}
LATER_CAP = {"reforms": [{"from_year": 2028, "lifetime_cap": 50_000}]}


def compared(policy, *reform, **options):
    scenario = Scenario(years=3, population={"people": 40}, policy=policy, compare={"range": False})
    return compare(scenario, *reform, threads=1, **options)


@pytest.mark.parametrize(
    ("policy", "reform", "options"),
    [
        (FROZEN, {"upper_capital_limit": 30_000}, {}),
        (FROZEN, {"upper_capital_limit": 30_000}, {"from_year": 2027, "as_announced": True}),
        (FROZEN | LATER_CAP, {"personal_expenses_allowance": 40}, {"from_year": 2027}),
        ({"preset": "wales"} | LATER_CAP, {"cap_counts": "all"}, {"from_year": 2028}),
    ],
)
def test_a_reform_that_means_what_it_says_is_not_warned_of(policy, reform, options):
    warnings = compared(policy, reform, **options).warnings
    (warning,) = (each for each in warnings if "frozen in cash, as the baseline's are" not in each)
    assert warning.startswith("Only 40 people are simulated")


def test_a_reform_that_overrides_the_scenarios_own_in_its_first_year_says_only_that():
    _, warning = compared(LATER_CAP, {"lifetime_cap": 90_000}, from_year=2028).warnings
    assert warning.endswith("the one written later overrides lifetime_cap.")


def test_a_change_to_attendance_allowance_says_how_little_of_it_is_counted():
    swept = sweep({"years": 1, "population.people": 40}, {"attendance_allowance_lower": [90]}, workers=1)
    for result in (compared({}, {"attendance_allowance_higher": 130}), swept):
        assert any("leaves out all other claimants" in warning for warning in result.warnings)


def test_a_scenarios_own_reform_is_set_against_the_scenario_without_it():
    (reform,) = compared(LATER_CAP).summary["reforms"]
    assert (reform["reform"], reform["from_year"], reform["years"]) == ("the reform", 2028, 1)


def test_a_saving_names_who_pays_for_it(says):
    scenario = Scenario(years=6, population={"people": 6000}, compare={"range": False, "cohort_people": 40})
    result = compare(scenario, [{"maximum_charge_in_care_home": 1200}, {"state_share": 0.5}])
    saving, cost = (reform_headline(result, each) for each in result.summary["reforms"])
    lost = -result.ledger.query("party == 'providers'").real_gain[:6].mean()
    says(saving, "Against that saving, these pay more or get less each year: care providers £#.", lost)
    assert "saves the state" in saving and "Against that saving" not in cost
