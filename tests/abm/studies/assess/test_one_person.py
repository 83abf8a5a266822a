"""One person's bills and totals, worked out by hand, and what the terminal says of them."""

import pytest

from abm import Scenario, assess

WEEKS = 365.25 / 7


def test_a_self_funders_savings_run_down_to_the_means_test(cli, says):
    options = (
        "--income",
        300,
        "--savings",
        33_000,
        "--fee",
        1268.2,
        "--council-rate",
        900,
        "--weeks",
        13,
        "--flat",
    )
    out, summary = cli("assess", *options).out, cli("assess", *options, "--json").json()
    # Savings fall by £1,000 a week to £23,000, and then by a tariff of £35 for three weeks.
    person, council = 10 * 1268.2 + 3 * 303.2, 3 * 596.8
    expected = {"person_paid": person, "council_paid": council, "nhs_paid": 0, "weekly_charge": 1268.2}
    expected |= {"first_supported_week": 11, "final_savings": 22_895, "final_home": 0, "prices": "flat"}
    expected |= {"first_capped_week": None, "home_sold_week": None}
    assert {name: summary[name] for name in expected} == pytest.approx(expected)
    says(
        out,
        "Week 1 The means test Amount Capital, without the home £33,000.00 "
        "above the upper limit of £23,250.00 The person pays £1,268.20",
    )
    says(
        out,
        "Week 11, the first with means-tested help The means test Amount "
        "Capital, without the home £23,000.00 within the upper limit of £23,250.00 Income after tax £300.00 "
        "+ Tariff on capital above £14,250 £35.00 - Protected income £31.80 "
        "= The most they can be charged £303.20 The person pays £303.20 The council pays £596.80",
    )
    says(out, "Weeks Who pays Weekly charge Person Council Savings after Home")
    says(out, "1-10 Self-funding £1,268.20 £12,682 £0 £23,000 £0")
    says(out, "11-13 Means-tested £303.20 £# £# £22,895 £0", 3 * 303.2, council)
    says(
        out,
        "Over 13 weeks in a care home, this person pays £#. The council pays £#, starting in week 11.",
        person,
        council,
    )
    says(out, "In the last week the person pays £303.20.")


def test_every_line_of_a_means_test(cli, says):
    options = (
        "--income",
        100,
        "--private-pension",
        40,
        "--savings",
        15_000,
        "--partner",
        "--nursing",
        "--cover",
        0.2,
    )
    options += ("--weeks", 2, "--set", "policy.insurance_disregard=0.25")
    out, summary = cli("assess", *options).out, cli("assess", *options, "--json").json()
    benefit = 5000 / WEEKS
    credit = 238 + 86.05 - 100 - 0.75 * benefit - 10
    income = 100 - 20 + 114.6 + credit + 0.75 * benefit
    charge = income + 3 - 31.8
    week = {
        "capital": 15_000,
        "lower_limit": 14_250,
        "upper_limit": 23_250,
        "pension": 100,
        "passed_to_partner": 20,
    }
    week |= {
        "attendance_allowance": 114.6,
        "pension_credit": credit,
        "insurance": benefit,
        "assessed_income": income,
    }
    week |= {
        "tariff": 3,
        "protected": 31.8,
        "person": charge,
        "council": 1335 - 267.68 - charge,
        "nhs": 267.68,
    }
    assert summary["first_week"] == pytest.approx(
        week | dict.fromkeys(("home_counts", "above_limit", "capped"), False)
    )
    says(
        out,
        "Income after tax £100.00 + Attendance Allowance £114.60 + Pension Credit £# + Insurance benefit £# "
        "- Benefits that are ignored £# - Pension passed to a partner £20.00 "
        "+ Tariff on capital above £14,250 £3.00 - Protected income £31.80 "
        "= The most they can be charged £# The person pays £# The council pays £# The NHS pays £267.68",
        *(credit, benefit, benefit / 4, charge, charge, week["council"]),
    )
    words = "this person pays £#. The council pays £#, starting in week 1. The NHS pays £535."
    says(out, words, 2 * charge, 2 * week["council"])


def test_a_cap_is_reached_and_fees_are_owed_against_the_home(cli, says):
    options = (
        "--income",
        231.8,
        "--home",
        300_000,
        "--fee",
        1200,
        "--council-rate",
        1000,
        "--weeks",
        40,
        "--flat",
    )
    options += ("--set", "policy.lifetime_cap=8000")
    out, summary = cli("assess", *options).out, cli("assess", *options, "--json").json()
    # Until the home counts they pay only living costs. Then £800 a week counts towards the cap.
    assert (summary["first_capped_week"], summary["final_home"]) == (23, 300_000)
    assert summary["final_savings"] == pytest.approx(-10 * 1000 - 18 * 200)
    says(out, "1-12 Means-tested £200.00 £2,400 £9,600 £0 £300,000")
    says(out, "13-22 Self-funding, home counts £1,200.00 £12,000 £0 -£10,000")
    says(out, "23-40 Self-funding, home counts, at the cap £400.00 £7,200 £14,400 -£13,600 £300,000")


def test_fees_pensions_and_the_home_rise_each_april_and_savings_earn_interest():
    result = assess(
        income=200, private_pension=50, savings=400_000, home=100_000, partner=True, fee=1000, weeks=60
    )
    first, second = result.bills.itertuples()
    spent = (1000 + 31.8 - 175 - 114.6) * WEEKS
    assert (first.weeks, second.from_week, second.weeks) == pytest.approx((WEEKS, WEEKS, 60 - WEEKS))
    assert first.savings == pytest.approx(400_000 - spent)
    assert second.capital == pytest.approx(400_000 - spent + 0.03 * (400_000 - spent / 2), abs=0.01)
    assert (second.person, second.home) == pytest.approx((1000 * 1.02 * 1.015, 103_500))
    assert second.pension == pytest.approx(1.02 * (150 * 1.015 + 50))


@pytest.mark.parametrize(
    ("case", "person", "council"),
    [
        ({"savings": 90_000}, 1400, 0),
        ({"savings": 90_000, "council_rate": 1500}, 1500, 0),
        ({"savings": 90_000, "setting": "at_home"}, 1.3 * 370, 0),
        ({"savings": 90_000, "setting": "at_home", "fee": 450}, 450, 0),
        ({}, 0, 995),
        ({"fee": 800}, 0, 800),
        ({"setting": "at_home", "income": 300}, 300 - 241.45, 370 - 58.55),
        ({"setting": "at_home", "income": 300, "expenses": 30}, 28.55, 370 - 28.55),
        ({"setting": "at_home", "income": 300, "expenses": 30, "partner": True}, 85.7, 370 - 85.7),
    ],
)
def test_a_fee_that_is_left_out_is_englands_average(case, person, council):
    week = assess(**case, flat=True, weeks=1).summary["first_week"]
    assert (week["person"], week["council"]) == pytest.approx((person, council))


@pytest.mark.parametrize(("share", "allowance"), [(0.49, 76.7), (0.5, 114.6)])
def test_one_person_has_whichever_trait_is_commoner(share, allowance):
    week = assess(Scenario(care={"higher_rate_at_home": share}), setting="at_home", weeks=1).summary[
        "first_week"
    ]
    assert week["attendance_allowance"] == allowance
