"""Both sides of a reform, its scale and its range."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abm import compare, run, sweep
from abm.scenario.policy.presets import presets

QUICK = {"compare.range": False, "compare.cohort_people": 40}
LEVERS = {
    "preset": st.sampled_from(list(presets())),
    "council_fee_rise": st.sampled_from([-0.2, 0.6]),
    "market_fee_rise": st.just(0.1),
    "council_rate_take_up": st.just(0.5),
    "state_share": st.just(0.3),
    "take_up": st.just(0.7),
    "phase_in_years": st.just(3),
    "basic_rate": st.just(0.25),
    "inheritance_tax_rate": st.just(0.5),
    "premium_tax_relief": st.just(0.2),
    "insurance_disregard": st.just(1.0),
    "attendance_allowance_higher": st.just(150),
    "maximum_charge_in_care_home": st.just(700),
    "night_allowance_disregard": st.just(0.5),
}


@given(
    st.fixed_dictionaries({"personal_expenses_allowance": st.just(50)}, optional=LEVERS), st.integers(0, 99)
)
@settings(max_examples=15)
def test_the_ledger_closes_on_generated_reforms(reform, seed):
    keys = {
        "seed": seed,
        "years": 6,
        "population.people": 800,
        "choice.rule": "segment",
        "health.onset_scale": 3,
    }
    ledger = compare(QUICK | keys, reform, from_year=2027, threads=1).ledger
    by_year = ledger.groupby("year").gain
    assert ledger.party.nunique() == 7 and ledger.gain.abs().max() > 1e6
    assert (by_year.sum().abs() < 0.01).all()


def test_each_party_has_its_own_flows(study):
    years = slice(0, study.result.scenario.years)
    more = (study.after.years - study.before.years)[years]
    own_payments = more.person_paid + more.premiums - more.tax_relief + more.equity_receipts
    benefits, taxes = more.attendance_allowance + more.pension_credit, more.inheritance_tax + more.income_tax
    expected = {
        "councils": -more.council_paid,
        "nhs": -more.nhs_paid,
        "benefits": -benefits,
        "taxes": taxes - more.tax_relief,
        "households": benefits + more.claims - own_payments - taxes,
        "providers": more.council_paid + more.nhs_paid + more.person_paid,
        "insurers": more.premiums + more.equity_receipts - more.claims,
    }
    ledger, (reform,) = study.result.ledger.set_index("party"), study.result.summary["reforms"]
    prices = study.before.years.price_index[years].to_numpy()
    for party, gain in expected.items():
        assert ledger.gain[party].to_numpy() == pytest.approx(gain.to_numpy(), abs=1e-3), party
        assert ledger.real_gain[party].to_numpy() == pytest.approx(gain.to_numpy() / prices, abs=1e-3)
        assert reform["ledger"][party]["gain"] == pytest.approx((gain / prices)[:7].mean())
    councils = study.result.difference.query("measure == 'council_paid'").standard_error
    assert ledger.standard_error["councils"].tolist() == pytest.approx(councils.tolist())
    assert reform["council_cost"] == pytest.approx(-reform["ledger"]["councils"]["gain"])
    assert reform["ledger"]["councils"]["gain_standard_error"] == pytest.approx(
        reform["council_cost_standard_error"]
    )


def test_providers_gain_is_split_into_more_care_and_price(people_file, health_file):
    keys = people_file([{"age": 70, "savings": 900_000}]) | health_file(
        {50: {("healthy", "care_at_home"): 3}, 58: {}}
    )
    keys |= {"years": 1, "population.people": 2000, "care.regional_fee_power": 0, "care.at_home_spread": 0}
    result = compare(QUICK | keys, {"state_share": 1})
    people = result.difference.set_index("measure").loc["paid_care_at_home"]
    split, a_year = result.summary["reforms"][0]["providers_gain"], 370 * 365.25 / 7
    assert people.difference > 0 and split["more_care"]["gain"] == pytest.approx(people.difference * a_year)
    assert split["price"]["gain"] == pytest.approx(-0.3 * people.baseline * a_year)
    for right, expected in ((False, [0, 0]), (True, [0.1, -0.3])):
        reform = {"council_fee_rise": 0.1, "self_funders_at_council_rate": right}
        found = compare(QUICK | keys | {"care.free_care_response": 0}, reform).summary["reforms"][0]
        parts = [found["providers_gain"][name]["gain"] for name in ("council_rates", "self_funders")]
        assert parts == pytest.approx(np.array(expected) * people.baseline * a_year, abs=0.01)


def test_a_penny_on_income_tax_has_losers_and_says_what_it_leaves_out(people_file, health_file, cli):
    keys = people_file([{"state_pension": 22_570}]) | health_file({66: {("healthy", "dead"): 900}, 67: {}})
    keys |= {"years": 1, "population.people": 40, "compare.least_gain": 50}
    result = compare(QUICK | keys, {"basic_rate": 0.21})
    (reform,), gains = result.summary["reforms"], result.ledger.set_index("party").gain
    assert (gains["taxes"], gains["households"], reform["yearly_cost"]) == pytest.approx((1e5, -1e5, 0))
    assert (reform["mean_gain"], reform["losers"]) == pytest.approx((-100, 1), rel=0.01)
    out = cli("compare", "--change", "basic_rate=0.21", "--people", 300, "--years", 1, "--no-range").out
    assert "The main effect of this change is outside the model" in out.splitlines()[0]


def test_heirs_lose_from_more_inheritance_tax(people_file, health_file):
    keys = people_file([{"savings": 425_000}]) | health_file({65: {("healthy", "dead"): 1000}, 66: {}})
    keys |= {
        "years": 1,
        "population.people": 40,
        "household.widowed_share": 0,
        "household.taxable_estate_share": 1,
    }
    (reform,) = compare(QUICK | keys, {"inheritance_tax_rate": 0.5}).summary["reforms"]
    assert (reform["mean_gain"], reform["losers"], reform["winners_after_inheritance_tax"]) == (0, 0, 0)
    assert reform["losers_after_inheritance_tax"] == 1
    assert reform["mean_gain_after_inheritance_tax"] == pytest.approx(-10_000, rel=1e-3)


def test_the_cost_as_a_share_of_gdp_per_household_and_in_pence():
    (reform,) = compare(QUICK | {"years": 6, "population.people": 2000}, "nhs-style", from_year=2030).summary[
        "reforms"
    ]
    cash = np.array([year["difference"] for year in reform["cost_by_year"]])
    share = np.mean(cash / (3631.8e9 * np.array([1, 1.02 * 1.015])))
    assert reform["share_of_gdp"] == pytest.approx(share)
    assert reform["pence_on_basic_rate"] == pytest.approx(share * 3277 / 8.25)
    assert reform["cost_per_household"] == pytest.approx(reform["yearly_cost"] / 23_436_053)


def test_another_years_prices_move_real_money_and_nothing_else():
    keys, ratio = (
        QUICK | {"years": 3, "population.people": 2000, "compare.cohort_people": 2000},
        131.68 / 142.22,
    )
    usual, earlier = (compare(keys | more, "nhs-style") for more in ({}, {"output.price_year": 2023}))
    before, after = (each.summary["reforms"][0] for each in (usual, earlier))
    for name in ("yearly_cost", "council_cost", "present_value", "mean_gain", "cost_per_household"):
        assert after[name] == pytest.approx(ratio * before[name]), name
    for name in ("share_of_gdp", "pence_on_basic_rate", "winners", "more_with_paid_care"):
        assert after[name] == pytest.approx(before[name]), name
    assert earlier.ledger.gain.equals(usual.ledger.gain) and earlier.summary["price_year"] == 2023
    high = [each.lifetime.query("measure == 'own_cost_is_high'").value.tolist() for each in (usual, earlier)]
    assert high[0] == pytest.approx(high[1])


def test_the_quick_range_agrees_with_a_full_sensitivity_analysis():
    keys = {"years": 5, "population.people": 30_000, "compare.cohort_people": 40}
    (reform,) = compare(keys, "free-personal-care").summary["reforms"]
    full = sweep(keys, sensitivity=True, samples=45, reform="free-personal-care", workers=1).summary
    width = full["percentile_95"] - full["percentile_5"]
    assert reform["yearly_cost_low"] == pytest.approx(full["percentile_5"], abs=0.12 * width)
    assert reform["yearly_cost_high"] == pytest.approx(full["percentile_95"], abs=0.12 * width)
    assert width > 10 * reform["yearly_cost_standard_error"]
    assert reform["council_cost_low"] < reform["council_cost"] < reform["council_cost_high"]
    assert reform["council_cost_high"] > reform["yearly_cost_high"]


def test_frozen_limits_are_said_to_be_frozen(tmp_path):
    keys = QUICK | {"years": 2, "population.people": 300, "policy.capital_limit_uprating": "frozen"}
    assert "frozen in cash, as the baseline's are" in " ".join(compare(keys, "england-2021-plan").warnings)
    run(
        {name: keys[name] for name in keys if "compare" not in name} | {"choice.rule": "none"},
        out=tmp_path / "r",
    )
    assert "Capital limits are frozen in cash in the baseline" in (tmp_path / "r" / "report.html").read_text()
