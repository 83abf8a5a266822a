"""Charging and benefit rules, each against a case worked by hand from its source. Amounts are 2026-27's."""

import numpy as np
import pytest

from abm import Scenario, assess, run
from abm.world.parameters import yearly_params
from calibration.economy.paths import central_path

AT_HOME = {"setting": "at_home", "council_rate": 600}
EARNINGS_SINCE_2023 = 1.051 * 1.0412 * 1.0373


def bills(keys=(), **case):
    return assess(dict(keys), **case).bills


def week(keys=(), **case):
    return bills(keys, weeks=1, **case).iloc[0]


def amounts(keys, years=8):
    scenario = Scenario().changed(keys)
    return yearly_params(scenario, central_path(scenario.economy, years))


def test_the_2021_plans_cap_rises_with_earnings_from_its_price_year():
    cap = amounts({"policy.preset": "england-2021-plan"})["lifetime_cap"]
    assert cap == pytest.approx(86_000 * EARNINGS_SINCE_2023 * (1.02 * 1.015) ** np.arange(8))


def test_the_care_acts_cap_does_too_and_reaches_an_earlier_start_by_earnings():
    growth = [0.032, 0.026, 0.022, 0.003, 0.059, 0.0614, 0.0622]
    cap = amounts({"policy.preset": "care-act-2014", "start_year": 2023})["lifetime_cap"]
    assert cap[0] == pytest.approx(72_000 * np.prod(np.add(1, growth))) and cap[1] / cap[0] > 1.03


def test_the_plans_living_costs_are_uprated_even_as_announced():
    first = amounts({"policy.preset": "england-2021-plan", "policy.amounts": "as_announced"})[0]
    assert (first.lifetime_cap, first.daily_living_costs) == pytest.approx((86_000, 200 * 142.22 / 113.25))


def test_tax_bands_are_frozen_until_april_2031_and_then_rise_with_prices():
    rules, rises = amounts({}), 1.02 ** np.array([0, 0, 0, 0, 0, 1, 2, 3])
    for name, band in (
        ("income_tax_allowance", 12_570),
        ("higher_rate_threshold", 50_270),
        ("nil_rate_band", 325_000),
    ):
        assert rules[name] == pytest.approx(band * rises)
    assert amounts({"start_year": 2033})["nil_rate_band"][0] == pytest.approx(325_000 * 1.02**3)
    own = amounts({"policy.nil_rate_band": {"value": 400_000, "uprating": "prices"}})
    assert own["nil_rate_band"][2] == pytest.approx(400_000 * 1.02**2)


def test_wales_protects_the_pension_credit_guarantee_plus_45_percent():
    case = AT_HOME | {"income": 300, "savings": 10_000, "attendance_allowance": "lower"}
    assert week({"policy.preset": "wales"}, **case).person == pytest.approx(55.65)


def test_waless_nursing_payment_is_in_proportion_to_englands():
    found = week({"policy.preset": "wales"}, setting="nursing_home").nhs
    assert found == pytest.approx(267.68 * 201.74 / 235.88, abs=0.005)


def test_scotland_has_no_continuing_healthcare():
    gravely_ill = {"care.continuing_healthcare_share": 1}
    england, scotland = (
        week(gravely_ill | {"policy.preset": name}, savings=1e6, setting="nursing_home")
        for name in ("england", "scotland")
    )
    assert (england.person, england.nhs, scotland.nhs) == (0, 1335, 0)
    assert scotland.person == pytest.approx(1740 - 260.30 - 117.10)


@pytest.mark.parametrize(
    ("case", "charge"),
    [
        ({}, 300 + (60_000 - 17_000) / 250 - 31.80),
        ({"home": 100_000, "partner": True}, 1400),
        (AT_HOME, 1.3 * 600),
    ],
)
def test_the_care_acts_low_limit_is_only_for_care_at_home_or_a_disregarded_home(case, charge):
    found = week({"policy.preset": "care-act-2014"}, income=300, savings=60_000, flat=True, **case)
    assert found.person == pytest.approx(charge)


def test_knowsleys_resident_keeps_a_savings_disregard():
    keys = {"policy.personal_expenses_allowance": 30.15, "policy.savings_disregard": 6.95}
    case = {"income": 234.80, "savings": 17_050.91}
    assert week(keys, **case, attendance_allowance="none").person == pytest.approx(209.70)
    assert week(keys, **case, flat=True).person == pytest.approx(216.65)


def test_there_is_none_for_a_resident_whom_pension_credit_brings_up_to_the_guarantee():
    assert week(income=200, attendance_allowance="none").person == pytest.approx(238 - 31.80)


@pytest.mark.parametrize(("share", "charge"), [(0, 152.20), (1, 114.30)])
def test_a_council_may_ignore_the_night_part_of_attendance_allowance(share, charge):
    found = week({"policy.night_allowance_disregard": share}, income=170, savings=5000, **AT_HOME)
    assert found.person == pytest.approx(charge)


def test_a_deferred_payment_leaves_savings_alone_and_144_pounds_of_income():
    keys = {"household.deferred_payment_take_up": 1}
    summary = assess(keys, income=300, savings=14_000, home=200_000, weeks=52).summary
    assert summary["final_savings"] == pytest.approx(14_000) and summary["final_home"] == 200_000
    assert summary["final_deferred_fees"] == pytest.approx(40 * (1400 - (300 + 114.60 - 144)))


def test_it_opens_when_other_capital_reaches_the_upper_limit_and_spares_the_lower():
    keys = {"household.deferred_payment_take_up": 1, "policy.home_disregard_weeks": 0}
    found = assess(
        keys, income=300, savings=30_000, home=200_000, weeks=40, attendance_allowance="none"
    ).summary
    before = np.ceil((30_000 - 23_250) / (1400 - 300 + 31.80))
    spent = before * (1400 - 300 + 31.80) + (40 - before) * (1400 - 300 + 144)
    assert (found["final_savings"], found["final_deferred_fees"]) == pytest.approx((14_250, spent - 15_750))


@pytest.mark.parametrize(
    ("case", "award"),
    [
        ({"partner_care": "care_home"}, 154.05),
        ({"partner": True}, (363.25 - 340) / 2),
        ({"partner_care": "at_home"}, (363.25 + 2 * 86.05 - 340) / 2),
        ({"partner_savings": 100_000}, 0),
        ({"partner_savings": 12_000}, (363.25 - 340 - 4) / 2),
        ({"partner_income": 100}, (363.25 - 270) / 2),
    ],
)
def test_pension_credit_for_one_of_a_couple(case, award):
    assert week(income=170, **AT_HOME, **case).pension_credit == pytest.approx(award)


def test_pension_credit_ignores_a_home_that_is_for_sale():
    found = bills(income=185, home=200_000, weeks=60)
    for_sale, sold = found[found.home_counts].iloc[0], found[found.home == 0].iloc[0]
    assert (for_sale.pension_credit, sold.pension_credit) == pytest.approx((139.05, 0))


@pytest.mark.parametrize(
    "policy",
    [{}, {"home_disregard_weeks": 52}, {"home_counts_in_care_home": False}, {"home_valuation": 0.01}],
)
def test_pension_credit_counts_a_residents_empty_home_whatever_the_council_does(policy):
    assert not assess(
        {"policy": policy}, income=200, savings=5000, home=2e5, weeks=12
    ).bills.pension_credit.any()


@pytest.mark.parametrize(
    ("policy", "case"),
    [
        ({"home_disregard_for_partner": False}, {"partner": True}),
        ({"home_counts_at_home": True}, AT_HOME),
    ],
)
def test_pension_credit_ignores_a_home_that_is_lived_in_whatever_the_council_does(policy, case):
    found = week({"policy": policy | {"home_disregard_weeks": 0}}, income=200, savings=5000, home=2e5, **case)
    assert found.home_counts and found.pension_credit == pytest.approx(238 + 86.05 - 200)


@pytest.mark.parametrize(
    ("case", "charge"),
    [
        ({}, 144.90),
        ({"partner": True}, 300 + 114.60 - (184.30 + 12.50 + 20) - 1.5 * 7.30),
        ({"partner_care": "at_home"}, 300 + 114.60 - (184.30 + 12.50 + 20) - 0.75 * 7.30),
    ],
)
def test_the_savings_disregard_applies_at_home_too(case, charge):
    assert week(income=300, savings=5000, setting="at_home", **case).person == pytest.approx(charge)


def test_a_debt_never_passes_the_home_that_secures_it():
    keys = {"household.deferred_payment_take_up": 1, "policy.deferred_payment_interest": 0.3}
    found = bills(keys, income=300, home=100_000, weeks=700)
    assert (found.deferred_fees - found.home).max() == pytest.approx(0, abs=4000)


def test_one_persons_totals_move_such_a_debt_to_the_council():
    keys = {"household.deferred_payment_take_up": 1, "economy.house_price_growth": -0.2}
    before, after = (assess(keys, income=300, savings=10_000, home=1e5, weeks=weeks) for weeks in (156, 157))
    lost, week = after.summary["written_off"], after.bills.iloc[-1]
    assert (
        lost == pytest.approx(before.summary["final_deferred_fees"] - 1e5 * 0.8**3, abs=3000)
        and lost > 10_000
    )
    more = {name: after.summary[name] - before.summary[name] for name in ("person_paid", "council_paid")}
    assert list(more.values()) == pytest.approx([week.person - lost, week.council + lost], abs=30)
    assert after.phases.council_paid.sum() == pytest.approx(after.summary["council_paid"])


def test_a_debt_that_falling_prices_leave_unsecured_falls_on_the_council():
    keys = {"household.deferred_payment_take_up": 1, "economy.house_price_growth": -0.1, "years": 12}
    keys |= {"population.people": 3000, "choice.rule": "none", "health.onset_scale": 3}
    result = run(keys | {"economy.home_volatility": 0.5, "output.panel": True})
    people, panel = result.people, result.panel
    assert people.estate.min() > -0.01 and (panel.savings + panel.home).min() > -0.01
    written_off = panel[panel.person_paid < 0]
    assert len(written_off) and (written_off.council_paid >= -written_off.person_paid).all()


def test_a_pension_passed_to_a_partner_is_that_partners_income():
    case = AT_HOME | {"income": 200, "private_pension": 100, "partner_care": "care_home"}
    found = week(**case)
    assert (found.pension, found.pension_credit) == pytest.approx((250, 238 + 86.05 - 250))


def test_the_plans_cap_keeps_its_link_to_earnings_at_another_amount_unless_all_amounts_are_frozen():
    plan = {"policy.preset": "england-2021-plan", "policy.lifetime_cap": 50_000}
    assert amounts(plan)["lifetime_cap"][2] == pytest.approx(50_000 * (1.02 * 1.015) ** 2)
    assert amounts(plan | {"policy.uprating": "frozen"})["lifetime_cap"][2] == 50_000


def test_the_restored_limits_are_those_of_2010_in_todays_prices_even_when_flat():
    found = week({"policy.preset": "limits-restored"}, flat=True)
    assert (found.lower_limit, found.upper_limit) == pytest.approx(
        np.array([14_250, 23_250]) * 142.22 / 90.33, abs=0.5
    )
