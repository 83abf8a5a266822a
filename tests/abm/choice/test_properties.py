"""What should emerge from the saving model on England's rules, with nothing in it to force them."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

from abm import Scenario, quote
from abm.choice.utility.consumers import BY_EQUITY, BY_SINGLE
from abm.choice.utility.direct import own_cohort, own_plans, worths
from abm.choice.utility.problem import SAVED
from abm.choice.utility.solver import solve
from abm.studies.shared.demand import Demand
from abm.studies.shared.profits import Profits
from abm.studies.shared.segments import by_segment

LOADINGS = (0, 0.2, 0.5, 0.75, 1, 1.5, 2, 3, 10)


@pytest.fixture(scope="module")
def singles(england):
    """The single people of a large sample, as if all were 65, with what they choose at some loading."""

    @cache
    def under(loading=0.2, **keys):
        found = england(payments=not keys, **keys)
        alone = ~found.people["partnered"]
        people = found.offer.retirees.copy()
        people["age"] = 65
        prices = found.offer.prices * (1 + loading) / 1.2
        offer = found.offer._replace(
            retirees=people, rows=found.offer.rows[alone], partners=found.offer.partners[alone], prices=prices
        )
        consumers = found.rule.consumers(offer)
        return offer, consumers, found.rule.best(consumers, found.params), found.segments[alone]

    return under


def options(**person):
    return quote(**person).options.set_index(["method", "cover"])


def test_1_a_single_premium_is_worth_at_least_minus_its_price(england, singles):
    found, people = england(payments=True), singles()[1]
    for person in people[people["savings"] > 2 * people["prices"][:, BY_SINGLE]][::12, None].copy():
        person["affordable"] = 0b111_000
        single = worths(found.rule.outlook(found.params), 0, person, found.rule.terms(found.params))[4:7]
        assert (single >= -person["prices"][0, BY_SINGLE] * found.rule.covers).all()


def test_2_the_risk_neutral_with_no_state_help_pay_the_fair_price():
    rates = ("inflation", "earnings_growth", "fee_growth")
    free = ("loading", "expense_rate", "initial_expense", "yearly_expense", "claims_expense")
    keys = {f"economy.{name}": 0 for name in rates} | {f"insurer.{name}": 0 for name in free}
    keys |= {"economy.interest": 0.02, "economy.savings_interest": 0.02, "choice.discount_factor": 1 / 1.02}
    keys |= {"insurer.unisex": False, "health.private_risk_spread": 0, "policy.inheritance_tax_rate": 0}
    keys |= {"choice.counts_on_state_support": False, "choice.covers": (1,)}
    found = quote(Scenario().changed(keys), income=2900, savings=1e6, risk_aversion=0).options
    assert abs(found.worth[:2]).max() < 0.01 * found.price[1]


def test_3_few_pay_with_their_home(england, singles):
    found, (_, people, chosen, _) = england(payments=True), singles()
    rich = people[(people["savings"] > 150_000) & (people["home"] > 0) & people["bequest_motive"]]
    rich["uses_home"] = True
    ceding = found.rule.best(rich, found.params) > 3 * BY_EQUITY
    assert len(rich) > 50 and ceding.mean() < 0.05
    assert 0 < (chosen > 3 * BY_EQUITY).sum() < 0.15 * (chosen > 0).sum()


def test_4_hardly_anyone_buys_at_a_wild_price(singles):
    usual, dear, wild = ((singles(loading)[2] > 0).mean() for loading in (0.2, 3, 10))
    assert wild < 0.005 and dear < 0.25 * usual


@pytest.mark.parametrize("savings", [23_250, 199_999])
def test_5_a_pound_of_savings_moves_no_worth_by_more_than_five(savings):
    before, after = (options(income=300, savings=savings + more).worth for more in (0, 1))
    assert abs(after - before).max() <= 5


def test_6_demand_answers_to_price_and_a_sole_seller_is_not_greedy(england, singles):
    buyers = {loading: (singles(loading)[2] > 0).sum() for loading in LOADINGS}
    elasticity = np.log(buyers[0.5] / buyers[0]) / np.log(1.5)
    with ThreadPoolExecutor(1) as pool:
        demand = Demand(england(payments=True).rule._world, pool)
        demand._rules["central"] = england(payments=True).rule
        offers = [singles(loading)[0] for loading in LOADINGS]
        worth = Profits(demand._world)
        profits = [by_segment(each, worth(each, *demand.purchases(each, "central"))).sum() for each in offers]
    assert -2 < elasticity < -0.5 and 0 < LOADINGS[np.argmax(profits)] <= 2


def test_7_no_capital_limits_lower_demand_in_no_segment(singles):
    _, _, chosen, segments = singles()
    harsher = singles(**{"policy.lower_capital_limit": 0, "policy.upper_capital_limit": 0})[2]
    assert all(
        (harsher[segments == each] > 0).sum() >= (chosen[segments == each] > 0).sum() for each in "ABCD"
    )


def test_8_the_implicit_tax_falls_with_wealth(england, singles):
    """The poorest lose Pension Credit before the council saves anything, so for them the two are counted."""
    found, people = england(payments=True), singles()[1]
    saved = found.rule.savings_to_state(people, found.params)[np.argsort(people["savings"] + people["home"])]
    bottom, _, middle, _, top = (each.sum(axis=0) / each[:, 2].sum() for each in np.array_split(saved, 5))
    assert bottom[0] + bottom[1] > 0.85 and bottom[0] > middle[0]
    assert 0.35 < middle[0] < 0.75 and top[0] < 0.3


def test_9_a_cap_lowers_buyers_in_c_and_total_cover(singles):
    (_, _, before, segments), after = singles(), singles(**{"policy.lifetime_cap": 100_000})[2]
    covers = np.array([0, *3 * [0.5, 1, 2]])
    assert (after[segments == "C"] > 0).sum() < (before[segments == "C"] > 0).sum()
    assert covers[after].sum() < covers[before].sum()


@pytest.mark.xfail(
    strict=True, reason="The median person's home is their bequest, so they spend their savings."
)
def test_10_the_healthy_run_their_savings_down(england, singles):
    found, paths = england(payments=True), []
    outlook = found.rule.outlook(found.params)
    for person in singles()[1][::6]:
        cohort = own_cohort(outlook, 0, person, np.ones(1), points=40)
        plans = own_plans(outlook, cohort, person, 1)
        path = [person["savings"]]
        for saved in solve(cohort.prepare(plans), plans, np.arange(25), payments=True)[0, SAVED]:
            path.append(np.interp(path[-1], cohort.problem.savings, saved))
        paths.append(path)
    at_70, at_90 = np.median(paths, axis=0)[[5, 25]]
    assert 0.15 < 1 - at_90 / at_70 < 0.5


def test_couples_buy_at_least_half_as_often_as_singles_with_the_same_means(england, singles):
    found, (_, people, chosen, _) = england(payments=True), singles()
    couples = people.copy()
    couples["partnered"] = couples["bequest_motive"] = True
    couples["affordable"] &= (1 << 3 * BY_EQUITY) - 1
    assert (found.rule.best(couples, found.params) > 0).sum() >= 0.5 * (chosen > 0).sum()


def test_segment_a_almost_never_buys_and_selection_is_adverse(england, singles):
    found, (_, people, chosen, segments) = england(payments=True), singles()
    assert (chosen[segments == "A"] > 0).mean() < 0.005
    safest, riskiest = people.copy(), people.copy()
    safest["risk_level"], riskiest["risk_level"] = 0, 2
    assert (found.rule.best(riskiest, found.params) > 0).sum() > 1.05 * (
        found.rule.best(safest, found.params) > 0
    ).sum()


def test_a_disregard_raises_demand(singles):
    assert (singles(**{"policy.insurance_disregard": 1})[2] > 0).sum() > 1.03 * (singles()[2] > 0).sum()
