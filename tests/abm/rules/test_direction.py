"""Each lever moves households' gain, and their use of paid care, the way that it should."""

from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from abm import Scenario
from abm.scenario.policy.rules import PolicyRules
from abm.simulation.running import simulate
from abm.simulation.tables import measures_by_group
from abm.world.lives import Lives
from abm.world.world import World

BASE = Scenario(years=8, population={"people": 4000}, health={"onset_scale": 3.0}, choice={"rule": "none"})
FIXED_CARE = {"care.free_care_response": 0, "care.cap_response": 0, "household.deferred_payment_take_up": 0.5}
CAP, SHARED = {"lifetime_cap": 30_000}, {"state_share": 0.5}
WITH_HOME = {"upper_capital_limit_with_home": 120_000}
RISING = ("frozen", "prices", "earnings")
# Values from the meanest to the most generous, and then any other rules that the lever needs.
LEVERS = {
    "amounts": (("as_announced", "uprated"), {"personal_expenses_allowance": 60}),
    "uprating": (RISING, {}),
    "capital_limit_uprating": (RISING, {}),
    "cap_uprating": (RISING[::-1], CAP),
    "lower_capital_limit": ((0, 14_250, 23_000), {}),
    "upper_capital_limit": ((15_000, 50_000, 500_000), {}),
    "lower_capital_limit_at_home": ((0, 14_250, 23_000), {}),
    "upper_capital_limit_at_home": ((15_000, 50_000, 500_000), {}),
    "lower_capital_limit_with_home": ((0, 14_250, 23_000), {}),
    "upper_capital_limit_with_home": ((15_000, 50_000, 500_000), {}),
    "home_limits_for_non_owners": ((False, True), WITH_HOME),
    "tariff_income": ((4, 1, 0), {}),
    "tariff_step": ((50, 250, 1000), {}),
    "personal_expenses_allowance": ((0, 31.8, 200), {}),
    "savings_disregard": ((0, 7.3, 50), {}),
    "minimum_income_guarantee": ((100, 240, 400), {}),
    "minimum_income_guarantee_couple": ((100, 180, 400), {}),
    "expenses_allowed_at_home": ((False, True), {}),
    "night_allowance_disregard": ((0, 0.5, 1), {}),
    "partner_pension_share": ((0, 0.5, 1), {}),
    "home_valuation": ((1, 0.5, 0), {}),
    "home_disregard_weeks": ((0, 12, 104), {}),
    "home_disregard_for_partner": ((False, True), {}),
    "home_counts_in_care_home": ((True, False), {}),
    "home_counts_at_home": ((True, False), {}),
    "deferred_payment_interest": ((0.2, 0.045, 0), {}),
    "lifetime_cap": (("none", 80_000, 20_000, 0), {}),
    "cap_counts": (("own", "all"), CAP),
    "daily_living_costs": ((500, 250, 0), CAP),
    "self_funders_at_council_rate": ((False, True), {}),
    "council_rate_take_up": ((0, 0.5, 1), {}),
    "council_fee_rise": ((0.5, 0, -0.3), {}),
    "market_fee_rise": ((0.5, 0, -0.2), {}),
    "state_share": ((0, 0.1, 0.5, 1), {}),
    "free_care_at_home": ((0, 0.1, 1), {}),
    "only_personal_care_is_free": ((True, False), {"free_care_at_home": 1}),
    "personal_care_payment": ((0, 20, 260), {}),
    "council_nursing_payment": ((0, 20, 260), {}),
    "nhs_nursing_payment": ((0, 260, 600), {}),
    "continuing_healthcare": ((False, True), {}),
    "maximum_charge_at_home": (("none", 450, 100, 0), {}),
    "maximum_charge_in_care_home": (("none", 1200, 1000, 500), {}),
    "take_up": ((0, 0.5, 1), SHARED),
    "phase_in_years": ((10, 3, 0), SHARED),
    "attendance_allowance_lower": ((0, 76.7, 110), {}),
    "attendance_allowance_higher": ((0, 114.6, 200), {}),
    "attendance_allowance_weeks": ((0, 4, 500), {}),
    "pension_credit_single": ((100, 238, 350), {}),
    "pension_credit_couple": ((200, 363, 600), {}),
    "severe_disability_addition": ((0, 86, 200), {}),
    "pension_credit_capital": ((0, 10_000, 90_000), {}),
    "pension_credit_capital_step": ((50, 500, 5000), {}),
    "tax_bands_frozen_until": ((2040, 2031, 2027), {}),
    "income_tax_allowance": ((0, 12_570, 20_000), {}),
    "higher_rate_threshold": ((20_000, 50_270, 90_000), {}),
    "basic_rate": ((0.35, 0.2, 0), {}),
    "higher_rate": ((0.7, 0.4, 0.2), {"higher_rate_threshold": 25_000}),
    "inheritance_tax_rate": ((0.8, 0.4, 0), {}),
    "nil_rate_band": ((0, 325_000, 900_000), {}),
    "residence_band": ((0, 175_000, 900_000), {}),
    "residence_band_taper": ((200_000, 2e6), {}),
    "insurance_disregard": ((0, 0.5, 1), {}),
    "premium_tax_relief": ((0, 0.2, 0.5), {}),
}
WITH_COVER = ("insurance_disregard", "premium_tax_relief")
NO_DIRECTION = {
    "preset",
    "default_enrolment",
    "opt_out_share",
    "deferred_payments",
    "deferred_payment_income",
}
INCOMES = [name for name in LEVERS if name.startswith(("attendance", "pension_credit", "severe", "tax_b"))]
INCOMES += ["income_tax_allowance", "higher_rate_threshold", "basic_rate", "higher_rate"]
INCOMES += ["partner_pension_share"]


@cache
def lives():
    return Lives(BASE)


def at_each_value(lever, measure, keys=()):
    """`[value, year]`, with the lever set from the second year."""
    values, others = LEVERS[lever]
    cover = (lambda people: "regular") if lever in WITH_COVER else None
    found = []
    for value in values:
        reform = {"policy.reforms": [{"from_year": 2027, **others, lever: value}]}
        totals = simulate(World(BASE.changed(dict(keys) | reform), lives()), choice_rule=cover, threads=1)
        found.append(measures_by_group(totals)[measure].sum(axis=1))
    return np.array(found)


def test_every_lever_is_tried_or_is_said_to_have_no_direction():
    assert set(LEVERS) | NO_DIRECTION == set(PolicyRules.model_fields)


@pytest.mark.parametrize("lever", LEVERS)
def test_more_generosity_never_lowers_households_gain_when_their_care_is_fixed(lever):
    gains = np.diff(at_each_value(lever, "household_net_receipts", FIXED_CARE).cumsum(axis=1), axis=0)
    assert gains.min() > -1 and gains.max() > 1e5


@given(st.sampled_from(sorted(LEVERS)), st.sampled_from(sorted(LEVERS)), st.integers(0, 3))
@settings(max_examples=40)
def test_nor_does_it_beside_another_lever(lever, other, place):
    values, needs = LEVERS[other]
    keys = {f"policy.{name}": value for name, value in (needs | {other: values[place % len(values)]}).items()}
    assume(not ("capital_limit" in lever and "capital_limit" in other))  # they could cross
    gains = np.diff(at_each_value(lever, "household_net_receipts", FIXED_CARE | keys).cumsum(axis=1), axis=0)
    assert gains.min() > -1


def test_interest_free_loans_cost_councils_the_interest_on_what_is_owed():
    """In one year little else changes. A debt is about the mean of its year's ends."""
    keys = {"household.deferred_payment_take_up": 1, "policy.upper_capital_limit": 14_250, "years": 2}
    keys |= {"population.people": 20_000}
    usual, free = (
        measures_by_group(simulate(World(BASE.changed(keys | {"policy.reforms": reforms})), threads=1))
        for reforms in ([], [{"from_year": 2027, "deferred_payment_interest": 0}])
    )
    more = {name: (free[name] - usual[name])[1].sum() for name in ("council_paid", "household_net_receipts")}
    interest = 0.045 * free["deferred_debt"].sum(axis=1).mean()
    assert list(more.values()) == pytest.approx([interest, interest], rel=0.1)


@pytest.mark.parametrize("lever", INCOMES)
def test_taking_income_away_never_raises_the_use_of_paid_care(lever):
    assert np.diff(at_each_value(lever, "paid_care_at_home"), axis=0).min() >= 0
