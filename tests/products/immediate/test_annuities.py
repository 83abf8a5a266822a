"""Annuities' values against closed forms and a sum over small steps."""

from dataclasses import replace

import numpy as np
import pytest

from calibration import InputError
from calibration.economy.settings import EconomySettings
from calibration.health.model import Care, HealthModel
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from products.contracts.assumptions import AGES, assumptions
from products.contracts.contract import Contract
from products.contracts.settings import Basis
from products.immediate.annuities import INCOME, MAINTENANCE, annuities, project, values
from products.immediate.settings import ImmediateSettings
from products.immediate.survival import annuity_basis, likely_nursing, underwriting

ENGLAND, YEARS = health_model(HealthSettings()), len(AGES) + 3
SETTINGS = ImmediateSettings(underwriting_scale=1.2, underwriting_slope=-0.03)
STEPS = 2000  # a year


def basis_of(health=ENGLAND, **departures):
    assumed = assumptions(Contract(), Basis(**departures), health, EconomySettings(), 2026, YEARS)
    return annuity_basis(assumed, health, SETTINGS)


BASIS, TABLE = basis_of(), ENGLAND.table(2026, YEARS)


def constant(death, recovery=0.0):
    rates = np.array([[0, 0.1, 0.05], [recovery, 0, death], [0, 0, 0]])
    return HealthModel(
        "constant",
        ("well", "home", "dead"),
        (Care.NONE, Care.CARE_HOME, Care.DEAD),
        lambda sex, age, year: np.broadcast_to(rates, (*age.shape, 3, 3)),
    )


def by_small_steps(row, interest=0.04):
    """`[step, leg]` of discounted payments, straight from the health model's table."""
    time = (np.arange((116 - row["age"]) * STEPS) + 0.5) / STEPS
    year, policy_year = time.astype(int), (time + row["held"]).astype(int)
    state = ENGLAND.states.index("care_home_nursing" if row["nursing"] else "care_home_residential")
    death = TABLE[row["entry"] + year, row["sex"], row["age"] + year, state, -1]
    death = death * 1.2 * np.exp(-0.03 * (min(max(row["purchase_age"], 75), 95) - 85))
    alive = np.exp(-(death.cumsum() - death / 2) / STEPS) * (1 + interest) ** -time

    def rate(policy_year):
        return (
            row["benefit"] * (1 + row["escalation"]) ** policy_year * (policy_year >= row["deferred_years"])
        )

    before = rate(np.arange(round(row["held"] * STEPS)) // STEPS).sum() / STEPS
    paid = before + (rate(policy_year).cumsum() - rate(policy_year) / 2) / STEPS
    legs = rate(policy_year), death * np.maximum(row["protected"] - paid, 0), 1.02 ** (row["entry"] + year)
    return alive[:, None] * np.transpose(legs) / STEPS


@pytest.fixture(scope="module")
def rows():
    draw, count = np.random.default_rng(1), 12
    age, held = draw.integers(66, 104, count), draw.integers(0, 40, count) / 8 * (np.arange(count) > 2)
    return annuities(
        BASIS,
        sex=draw.integers(0, 2, count),
        age=age,
        benefit=draw.uniform(5e3, 5e4, count),
        escalation=draw.choice([0, 0.03, 0.08], count),
        deferred_years=draw.choice([0, 0, 1, 3], count),
        protected=draw.choice([0, 3e4, 1.5e5], count),
        nursing=draw.integers(0, 2, count),
        held=held,
        purchase_age=age - held.astype(int),
        entry=draw.integers(0, 4, count) * (held == 0),
    )


def test_values_agree_with_a_sum_over_small_steps(rows):
    expected = [by_small_steps(row).sum(axis=0) for row in rows]
    np.testing.assert_allclose(values(rows, BASIS), expected, rtol=2e-6, atol=1e-6)


def test_cash_flows_and_reserves_by_group_agree_with_it_too(rows):
    group, weight = np.arange(len(rows)) % 2, np.arange(1.0, len(rows) + 1)
    cash, reserves = np.zeros((2, 2, YEARS, 3))
    for row, place, count in zip(rows, group, weight, strict=True):
        paid, worth = (by_small_steps(row, rate).reshape(-1, STEPS, 3).sum(axis=1) for rate in (0, 0.04))
        years = row["entry"] + np.arange(len(paid))
        cash[place, years] += count * paid
        reserves[place, years] += (
            count * worth[::-1].cumsum(axis=0)[::-1] * 1.04 ** np.arange(len(paid))[:, None]
        )
    paid = project(rows, replace(BASIS, force=0 * BASIS.force), group, weight).worth
    np.testing.assert_allclose(paid, cash, rtol=1e-5, atol=1e-3)
    np.testing.assert_allclose(project(rows, BASIS, group, weight).reserves, reserves, rtol=1e-5, atol=1e-3)


def test_one_death_rate_gives_the_closed_form():
    basis = basis_of(constant(0.5))
    rows = annuities(basis, sex=0, age=[65, 65], benefit=1000, escalation=0.05, deferred_years=[0, 2])
    decay = 0.5 * 1.2 * np.exp(0.3) + np.log(1.04)
    onward = 1.05 * np.exp(-decay)
    whole = 1000 * -np.expm1(-decay) / decay / (1 - onward)
    assert values(rows, basis)[:, INCOME] == pytest.approx([whole, whole * onward**2])


def test_with_no_deaths_and_no_interest_the_income_is_simply_added_up():
    basis = basis_of(mortality_scale=0.0, interest=0.0)
    rows = annuities(basis, sex=0, age=105, benefit=1000, protected=5000)
    assert values(rows, basis)[0, :2] == pytest.approx([10_000 + 1000 / (50 * 1.2 * np.exp(-0.3)), 0])


def test_reserves_are_held_for_those_who_survive_on_experience():
    basis, experience = basis_of(constant(0.5)), basis_of(constant(0.25))
    rows = annuities(basis, sex=1, age=85, benefit=1000)
    found = project(rows, basis, experience=experience)
    assert found.in_force[0, 3] == pytest.approx(np.exp(-3 * 0.25 * 1.2))
    assert found.reserves[0, 3, INCOME] == pytest.approx(found.in_force[0, 3] * 1000 / (0.6 + np.log(1.04)))


def test_an_unknown_stay_is_likelier_to_be_residential_the_longer_it_has_run():
    def chance(age, held):
        return likely_nursing(BASIS, np.array([1]), np.array([age]), np.array([85]), np.array([held]))[0]

    residential, nursing = TABLE[0, 1, 85, 0, 3:5]
    assert chance(85, 0.0) == pytest.approx(nursing / (residential + nursing))
    lived = np.exp(-1.2 * (TABLE[0, 1, 85, 3:5, -1] / 2 + TABLE[0, 1, 86:88, 3:5, -1].sum(axis=0)))
    assert chance(88, 2.5) == pytest.approx(nursing * lived[1] / (lived @ [residential, nursing]))
    terms = {"sex": 1, "age": 88, "purchase_age": 85, "held": 2.5, "benefit": 1}
    either, *known = values(annuities(BASIS, nursing=[np.nan, 0, 1], **terms), BASIS)[:, MAINTENANCE]
    assert either == pytest.approx(np.dot(known, [1 - chance(88, 2.5), chance(88, 2.5)]))


def test_the_adjustment_is_level_outside_the_fitted_ages():
    expected = 1.2 * np.exp([0.3, 0.3, 0, -0.3, -0.3])
    assert underwriting(SETTINGS, [60, 75, 85, 95, 100]) == pytest.approx(expected)


def test_a_model_in_which_residents_recover_is_refused():
    with pytest.raises(InputError, match="ends only in death"):
        basis_of(constant(0.5, recovery=0.1))


def test_a_basis_that_ends_too_soon_is_refused():
    with pytest.raises(ValueError, match="whole of every"):
        values(annuities(BASIS, sex=0, age=85, benefit=1), replace(BASIS, force=BASIS.force[:30]))
