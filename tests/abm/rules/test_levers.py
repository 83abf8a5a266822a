"""The levers that change prices and shares, and who claims a reform, against sums by hand."""

import pytest

from abm import Scenario, assess, compare, sweep
from abm.world.parameters import params_by_band
from calibration.economy.paths import central_path

RICH, POOR, LIVING = {"savings": 1e6}, {"income": 200}, 200
AT_HOME, NURSING = {"setting": "at_home"}, {"setting": "nursing_home"}
SMALL = {"years": 4, "population.people": 6000, "compare.range": False, "compare.cohort_people": 40}


@pytest.mark.parametrize(
    ("changes", "case", "person", "council"),
    [
        ({"council_fee_rise": 0.1}, POOR, 168.2, 1.1 * 995 - 168.2),
        ({"council_fee_rise": 0.1}, RICH, 1400, 0),
        ({"council_fee_rise": 0.1}, RICH | AT_HOME, 1.3 * 370, 0),
        ({"council_fee_rise": 0.1}, POOR | AT_HOME, 0, 1.1 * 370),
        ({"council_fee_rise": 0.5}, RICH, 1.5 * 995, 0),
        ({"market_fee_rise": 0.1}, RICH, 1.1 * 1400, 0),
        ({"market_fee_rise": 0.1}, RICH | AT_HOME, 1.1 * 1.3 * 370, 0),
        ({"market_fee_rise": 0.1}, POOR, 168.2, 995 - 168.2),
        ({"council_rate_take_up": 0.6}, RICH, 995, 0),
        ({"council_rate_take_up": 0.4, "self_funders_at_council_rate": True}, RICH, 1400, 0),
        ({"state_share": 0.9}, RICH, 1400 - 0.9 * (995 - LIVING), 0.9 * (995 - LIVING)),
        ({"state_share": 1}, POOR, 168.2, 995 - 168.2),
        ({"state_share": 0.9}, RICH | AT_HOME, 0.1 * 1.3 * 370, 0.9 * 370),
        ({"state_share": 0.5, "personal_care_payment": 95}, RICH, 1400 - 95 - 350, 95 + 350),
        ({"state_share": 1, "take_up": 0.4}, RICH, 1400, 0),
    ],
)
def test_one_persons_week_under_each_lever(changes, case, person, council):
    summary = assess(None, changes=changes, weeks=1, flat=True, **case).summary
    assert [summary["reforms"][0][name] for name in ("person_paid", "council_paid")] == pytest.approx(
        [person, council]
    )


def test_the_state_shares_only_what_the_nhs_does_not_pay():
    week = assess({"policy.state_share": 1}, weeks=1, **RICH, **NURSING).summary["first_week"]
    assert (week["nhs"], week["council"]) == pytest.approx((267.68, 1335 - 267.68 - 200 * 142.22 / 113.25))


def test_a_lever_starts_in_its_year():
    bills = assess(None, changes={"market_fee_rise": 0.1}, from_year=2027, weeks=104, flat=True, **RICH)
    assert bills.summary["reforms"][0]["person_paid"] == pytest.approx(52 * 1400 * 2.1)


def schedules(*reforms, **policy):
    scenario = Scenario(policy=policy | {"reforms": reforms})
    return params_by_band(scenario, central_path(scenario.economy, 10))[[0, -1]]


def test_claims_build_up_in_equal_steps_and_a_later_stage_keeps_the_clock():
    first = {"from_year": 2028, "state_share": 0.5, "take_up": 0.8, "phase_in_years": 4}
    claimed, unclaimed = schedules(first, {"from_year": 2030, "state_share": 0.9})
    assert claimed["claiming"] == pytest.approx([1, 1, 0.2, 0.4, 0.6, *[0.8] * 5])
    assert (
        claimed["state_share"].tolist() == [0, 0, 0.5, 0.5, *[0.9] * 6] and not unclaimed["state_share"].any()
    )


def test_those_who_do_not_claim_keep_the_old_charging_rules_but_meet_new_fees_and_taxes():
    for_everyone = {"basic_rate": 0.3, "council_fee_rise": 0.1, "nil_rate_band": 1}
    unclaimed = schedules({"from_year": 2026, "take_up": 0.5, "preset": "wales", **for_everyone})[1]
    assert (unclaimed == schedules({"from_year": 2026, **for_everyone})[0]).all()


def test_a_presets_right_to_the_councils_rate_can_be_turned_off():
    off = {"preset": "england-2021-plan-in-full", "self_funders_at_council_rate": False}
    assert schedules({"from_year": 2027, "preset": off["preset"]}, {"from_year": 2028, **off})[0][
        "council_rate_share"
    ][:3].tolist() == [0, 0.8, 0]


def test_those_who_do_not_claim_keep_the_baselines_own_reform():
    earlier, later = (
        {"from_year": 2027, "state_share": 0.2},
        {"from_year": 2029, "state_share": 0.9, "take_up": 0.5},
    )
    assert schedules(earlier, later)[1]["state_share"][:5].tolist() == [0, 0.2, 0.2, 0.2, 0.2]


def more(result, measure):
    rows = result.difference[result.difference.measure == measure]
    return rows.pivot(index="year", columns="reform", values="difference")


def test_a_reforms_cost_is_in_proportion_to_those_who_claim():
    shares = {"all": {}, "60%": {"take_up": 0.6}, "phased": {"phase_in_years": 4}, "none": {"take_up": 0}}
    reforms = [{"name": name, "personal_expenses_allowance": 60, **keys} for name, keys in shares.items()]
    cost = more(compare(SMALL | {"population.people": 100_000}, reforms), "council_paid")
    assert (cost["60%"] / cost["all"]).tolist() == pytest.approx([0.6] * 4, abs=0.05)
    assert (cost["phased"] / cost["all"]).tolist() == pytest.approx([0.25, 0.5, 0.75, 1], abs=0.05)
    assert not cost["none"].any()


def test_providers_lose_in_proportion_to_the_self_funders_who_use_the_right():
    reforms = [
        {"name": "all", "self_funders_at_council_rate": True},
        {"name": "30%", "council_rate_take_up": 0.3},
    ]
    lost = more(compare(SMALL | {"years": 1, "population.people": 100_000}, reforms), "care_cost").iloc[0]
    assert lost["all"] < -2e9 and lost["30%"] / lost["all"] == pytest.approx(0.3, abs=0.05)


def test_a_fee_rise_is_said_not_to_be_phased():
    warnings = compare(SMALL, {"council_fee_rise": 0.1, "state_share": 0.5, "phase_in_years": 3}).warnings
    assert "These start at once, for everyone: council_fee_rise." in " ".join(warnings)


@pytest.mark.parametrize(
    ("lever", "value", "reform"),
    [
        ("council_fee_rise", 0.2, {}),
        ("state_share", 0.4, {}),
        ("council_rate_take_up", 0.5, {}),
        ("market_fee_rise", 0.6, {}),
        ("take_up", 0.5, {"state_share": 1}),
        ("phase_in_years", 8, {"state_share": 1}),
    ],
)
def test_solving_for_a_levers_own_cost_finds_it_again(lever, value, reform):
    cost = compare(SMALL, reform | {lever: value}).summary["reforms"][0]["yearly_cost"]
    bounds = (1, 30) if lever == "phase_in_years" else (0, 1)
    found = sweep(SMALL, solve={lever: bounds}, budget=cost, changes=reform, workers=1).summary
    assert found["yearly_cost"] == pytest.approx(cost, rel=0.1)
    if lever != "council_rate_take_up":  # few people move its cost to the state, so several values give it
        assert found["value"] == pytest.approx(value, rel=0.15)


def test_a_share_needs_no_range_to_be_solved_for(cli):
    options = ("--people", 3000, "--years", 2, "--workers", 1, "--json")
    found = cli("sweep", "--solve", "state_share", "--budget", "5bn", *options).json()
    assert 0.2 < found["value"] < 0.8 and found["yearly_cost"] == pytest.approx(5e9, rel=0.02)
