"""Quotes for immediate-needs annuities: the market's prices, closed forms and simulated buyers."""

from math import exp, log

import numpy as np
import pytest
from scipy.optimize import brentq, least_squares

import abm
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from products.immediate.market import price_checks
from products.immediate.settings import ImmediateSettings

BUYER = {"age": 85, "in_care": "residential", "benefit": 20_000}
FLAGS = ("quote", "--age", 85, "--in-care", "residential", "--benefit", "20k")
CHARGES = ("loading", "expense_rate", "initial_expense", "yearly_expense", "claims_expense")
FAIR = {f"insurer.{name}": 0.0 for name in CHARGES}
DEATH, WEEKS = 0.25, 365.25 / 7
# No interest, rises, tax or benefits, so that capital falls in a straight line.
STILL = dict.fromkeys(
    [
        *(f"economy.{name}" for name in ("inflation", "earnings_growth", "fee_growth", "house_price_growth")),
        *("economy.interest", "economy.savings_interest", "care.attendance_allowance_take_up"),
    ],
    0.0,
)


@pytest.fixture(scope="module")
def constant(health_file):
    moves = {("healthy", "care_home"): 0.1, ("care_at_home", "dead"): 0.1, ("care_home", "dead"): DEATH}
    return health_file({40: moves}) | {"immediate.underwriting_scale": 1.0}


@pytest.mark.parametrize(("age", "published"), [(75, 97_765), (85, 82_819), (95, 59_228)])
def test_level_residential_prices_are_near_the_markets(age, published):
    assert abm.quote(**BUYER | {"age": age}).summary["immediate"] == pytest.approx(published, rel=0.15)


def test_the_underwriting_adjustment_is_the_least_squares_fit():
    health, stored = health_model(HealthSettings()), ImmediateSettings()

    def misses(values):
        settings = ImmediateSettings(underwriting_scale=values[0], underwriting_slope=values[1])
        return np.log1p([check.difference for check in price_checks(settings, health)])

    scale, slope = least_squares(misses, [1.0, 0.0], xtol=1e-4).x
    assert scale == pytest.approx(stored.underwriting_scale, abs=5e-3)
    assert slope == pytest.approx(stored.underwriting_slope, abs=5e-4)


@pytest.mark.parametrize(
    ("in_care", "terms"),
    [
        ("residential", {}),
        ("nursing", {"escalation": 0.05, "capital_protection": 0.5}),
        ("residential", {"escalation": 0.03, "deferred_years": 2, "capital_protection": 0.75}),
    ],
)
def test_a_fair_price_gives_no_profit_on_simulated_buyers(in_care, terms):
    summary = abm.quote(FAIR, age=80, in_care=in_care, benefit=20_000, **terms).summary
    health, settings, years = health_model(HealthSettings()), ImmediateSettings(), np.arange(36)
    table = health.table(2026, 36)[years, :, 80 + years, health.states.index(f"care_home_{in_care}"), -1]
    hazard = np.vstack([[0, 0], table.cumsum(axis=0)]) * settings.underwriting_scale
    hazard *= exp(-5 * settings.underwriting_slope)
    draws = -np.log((np.arange(20_000) + 0.5) / 20_000)  # evenly spread, so there is next to no noise
    lives = np.array([np.interp(draws, hazard[:, sex], np.arange(37)) for sex in (0, 1)])
    rates = 20_000 * (1 + terms.get("escalation", 0)) ** years * (years >= terms.get("deferred_years", 0))
    lived = np.clip(lives[..., None] - years, 0, 1)
    income = (1.04**-years * (1 - 1.04**-lived) / log(1.04)) @ rates
    refund = np.maximum(terms.get("capital_protection", 0) * summary["immediate"] - lived @ rates, 0)
    cost = (income + refund * 1.04**-lives).mean(axis=1)
    assert summary["immediate"] == pytest.approx(cost @ [0.45, 0.55], rel=2e-4)
    assert summary["expected_payments"] == pytest.approx(cost[1], rel=2e-4)
    assert summary["life_expectancy"] == pytest.approx(lives[1].mean(), rel=2e-4)
    repaid = lived[1] @ rates >= summary["immediate"]
    assert summary["chance_of_payback"] == pytest.approx(repaid.mean(), abs=1e-3)


def test_the_price_has_the_loading_and_every_expense(constant):
    keys = constant | STILL | dict(zip(FAIR, (0.1, 0.04, 900, 150, 0.03), strict=True))
    expected = 1.1 * (900 + (1.03 * 20_000 + 150) / DEATH) / 0.96
    result = abm.quote(keys, **BUYER)
    assert result.summary["immediate"] == pytest.approx(expected, rel=1e-3)
    assert not [warning for warning in result.warnings if "insurer." in warning]


def test_a_protected_price_solves_its_own_equation(constant):
    def charge(price):
        until = 0.5 * price / 20_000
        return 1.2 * (20_000 / DEATH + 20_000 * (until - (1 - exp(-DEATH * until)) / DEATH))

    keys = constant | STILL | FAIR | {"insurer.loading": 0.2}
    summary = abm.quote(keys, **BUYER, capital_protection=0.5).summary
    assert summary["immediate"] == pytest.approx(
        brentq(lambda price: charge(price) - price, 1, 3e5), rel=1e-3
    )


def test_running_out_and_gaining_when_capital_falls_in_a_straight_line(cli, constant, says):
    keys = constant | STILL | FAIR
    sets = [f"--set={name}={value}" for name, value in keys.items()]
    means = ("--income", 300, "--savings", "400k", "--fee", 1200)
    summary, text = cli(*FLAGS, *sets, *means, "--json").json(), cli(*FLAGS, *sets, *means).out
    allowance = abm.assess(keys, income=300, savings=400_000).summary["first_week"]["protected"]
    price, spent = 20_000 / DEATH, (1200 + allowance - 300) * WEEKS
    without, with_it = (400_000 - 23_250) / spent, (400_000 - price - 23_250) / (spent - 20_000)
    assert summary["immediate"] == pytest.approx(price, rel=1e-3)
    for name, years in (("without", without), ("with", with_it)):
        assert summary[f"years_to_run_out_{name}"] == pytest.approx(years, abs=1 / 52)
        assert summary[f"chance_of_running_out_{name}"] == pytest.approx(exp(-DEATH * years), abs=1e-3)
        shown = summary[f"years_to_run_out_{name}"], exp(-DEATH * years)
        says(text, f"{name.capitalize()} the annuity # years #%", *shown)
    assert [summary["break_even_years"], summary["payback_years"]] == pytest.approx([4, 4], abs=0.01)
    lost = exp(-DEATH * summary["gain_ends_years"]) if summary["gain_ends_years"] else 0
    assert summary["chance_of_gain"] == pytest.approx(exp(-1) - lost, abs=0.011)
    says(text, "costs £# at 85", summary["immediate"])
    says(text, "lives # years on average, and is paid £#", 4, summary["expected_payments"])
    says(text, "adds up to the price after # years, which #% live", 4, exp(-1))
    says(text, "they must live # years", 4)
    says(text, "leave more is #%", summary["chance_of_gain"])
    says(text, "fees to pay of £#", round(1200 * WEEKS, -2))
    left = 400_000 - 2 * spent
    says(
        text,
        " 2 #% £# £# £#",
        exp(-0.5),
        40_000,
        round(left, -2),
        round(left - summary["immediate"] + 40_000, -2),
    )


def test_wealth_has_its_interest_the_homes_growth_and_the_refund(constant):
    keys = constant | STILL | {"economy.savings_interest": 0.03, "economy.house_price_growth": 0.1}
    allowance = abm.assess(keys).summary["first_week"]["protected"]
    means = {"income": 1200 + allowance, "fee": 1200, "savings": 50_000, "home": 300_000}  # so none is spent
    result = abm.quote(keys | {"household.selling_cost": 0.04}, **BUYER, **means, capital_protection=0.5)
    price, first = result.summary["immediate"], result.outcomes.iloc[0]
    assert first["wealth_without"] == pytest.approx(50_000 * 1.03 + 300_000 * 1.1 * 0.96)
    assert first["refund"] == pytest.approx(price / 2 - 20_000)
    sold = (50_000 + 300_000 * 0.96 - price) * 1.03 + 20_000 * 1.015
    assert first["wealth_with"] == pytest.approx(sold + first["refund"])


def test_without_the_annuity_wealth_runs_down_as_assess_says():
    means = {"income": 300, "savings": 40_000, "home": 200_000}
    summary = abm.quote(**BUYER | {"in_care": "nursing"}, **means).summary
    bills = abm.assess(setting="nursing_home", weeks=520, **means).bills
    first = bills[~bills["above_limit"]]["from_week"].iloc[0]
    assert summary["years_to_run_out_without"] == pytest.approx(first / WEEKS) and summary["sells_home"]


def test_the_weeks_before_a_home_counts_are_not_running_out():
    assert abm.quote(**BUYER, income=300, savings=5_000, home=400_000).summary["years_to_run_out_without"] > 4


def test_someone_whose_income_then_covers_the_fee_never_runs_out():
    price = abm.quote(**BUYER | {"benefit": 60_000}, escalation=0.05).summary["immediate"]
    summary = abm.quote(
        **BUYER | {"benefit": 60_000}, escalation=0.05, income=300, savings=price + 1000
    ).summary
    assert summary["years_to_run_out_with"] is None and summary["chance_of_running_out_with"] == 0
    assert summary["chance_of_running_out_without"] > 0.2


def test_a_gain_that_the_means_test_takes_back_is_shown_to_end(cli, says):
    flags = (
        *FLAGS,
        "--income",
        300,
        "--savings",
        "150k",
        "--escalation",
        "5%",
        "--capital-protection",
        "0.5",
    )
    summary = cli(*flags, "--json").json()
    start, end = summary["break_even_years"], summary["gain_ends_years"]
    assert 2 < start < end < 3 and summary["chance_of_gain"] < 0.05
    assert all(row["wealth_with"] < row["wealth_without"] for row in summary["outcomes"][:5])
    says(cli(*flags).out, "must live # years. That gain has gone to the fees by # years", start, end)


def test_a_home_that_a_partner_lives_in_cannot_pay_the_price():
    result = abm.quote(**BUYER, income=300, savings=30_000, home=300_000, partner=True)
    assert not result.summary["affordable"] and "can raise £30,000" in result.warnings[0]
    assert "chance_of_running_out_with" not in result.summary and "wealth_with" not in result.outcomes


def test_a_price_year_moves_money_and_nothing_else():
    person, ratio = BUYER | {"income": 300, "savings": 300_000}, 131.68 / 142.22
    cash, real = (abm.quote({"output.price_year": year}, **person) for year in (None, 2023))
    for name in ("immediate", "benefit", "expected_payments", "fee"):
        assert real.summary[name] == pytest.approx(ratio * cash.summary[name])
    assert real.summary["break_even_years"] == cash.summary["break_even_years"]
    assert real.outcomes["wealth_with"][2] == pytest.approx(ratio * cash.outcomes["wealth_with"][2] / 1.02**2)
    assert real.outcomes["income_paid"][1] == pytest.approx(ratio * 20_000 * (1 + 1 / 1.02))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("quote", "--benefit", 20_000), "Add --in-care"),
        (("quote", "--in-care", "hospital"), "'residential' or 'nursing'"),
        ((*FLAGS, "--basis", "pathways"), "needs --basis model"),
        ((*FLAGS, "--escalation", 5), "escalation"),
        ((*FLAGS, "--capital-protection", "100%"), "0.75"),
        ((*FLAGS, "--savings", "100k"), "give their income"),
        ((*FLAGS, "--capital-protection", 0.75, "--set", "insurer.loading=2"), "No price can pay"),
    ],
)
def test_bad_input_gets_one_line(cli, flags, cause):
    ended = cli(*flags)
    assert ended.code == 2 and cause in ended.err and len(ended.err.splitlines()) == 1


@pytest.mark.parametrize(
    ("keys", "person", "warning"),
    [
        ({}, {"age": 70}, "only from 75 to 95"),
        ({}, {"benefit": 400}, "taken as a year's"),
        ({}, {"risk_aversion": 5}, "Preferences have no effect"),
        ({}, {"benefit": 90_000, "income": 300}, "more than the fee"),
        ({}, {"income": 300, "savings": 120_000}, "run out sooner"),
        ({"product.loan_rate": 0.07}, {}, "no effect on quote: product.loan_rate"),
    ],
)
def test_a_doubtful_quote_gets_a_warning(keys, person, warning):
    assert warning in " ".join(abm.quote(keys, **BUYER | person).warnings)
