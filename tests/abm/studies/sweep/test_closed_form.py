"""Sweeps of a flat payment to residents who pay their own way, which costs itself times their weeks."""

from pathlib import Path

import numpy as np
import pytest

from abm import Result, Scenario, run, sweep

WEEKS = 365.25 / 7
KEYS = {
    "years": 5,
    "population.people": 400,
    "compare.headline_years": 3,
    "care.nursing_share": 1,
    "care.continuing_healthcare_share": 0,
    "policy.inheritance_tax_rate": 0,
    "policy.attendance_allowance_weeks": 0,
    "policy.attendance_allowance_higher": 0,
    "choice.rule": "none",
}


@pytest.fixture(scope="module")
def keys(people_file, health_file):
    rates = {("healthy", "care_home"): 0.2, ("care_home", "dead"): 0.3}
    return KEYS | people_file([{"savings": 2_000_000, "weight": 1_000_000}]) | health_file({65: rates})


@pytest.fixture(scope="module")
def weeks(keys):
    """Residents' weeks in each year, `[year, group]`."""
    runs = [run(Scenario().changed(keys | {"years": years})).people for years in range(1, 6)]
    totals = [np.bincount(each.group, each.weight * each.years_in_care_home * WEEKS) for each in runs]
    return np.diff(totals, axis=0, prepend=0)


@pytest.fixture(scope="module")
def a_pound(weeks):
    """The headline cost of £1 a week from 2027, and its standard error."""
    by_group = weeks[1:4].mean(axis=0)
    return by_group.sum(), 40**0.5 * by_group.std(ddof=1)


@pytest.fixture
def swept(cli, keys):
    def call(*options):
        sets = (
            f"--set={name}={str(value).lower() if value is False else value}" for name, value in keys.items()
        )
        out = cli("sweep", *sets, *options, "--from", 2027, "--workers", 1, "--out", "result").out
        return Result.load("result"), out, Path("result/report.html").read_text()

    return call


def test_a_grid(swept, says, weeks, a_pound):
    result, out, page = swept(
        "--vary", "personal_care_payment=300,100", "--vary", "nhs_nursing_payment=267.68,267.68001"
    )
    (cost, error), present = a_pound, 1.035 ** -np.arange(1.5, 5) @ weeks[1:]
    for point in result.summary["points"]:
        payment = point["policy.personal_care_payment"]
        names = ("yearly_cost", "yearly_cost_standard_error", "present_value", "present_value_standard_error")
        expected = payment * np.array([cost, error, present.sum(), 40**0.5 * present.std(ddof=1)])
        assert [point[name] for name in names] == pytest.approx(expected, rel=1e-6)
        rows = result.sweep[(result.sweep.point == point["point"]) & (result.sweep.measure == "council_paid")]
        assert rows.real_difference.tolist() == pytest.approx([0, *(payment * weeks[1:].sum(axis=1))])
        says(
            out,
            f"£{payment:.0f} a week £267.68 a week £# ± £# £#",
            payment * cost,
            payment * error,
            payment * cost,
        )
    for text in (out, page):
        says(text, "ranges from £# a year, with a personal care payment of £100 a week", 100 * cost)
        says(text, "to £# a year, with a personal care payment of £300 a week", 300 * cost)
        says(text, "Costs are the state's, as the mean a year over 3 years from 2027-28, in 2026-27 prices.")
    says(page, "£300 a week £267.68 a week £# ± £# £#", 300 * cost, 300 * error, 300 * cost)
    says(page, "The cost is highest, at £# a year, with a personal care payment of £300", 300 * cost)


def test_an_assumption_is_shared_with_the_baseline_only_if_there_is_a_reform(keys, weeks):
    scenario, vary = (
        Scenario().changed(keys),
        {"policy.nhs_nursing_payment": [0], "care.nursing_share": [0.0]},
    )
    options = {"from_year": 2029, "workers": 1}
    alone = sweep(scenario, {"care.nursing_share": [0.0]}, **options).summary
    nhs = 267.68 * 1.015 ** np.array([3, 4]) @ weeks[3:].sum(axis=1) / 2
    assert alone["years"] == 2
    assert (alone["points"][0]["yearly_cost"], alone["points"][0]["council_cost"]) == pytest.approx((-nhs, 0))
    assert sweep(scenario, vary, **options).points.yearly_cost[0] == 0


def test_what_a_budget_buys(swept, says, a_pound):
    result, out, page = swept("--solve", "personal_care_payment=0:500", "--budget", "3bn")
    cost, error = a_pound
    value, spread = 3e9 / cost, 3e9 / cost * error / cost
    found = [result.summary[name] for name in ("value", "standard_error", "yearly_cost", "budget")]
    assert found == pytest.approx([value, spread, 3e9, 3e9])
    for text in (out, page):
        says(
            text,
            "£3.00bn a year is spent when the personal care payment is £# a week ± £# a week.",
            value,
            spread,
        )


def test_the_sum_of_two_uncertain_payments(swept, says, a_pound):
    ranges = ("--uncertain", "council_nursing_payment=0:100", "--uncertain", "personal_care_payment=100:300")
    result, out, page = swept("--change", "personal_care_payment=150", *ranges)
    cost, summary = a_pound[0], result.summary
    # The sum has a trapezium for its density, with 5% in each corner that is √2000 wide.
    central, low, high = cost * np.array([150, 100 + 2000**0.5, 400 - 2000**0.5])
    found = [summary[name] for name in ("yearly_cost", "percentile_5", "percentile_50", "percentile_95")]
    assert found == pytest.approx([central, low, 250 * cost, high], rel=0.005)
    assert summary["variance_explained"] == pytest.approx(1) and not any(
        "surface" in each for each in result.warnings
    )
    drivers = {
        "policy.personal_care_payment": (100, 300, 100 * cost, 300 * cost, 0.8, 0.8),
        "policy.council_nursing_payment": (0, 100, 150 * cost, 250 * cost, 0.2, 0.2),
    }
    for driver, (key, expected) in zip(summary["drivers"], drivers.items(), strict=True):
        assert list(driver.values()) == [key, *(pytest.approx(each, rel=0.005) for each in expected)]
        label = key.removeprefix("policy.").replace("_", " ").capitalize()
        for text in (out, page):
            says(text, f"{label} £# to £# a week £# £# #%", *expected[:-1])
    words = (
        "costs £# a year, and from £# to £# in 90% of cases across the assumed ranges. It depends most on "
    )
    for text in (out, page):
        says(text, words + "the personal care payment.", *found[:2], found[3])
