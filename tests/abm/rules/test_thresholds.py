"""The means test and Pension Credit exactly at their thresholds, and a penny past them."""

import pytest

from abm import Scenario, assess


def first_week(policy=None, **case):
    return assess(Scenario(policy=policy or {}), weeks=1, **case).summary["first_week"]


@pytest.mark.parametrize(
    ("savings", "tariff", "above"),
    [
        (14_250, 0, False),
        (14_250.01, 1, False),
        (14_500, 1, False),
        (23_250, 36, False),
        (23_250.01, 0, True),
    ],
)
def test_the_tariff_counts_each_part_of_250_between_the_limits(savings, tariff, above):
    week = first_week(savings=savings)
    assert (week["tariff"], week["above_limit"]) == (tariff, above)


@pytest.mark.parametrize(("savings", "above"), [(1400, False), (1400.01, True)])
def test_nobody_funds_a_week_that_costs_more_than_they_have(savings, above):
    assert (
        first_week({"lower_capital_limit": 0, "upper_capital_limit": 0}, savings=savings)["above_limit"]
        == above
    )


@pytest.mark.parametrize(
    ("most", "paid", "council"), [(1500, 1400, 0), (1399, 1399, 0), (1200, 1200, 0), (800, 800, 195)]
)
def test_a_self_funding_resident_pays_the_maximum_charge(most, paid, council):
    week = first_week({"maximum_charge_in_care_home": most}, savings=90_000)
    assert (week["person"], week["council"]) == (paid, council)


@pytest.mark.parametrize(("rate", "paid", "council"), [(70, 91, 0), (90, 90, 0), (370, 100, 270)])
def test_in_wales_nobody_at_home_pays_more_than_the_maximum_or_than_the_council_would(rate, paid, council):
    week = first_week({"preset": "wales"}, savings=90_000, setting="at_home", council_rate=rate)
    assert (week["person"], week["council"]) == pytest.approx((paid, council))


@pytest.mark.parametrize(
    ("payment", "keys", "case", "taken"),
    [
        (114.59, {}, {"savings": 90_000}, False),
        (114.61, {}, {"savings": 90_000}, True),
        (20, {}, {"savings": 90_000, "attendance_allowance": "none"}, True),
        (20, {"attendance_allowance_weeks": 500}, {"savings": 90_000}, True),
        (20, {}, {"income": 1100}, False),
        (20, {}, {"income": 300}, True),
    ],
)
def test_a_resident_turns_down_help_worth_less_than_the_allowance_it_would_stop(payment, keys, case, taken):
    week = first_week({"personal_care_payment": payment} | keys, **case)
    assert (week["council"] >= payment) == taken and (week["council"] > 0) == taken
    assert week["person"] + week["council"] == pytest.approx(1400 if "savings" in case else 995)


@pytest.mark.parametrize(("allowance", "paid", "council"), [("none", 900, 95), ("higher", 995, 0)])
def test_a_maximum_just_below_the_councils_rate_is_taken_only_by_those_with_no_allowance(
    allowance, paid, council
):
    week = first_week({"maximum_charge_in_care_home": 900}, savings=90_000, attendance_allowance=allowance)
    assert (week["person"], week["council"]) == pytest.approx((paid, council))


@pytest.mark.parametrize(
    ("changes", "offered"),
    [
        ({"personal_care_payment": 100}, 100),
        ({"council_nursing_payment": 60}, 60),
        ({"maximum_charge_in_care_home": 900}, 95),
        ({"state_share": 0.1, "daily_living_costs": 295}, 70),
        ({"personal_care_payment": 120}, None),
        ({"personal_care_payment": 100, "attendance_allowance_weeks": 500}, None),
        ({"lifetime_cap": 86_000}, None),
    ],
)
def test_help_that_residents_would_turn_down_is_warned_of(changes, offered):
    said = [each.split(" a week")[0] for each in assess(changes=changes).warnings if "turn it down" in each]
    assert said == [f"Help of about £{offered}"] * bool(offered)


@pytest.mark.parametrize("lever", [{"personal_care_payment": 50}, {"state_share": 0.1}])
def test_turning_help_down_does_not_take_a_resident_past_the_maximum_charge(lever):
    assert first_week({"maximum_charge_in_care_home": 1000} | lever, savings=90_000)[
        "person"
    ] == pytest.approx(1000)


def test_flat_payments_never_exceed_the_councils_rate():
    policy = {"nhs_nursing_payment": 300, "personal_care_payment": 900}
    for rate, nhs, council in ((200, 200, 0), (1000, 300, 700)):
        week = first_week(policy, setting="nursing_home", savings=90_000, council_rate=rate, fee=1500)
        assert (week["nhs"], week["council"], week["person"]) == (nhs, council, 1500 - rate)


@pytest.mark.parametrize(
    ("case", "credit"),
    [
        ({"savings": 10_000}, 238 + 86.05 - 150),
        ({"savings": 10_000.01}, 238 + 86.05 - 151),
        ({"savings": 97_000}, 0.05),
        ({"savings": 97_000.01}, 0),
        ({"savings": 5_000, "partner": True}, 363.25 / 2 - 150),
        ({"savings": 5_250.01, "partner": True}, 363.25 / 2 - 151),
    ],
)
def test_pension_credit_falls_by_a_pound_for_each_part_of_500(case, credit):
    assert first_week(income=150, setting="at_home", **case)["pension_credit"] == pytest.approx(credit)


def test_pension_credit_starts_in_the_week_that_capital_falls_far_enough():
    # The shortfall is £24.05, so there is an award from £22,000 down. Savings fall by £1,000 a week.
    no_help = Scenario(policy={"lower_capital_limit": 0, "upper_capital_limit": 0})
    awards = assess(no_help, income=300, savings=39_900, fee=1382.8, weeks=20).bills.query(
        "pension_credit > 0"
    )
    assert awards.iloc[0][["from_week", "capital", "pension_credit"]].tolist() == pytest.approx(
        [18, 21_900, 0.05]
    )


@pytest.mark.parametrize("income", [200, 500, 2000])
def test_an_income_after_tax_is_grossed_up_and_taxed_back_to_itself(income):
    assert first_week(income=income)["pension"] == pytest.approx(income)
