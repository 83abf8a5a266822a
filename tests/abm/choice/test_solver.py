"""The solver on a small set-up, whose answers were found on 4,000 points and again by brute force."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

from abm.choice.utility import problem as names
from abm.choice.utility.preferences import equivalent, utility
from abm.choice.utility.problem import COUNCIL_PAYS, PLAN, VALUE, CohortProblem, savings_grid
from abm.choice.utility.solver import solve

AGES, LOWER, UPPER, FAIR_PRICE = 40, 14_250, 23_250, 24_236
# The council's rate, the market fee, protected income, the benefit, board, and living costs under a cap.
AT_HOME, CARE_HOME = (19_000, 25_000, 12_500, 10_000, 0, 0), (52_000, 73_000, 1_650, 25_000, 15_600, 12_000)


def chances():
    z = np.arange(AGES) - 20.0
    dying = 0.05 * np.exp(0.12 * z)
    dying = np.array([dying, dying + 0.1, 0.25 * np.exp(0.063 * z)]).T
    dying[-1] = 1
    moves = np.zeros((AGES, 3, 3))
    moves[:, 0, 1], moves[:, 0, 2], moves[:, 1, 2] = 0.035 * np.exp(0.09 * z), 0.009 * np.exp(0.12 * z), 0.1
    moves += np.eye(3) * (1 - moves.sum(axis=-1, keepdims=True))
    return np.concatenate([moves * (1 - dying[..., None]), dying[..., None]], axis=-1)


def budget(savings, income, terms, cover, helped=True, to_cap=np.inf, step=1.0):
    rate, fee, protected, benefit, board, living = terms
    excess = max(rate - living - to_cap, 0)
    means, due, fee = income + cover * benefit, rate - excess, fee - excess
    assessed = np.clip(means + 0.208 * np.maximum(np.minimum(savings, UPPER) - LOWER, 0) - protected, 0, due)
    charge = np.minimum(assessed + np.maximum(savings - UPPER, 0), fee) if helped else fee + 0 * savings
    alone = (charge - assessed) / (fee - assessed)
    council = excess + (1 - alone) * (due - assessed)
    return (
        means - charge,
        board * (0.85 + 0.15 * alone),
        (rate - living) / step + 0 * alone,
        council,
        0 * alone,
    )


def set_up(income, points, helped=True, cap=None, meters=1, **changes):
    grid, ones = savings_grid(points, [LOWER, UPPER]), np.ones(AGES)
    budgets = np.zeros((2, 5, 1, 2, 2, meters, 5, points))
    for place, cover, meter in np.ndindex(5, 2, meters):
        terms = AT_HOME if place <= names.WITH_PARTNER else CARE_HOME
        capped = (cap * (1 - meter / (meters - 1)), cap / (meters - 1)) if cap else ()
        budgets[:, place, 0, cover, :, meter] = budget(grid, income, terms, cover, helped, *capped)
    return CohortProblem(
        savings=grid,
        chances=chances()[None],
        partner=np.zeros((1, AGES + 1)),
        incomes=income * ones[None],
        budgets=budgets,
        years_apart=AGES,
        premiums=ones,
        houses=np.ones(AGES + 1),
        floor=12_400 * ones,
        thresholds=12_400 * ones,
        estates=np.tile(grid, (2, AGES, 1)),
        discounts=ones / 1.02,
        counted=np.array([0, 0, 1, 1, 0.0]),
        growth=1.02,
        loan_growth=1.044,
        sale=0.97,
        discount=0.97,
        bequest_years=0.96 / 0.04,
    )._replace(**changes)


def without_and_with(problem, **person):
    plans = np.zeros(2, PLAN)
    for name, value in ({"cover": [0, 1], "bequest_motive": True} | person).items():
        plans[name] = value
    return solve(problem, plans, np.array([0]), payments=True)[:, :, 0]


def would_pay(problem, savings, **person):
    """The single premium with a worth of 0, and the implicit tax."""
    bare, covered = without_and_with(problem, **person)

    def at(values, less=0.0):
        return np.interp(savings - less, problem.savings, values)

    price = brentq(lambda price: at(covered[VALUE], price) - at(bare[VALUE]) * (1 - 1e-12), -1, savings)
    return price, (at(bare[COUNCIL_PAYS]) - at(covered[COUNCIL_PAYS])) / FAIR_PRICE


@cache
def expected(state_pays, discount):
    present, total = np.eye(3)[0], 0.0
    for moves in chances():
        total, present = total + present @ state_pays, discount * present @ moves[:, :3]
    return total


def test_the_set_up_has_its_stated_fair_price():
    assert expected((0, 10_000, 25_000), 1 / 1.02) == pytest.approx(FAIR_PRICE, abs=1)


REFERENCE = [
    (13_000, 10_000, 0, 3, True, 0, 1.0),
    (20_000, 50_000, 0, 3, True, 8_058, 0.697),
    (15_000, 40_000, 200_000, 3, True, 5_688, 0.727),
    (20_000, 100_000, 300_000, 3, True, 22_210, 0.496),
    (20_000, 100_000, 300_000, 3, False, 3_276, 0.613),
    (30_000, 500_000, 500_000, 2, True, 34_690, 0.001),
    (30_000, 500_000, 500_000, 5, True, 71_453, 0.0),
    (30_000, 500_000, 500_000, 3, False, 61_728, 0.043),
]


@pytest.mark.parametrize(
    ("points", "pounds", "share", "tax_points"), [(4000, 2, 0, 0.001), (60, 2, 0.01, 0.006)]
)
@pytest.mark.parametrize(("income", "savings", "home", "aversion", "motive", "price", "tax"), REFERENCE)
def test_the_reference_values(
    points, pounds, share, tax_points, income, savings, home, aversion, motive, price, tax
):
    found = would_pay(set_up(income, points), savings, home=home, aversion=aversion, bequest_motive=motive)
    assert found[0] == pytest.approx(price, abs=pounds, rel=share)
    assert found[1] == pytest.approx(tax, abs=tax_points)


def test_the_risk_neutral_pay_the_fair_price_if_they_discount_as_the_insurer_does():
    problem = set_up(80_000, 60, helped=False, discount=1 / 1.02)
    assert would_pay(problem, 500_000, aversion=0)[0] == pytest.approx(FAIR_PRICE, abs=1)


def test_a_regular_premium_costs_the_risk_neutral_its_expected_sum():
    problem = set_up(80_000, 60, helped=False, discount=1 / 1.02)
    free, paying = without_and_with(problem, aversion=0, cover=1, premium=[0, 1_000])[:, VALUE]
    lost = problem.savings[40] - np.interp(paying[40], free, problem.savings)
    assert lost == pytest.approx(expected((1_000, 0, 0), 1 / 1.02))


@pytest.mark.parametrize("aversion", [1, 2, 5, 10])
def test_someone_sure_to_live_spends_evenly(aversion):
    """With β(1 + r) = 1 and no bequest, she spends her income and an annuity of her savings."""
    certain = np.zeros((1, AGES, 3, 4))
    certain[0, :-1, 0, 0] = certain[0, -1, 0, 3] = certain[0, :, 1:, 3] = 1
    problem = set_up(20_000, 240, chances=certain, discount=1 / 1.02)
    found = without_and_with(problem, aversion=aversion, bequest_motive=False)[0, VALUE]
    assert found == pytest.approx(20_000 + problem.savings / (1.02 ** -np.arange(AGES)).sum(), rel=1e-4)


def test_someone_who_uses_her_home_spends_the_loan_too():
    """If a loan costs what savings earn, it is as good as that much more in savings, taken at the limit."""
    certain = np.zeros((1, AGES, 3, 4))
    certain[0, :-1, 0, 0] = certain[0, -1, 0, 3] = certain[0, :, 1:, 3] = 1
    problem = set_up(20_000, 240, chances=certain, discount=1.0, growth=1.0, loan_growth=1.0)
    found = without_and_with(problem, aversion=3, bequest_motive=False, home=200_000, borrows=[0, 0.3])
    assert found[1, VALUE] - found[0, VALUE] == pytest.approx(60_000 / AGES, rel=0.01)


def test_a_partner_who_never_leaves_makes_the_home_a_sure_bequest():
    """The home then never counts, so the council pays the risk-neutral owner what it would pay a renter."""
    problem = set_up(13_000, 60, partner=np.ones((1, AGES + 1)))
    owner, renter, single = (
        without_and_with(problem, aversion=0, couple=couple, home=home)[0, COUNCIL_PAYS, 0]
        for couple, home in ((True, 300_000), (True, 0), (False, 300_000))
    )
    by_hand = expected((0, 19_000 - 500, 52_000 - 11_350), 1 / 1.02)
    assert owner == pytest.approx(by_hand) and renter == pytest.approx(by_hand) and single < owner


def test_a_cap_pays_what_following_every_meter_gives():
    """For someone too rich for the means test. Years add £19,000 and £40,000, so 101 points are exact."""
    meters, total = {(0, 0): 1.0}, 0.0
    for age, moves in enumerate(chances()):
        later = {}
        for (state, meter), chance in meters.items():
            reached = meter + (0, 19_000, 40_000)[state]
            total += chance * max(reached - 100_000, 0) / 1.02**age
            for then in range(3):
                key = then, min(reached, 100_000)
                later[key] = later.get(key, 0) + chance * moves[state, then]
        meters = later
    for points, error in ((101, 1e-6), (5, 0.06)):
        problem = set_up(100_000, 30, cap=100_000, meters=points)
        assert without_and_with(problem, aversion=3)[0, COUNCIL_PAYS, -3] == pytest.approx(total, rel=error)


@pytest.mark.parametrize("aversion", range(11))
def test_steady_spending_undoes_utility(aversion):
    for spending in np.geomspace(1, 1e8, 50):
        assert equivalent(utility(spending, aversion), aversion) == pytest.approx(spending, rel=1e-7)
