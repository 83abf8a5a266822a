import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abm import CareModel, Scenario, assess, run
from abm.rules.household.estate import inheritance_tax
from abm.studies.shared.case import Case, case_params
from abm.world.fees import scenario_fees
from calibration import InputError
from calibration.population.records import REGIONS
from calibration.units import WEEKS_A_YEAR


def week_by_week(weeks, income, savings, home, fee, rate, partner, lower, upper, cap, counts):
    """The flat rule with no skipping, written apart from the model."""
    person = council = meter = 0.0
    for week in range(1, weeks + 1):
        capital = round(savings + (0.9 * home if week > 12 and not partner else 0), 2)
        capped = cap is not None and meter >= cap
        owed = min(rate, 200) if capped else rate
        if capital > upper:
            charge, paid = owed, owed + fee - rate
        else:
            charge = paid = min(max(income + max(math.ceil((capital - lower) / 250), 0) - 31.8, 0), owed)
            if income - 31.8 > paid and (week > 12 or partner or not home):
                fee = rate
        meter += max((min(paid, rate) if counts == "own" else rate) - 200, 0)
        person, council, savings = person + paid, council + rate - charge, savings + income - 31.8 - paid
    return person, council


@given(
    st.integers(1, 500), st.integers(40, 1600), st.integers(0, 200_000), st.sampled_from([0, 30_000,
    200_000]),
    st.integers(0, 500), st.booleans(), st.sampled_from([(14_250, 23_250), (20_000, 100_000), (50_000,
    50_000)]),
    st.sampled_from([None, 20_000, 86_000]), st.sampled_from(["own", "all"]),
)  # fmt: skip
@settings(max_examples=150)
def test_skipping_weeks_equals_assessing_each(
    weeks, income, savings, home, gap, partner, limits, cap, counts
):
    policy = {
        "lower_capital_limit": limits[0],
        "upper_capital_limit": limits[1],
        "lifetime_cap": cap,
        "cap_counts": counts,
    }
    case = {"weeks": weeks, "income": income, "savings": savings, "home": home, "partner": partner}
    found = assess(Scenario(policy=policy), **case, fee=950 + gap, council_rate=950, flat=True).summary
    expected = week_by_week(weeks, income, savings, home, 950 + gap, 950, partner, *limits, cap, counts)
    assert (found["person_paid"], found["council_paid"]) == pytest.approx(expected, abs=0.01)


def test_the_worked_cases_match(shared):
    cases = pd.read_csv(shared / "cases" / "spend-down.csv")
    assert len(cases) == 9
    for _, case in cases.iterrows():
        policy = case[["lower_capital_limit", "upper_capital_limit", "lifetime_cap", "cap_counts"]].dropna()
        person = case[["weeks", "income", "savings", "home", "fee", "council_rate", "partner"]]
        found = assess(Scenario(policy=policy.to_dict()), flat=True, **person).summary
        for name in ("person_paid", "council_paid", "first_supported_week"):
            assert found[name] == pytest.approx(case[name], abs=0.05), case["case"]


def test_a_person_in_a_simulation_is_charged_as_by_assess():
    care = {
        "regional_fee_power": 0,
        "nursing_share": 0,
        "continuing_healthcare_share": 0,
        "attendance_allowance_take_up": 1,
    }
    household = {"deferred_payment_take_up": 0, "qualifying_relative_share": 0}
    scenario = Scenario(
        years=3, population={"people": 20_000}, care=care, household=household, choice={"rule": "none"}
    )
    model = CareModel(scenario)
    people = model.retirees
    # Single residents are put back to their first day, which is where `assess` starts.
    rows = np.flatnonzero((people["care"] == 2) & ~people["partnered"] & (people["age"] >= 65))
    for name, value in {
        "weeks_funded": 0,
        "weeks_unprotected": 0,
        "weeks_to_sale": np.inf,
        "home_sold_for": 0,
    }.items():
        people[name][rows] = value
    people["savings"][rows], people["home"][rows] = (
        model.entrants["savings"][rows],
        model.entrants["home"][rows],
    )
    start = people[rows]
    while model.running:
        model.step()
    stayed = np.flatnonzero(people["care"][rows] == 2)[:40]
    supported = 0
    for before, after in zip(start[stayed], people[rows][stayed], strict=True):
        gross = before["state_pension"] + before["private_pension"]
        net = (gross - 0.2 * max(gross - 12_570, 0) - 0.2 * max(gross - 50_270, 0)) / WEEKS_A_YEAR
        case = {"income": net, "private_pension": net * (before["private_pension"] / gross), "weeks": 157}
        bills = assess(scenario, **case, savings=before["savings"], home=before["home"]).bills
        bills = bills[bills.from_week < 3 * WEEKS_A_YEAR - 1e-6]
        assert bills.person @ bills.weeks == pytest.approx(after["person_paid"], abs=0.01)
        assert bills.council @ bills.weeks == pytest.approx(after["council_paid"], abs=0.01)
        supported += after["council_paid"] > 0
    assert 5 < supported < len(stayed) == 40


def first_week(policy=None, **case):
    return assess(Scenario(policy=policy or {}), **case).summary["first_week"]


def test_attendance_allowance_stops_after_four_funded_weeks_and_resumes_for_a_self_funder():
    bills = assess(income=280, savings=5_000, home=200_000, weeks=20).bills
    assert bills.weeks[bills.attendance_allowance == 0].sum() == 8
    assert bills.attendance_allowance.iloc[[0, -1]].tolist() == [114.6, 114.6]


def test_a_client_who_saves_past_the_limit_keeps_the_councils_rate():
    policy = {"upper_capital_limit": 100_000, "lifetime_cap": 20_000}
    case = {"income": 400, "savings": 130_000, "fee": 1_300, "council_rate": 950, "weeks": 260, "flat": True}
    bills = assess(Scenario(policy=policy), **case).bills
    since = bills[(~bills.above_limit).cummax()]
    assert bills.person[bills.capped].iloc[0] == 200 + 1_300 - 950
    assert since.above_limit.iloc[-1] and (since.person == 200).all()


def test_pension_credit_puts_a_floor_under_income():
    bills = assess(income=100, savings=11_000, weeks=10).bills
    assert bills.pension_credit.iloc[[0, -1]].tolist() == pytest.approx([238 + 86.05 - 102, 238 - 102])


def test_half_a_private_pension_goes_to_a_partner():
    assert first_week(income=240, private_pension=100, partner=True, flat=True)["person"] == pytest.approx(
        190 - 31.8
    )


@pytest.mark.parametrize("disregard", [0, 0.5, 1])
def test_insurance_displaces_council_support_unless_disregarded(disregard):
    uninsured, insured = (
        first_week({"insurance_disregard": disregard}, income=300, cover=cover, flat=True) for cover in (0, 1)
    )
    assert uninsured["council"] - insured["council"] == pytest.approx((1 - disregard) * 25_000 / 52)


def test_the_nhs_pays_towards_nursing_whatever_the_means():
    week = first_week(savings=500_000, setting="nursing_home")
    assert (week["nhs"], week["person"]) == pytest.approx((267.68, 1740 - 267.68))


@pytest.mark.parametrize(
    ("policy", "person", "council"),
    [
        ({}, 390, 0),
        ({"preset": "wales"}, 100, 200),
        ({"free_care_at_home": 0.5}, 195, 150),
        ({"self_funders_at_council_rate": True}, 300, 0),
    ],
)
def test_levers_for_a_self_funder_at_home(policy, person, council):
    week = first_week(policy, savings=90_000, council_rate=300, setting="at_home")
    assert (week["person"], week["council"]) == pytest.approx((person, council))


def test_a_home_sells_for_its_net_proceeds_after_the_wait():
    still = {"inflation": 0, "house_price_growth": 0, "savings_interest": 0}
    scenario = Scenario(economy=still, household={"sell_home": "when_it_counts"})
    result = assess(scenario, income=300, savings=200_000, home=100_000, weeks=39)
    assert result.summary["home_sold_week"] == 12 + 26 + 1
    assert result.summary["final_savings"] == pytest.approx(297_000 - 39 * (1400 + 31.8 - 300 - 114.6))


@pytest.mark.parametrize(
    ("estate", "home", "bands", "tax"),
    [(500e3, 0, 1, 70e3), (500e3, 200e3, 1, 0), (1.1e6, 400e3, 2, 40e3), (2.2e6, 1e6, 1, 720e3)],
)
def test_inheritance_tax(estate, home, bands, tax):
    assert inheritance_tax(
        estate,
        float(home),
        float(bands),
        case_params(Scenario(household={"taxable_estate_share": 1}), Case())[0],
    ) == pytest.approx(tax)


def test_regional_fees_come_from_a_file(tmp_path):
    file = tmp_path / "fees.csv"
    file.write_text("Region;Residential market fee\nlondon;2.500,00\n")
    base = Scenario(years=1, population={"people": 5000}, choice={"rule": "none"})
    before, after = (
        run(each).people.groupby("region", observed=True).care_cost.sum()
        for each in (base, base.changed({"care.regional_fees": str(file)}))
    )
    assert (after > before).tolist() == [region == "London" for region in before.index]


def run_on_fees(tmp_path, title):
    (file := tmp_path / "fees.csv").write_text(f"{title}\nregion,residential_market_fee\nLondon,2000\n")
    return run({"years": 1, "population.people": 40, "choice.rule": "none", "care.regional_fees": file})


@pytest.mark.parametrize(
    "title", ["Monthly fees", "Annual care home fees, 2026", "Fees by region, per month"]
)
def test_a_file_of_fees_in_another_unit_is_refused(tmp_path, title):
    with pytest.raises(InputError, match="says that figures are per"):
        run_on_fees(tmp_path, title)


@pytest.mark.parametrize(
    ("title", "factor", "warning"),
    [
        ("Annual fee survey 2026", 1, "may mean that figures are per year"),
        ("Annual care fees report", 1, "may mean that figures are per year"),
        ("Weekly fees, from the annual fee survey", 1, ""),
        ("Weekly fees; home care is £25 per hour", 1, ""),
        ("Fees of 2024 in 2026-27 prices", 1, ""),
        ("Fees, 2021-22", 1, "mentions 2021-22"),
        ("Fees in 2001 prices", 1, "mentions 2001 prices"),
        ("Fees in 2025-26 prices", 142.22 / 139.41, "raised by 2.0% to 2026-27 prices, by consumer prices"),
    ],
)
def test_a_file_of_fees_with_an_ordinary_title_is_read(tmp_path, title, factor, warning):
    result = run_on_fees(tmp_path, title)
    warned = " ".join(each for each in result.warnings if "fees.csv" in each)
    assert warning in warned and bool(warned) == bool(warning)
    fees, _ = scenario_fees(result.scenario)
    assert fees["residential_market_fee"][REGIONS.index("London")] == pytest.approx(2000 * factor)
