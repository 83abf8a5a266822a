"""The invariants of docs/model.md, over generated scenarios."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from abm import CareModel, Scenario, compare, run
from abm.rules.loops import live_groups
from abm.scenario.policy.presets import presets
from abm.simulation.areas import ENGLAND
from abm.simulation.running import simulate
from abm.state.accounts import LEDGER, PUBLIC_ACCOUNTS
from abm.state.codes import DEAD
from abm.world.lives import Cohort, Lives
from abm.world.world import World
from calibration.sampling_error import standard_error

SAME_RISK = {
    "poorest_mortality_ratio": 1,
    "poorest_onset_ratio": 1,
    "no_partner_care_home_ratio": 1,
    "private_risk_spread": 0,
}
KEYS = {
    "policy.preset": st.sampled_from(list(presets())),
    "policy.insurance_disregard": st.sampled_from([0.5, 1.0]),
    "policy.premium_tax_relief": st.just(0.2),
    "policy.home_counts_at_home": st.just(True),
    "policy.home_disregard_weeks": st.sampled_from([0, 52]),
    "policy.maximum_charge_in_care_home": st.just(700),
    "policy.take_up": st.just(0.5),
    "household.deferred_payment_take_up": st.just(0.9),
    "household.sell_home": st.just("when_it_counts"),
    "household.selling_weeks": st.sampled_from([0, 80]),
    "household.saving_rate": st.just(0.1),
    "product.equity_release": st.just("loan"),
    "product.premiums_per_year": st.just(12),
    "product.last_premium_age": st.just(82),
    "economy.stochastic": st.just(True),
    "economy.home_volatility": st.just(0.2),
    "insurer.reprice": st.just(True),
    "population.new_cohorts": st.just(False),
    "health.onset_scale": st.just(3.0),
    "start_year": st.just(2030),
}
scenarios = st.fixed_dictionaries(
    {"seed": st.integers(0, 1000), "years": st.integers(3, 9), "population.people": st.integers(300, 900)},
    optional=KEYS,
).map(lambda keys: Scenario(choice={"rule": "segment"}, compare={"range": False}).changed(keys))


@given(scenarios)
def test_money_and_people_add_up(scenario):
    result = run(scenario)
    years, people, books = result.years, result.people, result.insurer
    assert np.allclose(years.care_cost, years.council_paid + years.nhs_paid + years.person_paid, rtol=1e-12)
    assert np.allclose(years.people[1:], (years.people + years.entrants - years.deaths)[:-1], rtol=1e-12)
    for own, booked in (("premiums", "premiums"), ("claims", "claims"), ("equity_paid", "equity_receipts")):
        assert people[own] @ people.weight == pytest.approx(books[booked].sum(), rel=1e-10)
    assert people.council_paid @ people.weight == pytest.approx(years.council_paid.sum(), rel=1e-10)
    left = (people.estate - people.estate_to_partner) @ people.weight
    assert left == pytest.approx((years.estates - years.inheritance_tax).sum(), rel=1e-10)
    assert people.estate.min() > -0.01
    assert people.reserve @ people.weight == pytest.approx(years.reserve.iloc[-1], rel=1e-10)
    assert np.allclose(result.segments.groupby("year").people.sum(), years.people)
    for _, method in books.groupby("method"):
        inflow = method.premiums + method.equity_receipts + method.investment_income
        assert np.allclose((inflow - method.claims - method.expenses).cumsum(), method.cash, atol=1)
        assert np.allclose(
            method.profit.cumsum(), method.cash + method.equity_assets - method.reserve, atol=1
        )


@given(scenarios)
@settings(max_examples=10)
def test_each_households_wealth_rolls_forward(scenario):
    model = CareModel(scenario.changed({"health.onset_scale": 4.0}))
    for _ in range(scenario.years - 1):
        model.step()
    people, year = model.retirees, scenario.years - 1
    firsts = np.flatnonzero(
        (np.diff(model.entrants["household_id"], prepend=-1) != 0) & (people["entry_year"] > 0)
    )
    household = np.unique(model.entrants["household_id"], return_inverse=True)[1]
    firsts = firsts[np.bincount(household, people["care"] != DEAD)[household[firsts]] > 0]

    def wealth():
        return np.bincount(household, people["weight"] * (people["savings"] + people["home"]))[
            household[firsts]
        ]

    # Each household is given books of its own.
    before, books, ledger = (
        wealth(),
        np.zeros(len(firsts), PUBLIC_ACCOUNTS),
        np.zeros((len(firsts), 4, 5), LEDGER),
    )
    spans = np.arange(len(firsts))[:, None] + np.arange(2)
    health, values = model.world.lives.intensities[year], model.world.values[year]
    live_groups(
        people,
        firsts.copy(),
        spans,
        model.world.params_by_band,
        year,
        health,
        values,
        ENGLAND.of_council,
        books[:, None],
        ledger[:, None],
    )
    insurer = {name: ledger[name].sum(axis=(1, 2)) for name in ("premiums", "claims", "equity_receipts")}
    gained = books["income_less_spending"] + books["home_gains"] + books["tax_relief"] + insurer["claims"]
    lost = books["person_paid"] + books["estates"] + insurer["premiums"] + insurer["equity_receipts"]
    assert books["person_paid"].any() and books["estates"].any()
    assert np.allclose(wealth(), before + gained - lost, rtol=1e-10, atol=1e-2)


@given(scenarios)
@settings(max_examples=4)
def test_a_reform_that_changes_nothing_differs_by_exactly_zero(scenario):
    result = compare(scenario, {"preset": scenario.policy.preset}, from_year=scenario.start_year + 1)
    assert not result.difference[["difference", "standard_error"]].to_numpy().any()
    assert not result.gains["mean_gain"].any()


@given(scenarios, st.sampled_from(["england-2021-plan", "scotland", "dilnot-2011"]))
@settings(max_examples=8)
def test_a_reform_changes_neither_earlier_years_nor_anyones_health(scenario, preset):
    scenario = scenario.changed({"output.panel": True})
    reform = {"from_year": scenario.start_year + 2, "preset": preset, "personal_expenses_allowance": 90}
    before, after = run(scenario), run(scenario.changed({"policy.reforms": [reform]}))
    pd.testing.assert_frame_equal(before.years[:2], after.years[:2], check_exact=True)
    assert before.years.council_paid[2] != after.years.council_paid[2]
    life = ["person_id", "year", "health", "died"]
    pd.testing.assert_frame_equal(before.panel[life], after.panel[life])


def assert_same(one, other):
    assert one.tables == other.tables
    for name in one.tables:
        pd.testing.assert_frame_equal(one[name], other[name], check_exact=True)


@given(scenarios)
@settings(max_examples=5)
def test_engines_and_threads_change_nothing(scenario):
    compiled = run(scenario, threads=1)
    assert_same(compiled, run(scenario, threads=3))
    assert_same(compiled, run(scenario.changed({"engine": "agents"})))


def test_engines_agree_under_the_utility_rule():
    scenario = Scenario(years=4, population={"people": 1500}, choice={"considers_later": 0.5})
    compiled = run(scenario, threads=2)
    assert compiled.years.policies.min() > 0
    assert_same(compiled, run(scenario.changed({"engine": "agents"}), threads=1))


@pytest.mark.parametrize("reprice", [False, True])
def test_threads_change_nothing_across_blocks(reprice):
    keys = {"choice": {"rule": "segment"}, "insurer": {"reprice": reprice}}
    scenario = Scenario(years=2, population={"people": 400_100}, **keys)
    result = run(scenario, threads=1)
    assert result.people.person_id.is_unique
    assert ((result.people.entry_year == 2026) & (result.people.entry_age >= 65)).sum() == 400_100
    assert_same(result, run(scenario, threads=2))


def same_risk_scenario(draws):
    """Everyone has the population's intensities, as the Kolmogorov equations and the insurer's prices assume.

    Hypothesis is not used: each run is large, and it would shrink a miss until it found one by chance.
    """
    ranges = {
        "health.onset_scale": (1, 2),
        "health.mortality_scale": (0.7, 1.1),
        "health.recovery_scale": (0.5, 3),
        "health.disability_trend": (-0.01, 0.01),
        "economy.inflation": (0, 0.03),
        "economy.interest": (0.03, 0.06),
    }
    keys = {"seed": int(draws.integers(1000)), "start_year": int(draws.integers(2026, 2041))}
    return Scenario(health=SAME_RISK).changed(keys | {name: draws.uniform(*ranges[name]) for name in ranges})


@pytest.mark.parametrize("case", range(4))
def test_state_occupancy_follows_the_kolmogorov_equations(case):
    scenario, sex = same_risk_scenario(np.random.default_rng(case)).changed({"choice.rule": "none"}), case % 2
    world, counts = World(scenario, Lives(scenario, Cohort(scenario.start_year, 60_000))), []

    def step(model):
        cohort = (model.entrants["age"] == 65) & (model.entrants["sex"] == sex)
        counts.append(np.bincount(model.retirees["state"][cohort], minlength=6))
        model.step()

    simulate(world, step=step)
    table, size = world.lives.health.table(scenario.start_year, 35), counts[0].sum()
    expected = counts[0] / size
    for year in range(35):
        expected = expected @ expm(table[year, sex, 65 + year])
        assert (abs(counts[year + 1] / size - expected) < 4 * np.sqrt(expected * (1 - expected) / size)).all()


def fair_profits(scenario, choice, product):
    scenario = scenario.changed(
        {f"product.{name}": value for name, value in product.items()}
        | {"insurer": {"loading": 0, "expense_rate": 0, "unisex": False}}
        | {"choice": {"lapse_rate": 0, "lapse_rate_after_income_fall": 0}}
        | {"economy.house_price_growth": (1 + scenario.economy.interest) * np.exp(-0.035) - 1}
    )
    world = World(scenario, Lives(scenario, Cohort(scenario.start_year, 120_000)))
    totals = simulate(world, choice_rule=lambda people: np.where(people.age <= 70, choice, "none"))
    discount = (1 + scenario.economy.interest) ** -np.arange(1.0, world.years + 1)
    # Only the end counts, when nothing is left to value: this checks prices against cash alone.
    profit = totals.accounts["cash"][-1].sum(axis=-1) * discount[-1]
    return (
        profit.sum(),
        standard_error(profit),
        discount @ totals.ledger["claims"].sum(axis=(1, 2, 3)),
        totals,
    )


@pytest.mark.parametrize(
    ("choice", "product"),
    [
        ("regular", {}),
        ("regular", {"premiums_per_year": 12, "last_premium_age": 80}),
        ("single", {}),
        ("equity_release", {}),
        ("equity_release", {"equity_release": "loan", "benefit_at_home": 1_000, "benefit_care_home": 2_500}),
    ],
)
def test_a_fair_price_makes_no_profit(choice, product):
    """Houses grow at interest less the deferment rate. Loans are small, as their price has no guarantee."""
    scenario = same_risk_scenario(np.random.default_rng(list(f"{choice}{product}".encode())))
    profit, error, claims, totals = fair_profits(scenario, choice, product)
    assert error < 0.02 * claims
    assert abs(profit) < 3.5 * error
    # The reserves are right too if no year shows a profit.
    yearly = totals.accounts["profit"].sum(axis=-1)[:35]
    assert (abs(yearly.sum(axis=1)) < 4.5 * standard_error(yearly)).all()
