"""Who takes paid care at home, against the manual's formula. Tolerances are four binomial standard errors."""

import numpy as np
import pytest

from abm import Scenario, run

PEOPLE, PRICE, WEEKS = 20_000, 1.3 * 370, 365.25 / 7
KEYS = {f"economy.{name}": 0 for name in ("inflation", "earnings_growth", "fee_growth")} | {
    "years": 2,
    "population.people": PEOPLE,
    "choice.rule": "none",
    "care.regional_fee_power": 0,
    "care.at_home_spread": 0,
    "care.attendance_allowance_take_up": 0,
    "care.paid_care_share": 0.2,
    "care.free_care_response": 0.6,
    "care.cap_response": 0.4,
    "care.other_family_share": 0.25,
}
RICH, POOR = {"savings": 900_000}, {"state_pension": 240 * WEEKS}  # just too little to be taxed
GUARANTEE = {"policy.minimum_income_guarantee": 102.7}  # with £45 of costs and £7.30, it leaves £85 to charge


def about(chance, among=PEOPLE):
    return pytest.approx(chance, abs=4 * (chance * (1 - chance) / among) ** 0.5 + 1e-9)


@pytest.fixture(scope="module")
def lived(people_file, health_file):
    """Everyone of 70 comes to need care at home. Reforms start in the second year, when they are counted."""
    health = health_file({70: {("healthy", "care_at_home"): 30}, 71: {}})

    def live(person, reform=(), keys=(), partner=False, **options):
        rows = [{"household_id": 1, "age": 70, "weight": PEOPLE} | person]
        rows += [rows[0] | {"age": 65, "sex": "male"}] * partner
        reforms = {"policy.reforms": [{"from_year": 2027, **reform}] if reform else []}
        return run(Scenario().changed(KEYS | people_file(rows) | health | reforms | dict(keys)), **options)

    return live


def paid_share(result):
    year = result.years.iloc[1]
    return year.paid_care_at_home / year.care_at_home


@pytest.mark.parametrize(
    ("person", "reform", "own_part"),
    [
        (RICH, {}, 1),
        (RICH, {"free_care_at_home": 1}, 0),
        (RICH, {"free_care_at_home": 0.5}, 0.5),
        (RICH, {"free_care_at_home": 0.5, "only_personal_care_is_free": True}, 1 - 0.5 * 0.9),
        (RICH, {"self_funders_at_council_rate": True}, 1 / 1.3),
        (RICH, {"maximum_charge_at_home": 100}, 100 / PRICE),
        (RICH, {"lifetime_cap": 0}, 0.3 / 1.3),
        (POOR, {}, 85 / PRICE),
        (POOR | RICH, {"lower_capital_limit": 2e6, "upper_capital_limit": 2e6}, 85 / PRICE),
    ],
)
def test_every_lever_draws_out_care_by_the_part_of_the_price_that_it_takes_away(
    lived, person, reform, own_part
):
    assert paid_share(lived(person, reform, GUARANTEE)) == about(0.2 + 0.6 * (1 - own_part))


@pytest.mark.parametrize("cap", [1, 40_000, 1e7])
def test_a_cap_draws_out_care_by_the_part_of_a_spell_that_it_would_cover(lived, cap):
    result = lived(RICH, {"lifetime_cap": cap}, {"care.expected_years_at_home": 2})
    assert paid_share(result) == about(0.2 + 0.4 / 1.3 * np.exp(-cap / (370 * WEEKS) / 2))


@pytest.mark.parametrize(
    ("person", "reform", "own_part"),
    [
        (RICH, {"attendance_allowance_higher": 0}, 1 + 114.60 / PRICE),
        (RICH, {"attendance_allowance_higher": 214.60}, 1 - 100 / PRICE),
        # The means test takes all of the allowance, and of the Pension Credit that comes with it.
        (POOR, {}, (85 + 114.60 + 84.05) / PRICE),
        (POOR, {"attendance_allowance_higher": 0}, (85 + 114.60 + 84.05) / PRICE),
        (POOR | RICH, {"income_tax_allowance": 0}, 1 + 48 / PRICE),
    ],
)
def test_income_that_a_reform_takes_away_counts_as_part_of_the_price(lived, person, reform, own_part):
    keys = GUARANTEE | {"care.attendance_allowance_take_up": 1, "care.higher_rate_at_home": 1}
    assert paid_share(lived(person, reform, keys)) == about(0.2 + 0.6 * (1 - own_part))


def test_an_insurance_benefit_lowers_the_own_part_too(lived):
    keys = {"product.benefit_at_home": 0.25 * PRICE * WEEKS}
    assert paid_share(lived(RICH, keys=keys, choice_rule=lambda people: "single")) == about(0.2 + 0.6 * 0.25)


def test_the_rest_have_a_partner_other_family_or_nobody(lived):
    year = lived(RICH, {"free_care_at_home": 0.5}, {"care.partner_care_share": 0.4}, partner=True).years.iloc[
        1
    ]
    neither = 0.6 * (1 - 0.2 - 0.3)
    expected = {
        "family_care": 0.4 * (1 - 0.3),
        "other_family_care": 0.25 * neither,
        "unmet_need": 0.75 * neither,
    }
    assert {name: year[name] / year.care_at_home for name in expected} == {
        name: about(share, PEOPLE / 2) for name, share in expected.items()
    }


def test_those_who_take_paid_care_at_one_price_take_it_at_any_lower_one(lived):
    years = [lived(RICH, keys={"policy.free_care_at_home": free}).people.years_paid for free in (0, 0.4, 1)]
    assert (np.diff(years, axis=0) >= 0).all() and (np.diff(years, axis=0) > 0).any(axis=1).all()


def test_with_no_response_no_reform_draws_out_care(lived):
    keys = {"care.free_care_response": 0, "care.cap_response": 0}
    reform = {"free_care_at_home": 0.5, "lifetime_cap": 1000}
    assert paid_share(lived(RICH, reform, keys)) == paid_share(lived(RICH, {}, keys))
