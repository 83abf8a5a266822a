"""One person under two sets of rules, phase by phase."""

import pytest

from abm import Result, assess, charts

WIDOW = ("--income", 300, "--savings", "40k", "--home", "£180,000", "--weeks", 208)


def test_the_lasting_charge_is_that_after_attendance_allowance_stops(cli, says):
    person = ("assess", "--income", 300, "--savings", 5000, "--weeks", 20)
    first, lasting = 300 + 114.60 + 24.05 - 31.80 - 7.30, 300 - 31.80 - 7.30
    summary = cli(*person, "--json").json()
    assert (summary["weekly_charge"], summary["lasting_weekly_charge"]) == pytest.approx((first, lasting))
    out = cli(*person).out
    says(out, "1-4 Means-tested £# £# £#", first, 4 * first, 4 * (995 - first))
    says(out, "5-20 Means-tested, no Attendance Allowance £# £#", lasting, 16 * lasting)
    says(out, "In the last week the person pays £#", lasting)


@pytest.mark.parametrize(("rate", "amount"), [("none", 0), ("lower", 76.70), ("higher", 114.60)])
@pytest.mark.parametrize("setting", [(), ("--at-home",)])
def test_the_rate_of_attendance_allowance_can_be_given(cli, rate, amount, setting):
    summary = cli("assess", "--income", 400, "--attendance-allowance", rate, *setting, "--json").json()
    assert summary["first_week"]["attendance_allowance"] == pytest.approx(amount)


def test_a_reform_is_shown_beside_the_baseline_and_is_that_policy_alone(cli, says):
    out = cli("assess", *WIDOW, "--reform", "england-2021-plan", "--name", "the plan").out
    today = cli("assess", *WIDOW, "--json").json()
    plan = cli("assess", *WIDOW, "--set", "policy.preset=england-2021-plan", "--json").json()
    paid = [each["person_paid"] for each in (today, plan)]
    says(out, "in a care home, this person pays £#.", paid[0])
    says(out, "Under the plan from 2026-27, they would pay £#, which is £# less.", paid[1], paid[0] - paid[1])
    for label, name in (
        ("Charge in the first week", "weekly_charge"),
        ("Charge in the last week", "lasting_weekly_charge"),
        ("The council pays", "council_paid"),
        ("Savings at the end", "final_savings"),
    ):
        says(out, f"{label} £# £#", today[name], plan[name])
    says(out, "The cap is reached in week never #", plan["first_capped_week"])
    says(out, "Self-funding, home counts £1,400.00 to £#", 1400 * 1.02 * 1.015)


def test_phases_add_up_and_a_saved_result_repeats_its_reform(tmp_path):
    result = assess(None, "nhs-style", from_year=2027, income=300, savings=40_000, home=180_000)
    totals = result.phases.groupby("policy", sort=False).person_paid.sum().tolist()
    assert totals == pytest.approx(
        [result.summary["person_paid"], result.summary["reforms"][0]["person_paid"]]
    )
    result.save(tmp_path / "result")
    assert assess(tmp_path / "result").reform_bills.equals(result.reform_bills)
    wealth = charts.care_journey(Result.load(tmp_path / "result")).axes[0]
    assert [line.get_label() for line in wealth.lines] == ["The baseline", "Free care for all"]


def test_each_year_is_put_in_the_prices_asked_for(cli):
    summary = cli("assess", "--savings", "5m", "--weeks", 104, "--prices", "2023-24", "--json").json()
    first_year, fee = 365.25 / 7, 1400 * 131.68 / 142.22
    assert summary["person_paid"] == pytest.approx(fee * (first_year + 1.015 * (104 - first_year)))
    assert (summary["price_year"], summary["lasting_weekly_charge"]) == (2023, pytest.approx(1.015 * fee))


def test_a_reform_that_starts_too_late_is_pointed_out():
    assert "has ended" in assess(None, "nhs-style", from_year=2030, weeks=52).warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--savings 50k --weeks 52 --fee 1200 --change market_fee_rise=0.1", "less"),
        ("--savings 5k --home 200k --weeks 156 --change deferred_payment_interest=0", "more"),
        ("--savings 90k --weeks 52 --change state_share=0.5", None),
    ],
)
def test_a_change_in_charges_does_not_hide_an_opposite_change_in_wealth(cli, says, options, words):
    command = ["assess", "--income", 300, "--set", "household.deferred_payment_take_up=1", *options.split()]
    before, out = cli(*command, "--json").json(), cli(*command).out
    (after,) = before["reforms"]
    more = {name: after[f"final_{name}"] - before[f"final_{name}"] for name in ("savings", "deferred_fees")}
    assert ("they would end" in out) == bool(words) and after["written_off"] == 0
    if words:
        says(out, f"they would end with £# {words} capital.", abs(more["savings"] - more["deferred_fees"]))


def test_a_phase_of_less_than_a_week_does_not_end_before_it_starts():
    stages = [{"from_year": 2027, "upper_capital_limit": 1e5}, {"from_year": 2029, "lifetime_cap": 4e4}]
    reform = {"reforms": [stages[0] | {"phase_in_years": 2}, stages[1]]}
    spans = assess(None, reform, income=300, savings=6e4, home=2e5, weeks=400).phases
    assert (spans["last_week"] - spans["first_week"]).min() == 0
