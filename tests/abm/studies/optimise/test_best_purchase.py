"""The last three years of the life-cycle problem, against a search of every level of spending."""

import re
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm

from abm import Result, Scenario, optimise
from abm.studies.optimise.charts import charts
from calibration import InputError
from products.planning.life_cycle.health import four_state_model
from products.planning.life_cycle.problem import Purchase, paper_problem
from products.planning.life_cycle.search import best_purchases
from products.planning.life_cycle.solver import Solver

LIQUID, HOUSE, PENSION = 70_000, 30_000, 3_000
KEYS = {
    "age": 95,
    "last_age": 97,
    "liquid": LIQUID,
    "house": HOUSE,
    "pension": PENSION,
    "house_volatility": 0.2,
    "pricing_interest": 0.03,
    "annuity_loading": 0.02,
    "cover_loading": 0.15,
    "lives": 4_000,
    "wealth_points": 3_000,
}
MOVES = [expm(four_state_model().intensities(1, age, 0)) for age in (95, 96)] + [
    np.tile([0, 0, 0, 1], (4, 1))
]
OCCUPANCY = np.array([np.eye(4)[0], MOVES[0][0], MOVES[0][0] @ MOVES[1]])
COSTS, FLOORS = np.outer(1.019 ** np.arange(3), [1_000, 10_000, 50_000]), (4_630, 4_630, 5_640)
DISCOUNT = 1.03 ** -np.arange(3.0)
ANNUITY_PRICE = 1.02 * DISCOUNT @ (1 - OCCUPANCY[:, 3])
COVER_PRICE = 1.15 * DISCOUNT @ (OCCUPANCY[:, 2] * COSTS[:, 2])
CASH = np.linspace(0, 400_000**0.5, 400) ** 2


def income(annuity_share, cover):
    """`[year, state]`, after health costs."""
    return PENSION + annuity_share * LIQUID / ANNUITY_PRICE - COSTS * (1, 1, 1 - cover)


def value(annuity_share, cover, windfall=0.0):
    """V with γ = 5, ψ = 0.5, β = 0.96 and b = 2. Houses move by three-point Gauss-Hermite quadrature."""
    net, (shocks, chances) = income(annuity_share, cover), np.polynomial.hermite_e.hermegauss(3)

    def best(year, state, house, cash):
        spare = np.maximum(cash - FLOORS[state], 0)[:, None]
        saved = spare * np.linspace(0, 1, 150)
        expected = 0
        for shock, chance in zip(shocks, chances / chances.sum(), strict=True):
            liquid, price = 1.025 * saved, round(house * np.exp(0.0034 + 0.2 * shock), 3)
            expected += chance * MOVES[year][state, 3] * 2**5 * np.maximum(liquid + price, 5_640) ** -4
            for then in np.flatnonzero(MOVES[year][state, :3] > 1e-12):
                sold = price * (then == 2)
                later = np.interp(
                    liquid + sold + net[year + 1, then], CASH, values(year + 1, then, price - sold)
                )
                expected += chance * MOVES[year][state, then] * later**-4
        return (1 / (0.04 / (FLOORS[state] + spare - saved) + 0.96 * expected**0.25)).max(axis=1)

    values = cache(lambda year, state, house: best(year, state, house, CASH))
    left = (1 - annuity_share) * LIQUID - cover * COVER_PRICE
    return best(0, 0, HOUSE, np.atleast_1d(left + net[0, 0] + windfall))


@pytest.fixture(scope="module")
def result():
    return optimise(Scenario(optimise=KEYS))


def test_each_options_value_gain_and_amounts_follow_from_its_purchase(result):
    assert list(result.options.offered) == ["both", "annuity", "cover", "neither"]
    for row in result.options.itertuples():
        assert row.value == pytest.approx(value(row.annuity_share, row.cover)[0], rel=1e-4)
        premiums = row.annuity_share * LIQUID, row.cover * COVER_PRICE
        assert (row.annuity_premium, row.cover_premium) == pytest.approx(premiums)
        assert row.annuity_income == pytest.approx(premiums[0] / ANNUITY_PRICE)
        assert row.liquid_left == pytest.approx(LIQUID - sum(premiums), abs=1e-6)
    gains, values = result.options[["gain", "value"]].to_numpy().T
    below, above = value(0, 0, np.outer([0.99, 1.01], gains[:3]).ravel()).reshape(2, 3)
    assert (below < values[:3]).all() and (values[:3] < above).all() and gains[3] == 0


def test_the_summary_gives_the_best_of_both_and_the_basis(result):
    ours, basis = result.summary, result.summary["basis"]
    assert result.options.iloc[0].drop("offered").to_dict().items() <= ours.items()
    assert (basis["annuity_price"], basis["cover_price"]) == pytest.approx((ANNUITY_PRICE, COVER_PRICE))
    assert {"currency": "USD", "liquid": LIQUID, "house": HOUSE}.items() <= ours.items()
    assert result.warnings == []


def test_the_papers_basis_is_the_default():
    summary = optimise(Scenario(optimise={"age": 95, "wealth_points": 50, "lives": 100, "house": 0})).summary
    amounts = {"floor": 4_630, "floor_care_home": 5_640, "least_estate": 5_640, "pension": 0, "last_age": 100}
    costs = {"cost_healthy": 1_000, "cost_at_home": 10_000, "cost_care_home": 50_000, "cost_growth": 0.019}
    rates = {"interest": 0.025, "pricing_interest": 0.025, "house_growth": 0.0034, "house_volatility": 0.035}
    assert (amounts | costs | rates | {"annuity_loading": 0, "cover_loading": 0}).items() <= summary[
        "basis"
    ].items()


@pytest.mark.parametrize(("points", "warned"), [(300, True), (1000, False)])
def test_the_grid_error_is_the_largest_change_on_a_grid_twice_as_fine(points, warned):
    scenario = Scenario(optimise=KEYS | {"wealth_points": points, "lives": 100})
    result, finer = optimise(scenario), Solver(paper_problem(scenario.optimise), 2 * points)
    values = [
        finer.solve(Purchase(row.annuity_share, row.cover)).value() for row in result.options.itertuples()
    ]
    error = (values / result.options.value - 1).abs().max()
    assert result.summary["grid_error"] == pytest.approx(error) and (error > 0.01) == warned
    assert [f"Values move by {error:.1%}" in each for each in result.warnings] == [True] * warned


@pytest.mark.parametrize(
    "keys", [{"bequest": 0.2}, {"bequest": 1, "liquid": 400_000}, {"liquid": 9_000, "house": 300_000}]
)
def test_no_purchase_within_the_budget_beats_the_one_found(keys):
    problem = paper_problem(Scenario(optimise=KEYS | {"wealth_points": 50} | keys).optimise)
    solver, optima, liquid = Solver(problem), best_purchases(problem), problem.settings.liquid
    for offered, optimum in optima.items():
        share, cover = optimum.plan.purchase
        shares = (
            {*np.linspace(0, 1, 9), share - 0.015, share + 0.015} if offered in ("both", "annuity") else {0}
        )
        covers = (
            {*np.linspace(0, 1, 9), cover - 0.015, cover + 0.015} if offered in ("both", "cover") else {0}
        )
        assert (share == 0 or len(shares) > 1) and (cover == 0 or len(covers) > 1)
        rivals = [
            solver.solve(Purchase(a, c)).value()
            for a, c in product(shares, covers)
            if 0 <= a <= 1 and 0 <= c <= 1 and a * liquid + c * COVER_PRICE <= liquid
        ]
        assert optimum.value >= max(rivals) * (1 - 1e-5), offered


def test_lives_follow_the_health_model_and_carry_their_savings_and_house(result):
    for option in result.options.itertuples():
        paths = result.paths[result.paths.offered == option.offered].set_index(["age", "state", "measure"])
        mean, net = paths["mean"], income(option.annuity_share, option.cover)
        assert mean[95, "alive", "liquid_wealth"] == pytest.approx(option.liquid_left)
        assert mean[95, "healthy", "wealth"] == pytest.approx(option.liquid_left + HOUSE)
        carried = 1.025 * (option.liquid_left + net[0, 0] - mean[95, "alive", "consumption"])
        assert mean[96, "mildly_disabled", "liquid_wealth"] == pytest.approx(carried, abs=1e-6)
        owners, residents = (paths.loc[96, state, "wealth"] for state in ("healthy", "severely_disabled"))
        houses = np.array([owners.p5, owners["median"], owners.p95]) - carried
        assert houses == pytest.approx(HOUSE * np.exp(0.0034 + 0.2 * 1.645 * np.array([-1, 0, 1])), rel=0.03)
        assert mean[96, "severely_disabled", "liquid_wealth"] == residents["mean"]
        assert abs(residents["mean"] - carried - HOUSE * np.exp(0.0034 + 0.02)) < 4 * residents.standard_error

        for year, (state, name) in product(
            (1, 2), enumerate(("healthy", "mildly_disabled", "severely_disabled"))
        ):
            expected = 4_000 * OCCUPANCY[year, state]
            assert abs(paths.lives[95 + year, name, "wealth"] - expected) < 4 * expected**0.5


def test_with_nothing_the_state_tops_up_to_the_floor_and_nothing_is_bought():
    result = optimise(Scenario(optimise=KEYS | {"liquid": 0, "house": 0, "wealth_points": 50}))
    assert not result.options[["annuity_share", "cover", "gain", "liquid_left"]].any(axis=None)
    mean = result.paths.query("offered == 'both' and age == 97").set_index(["state", "measure"])["mean"]
    for state, name in enumerate(("healthy", "mildly_disabled", "severely_disabled")):
        assert mean[name, "consumption"] == pytest.approx(FLOORS[state])
        assert mean[name, "state_top_up"] == pytest.approx(FLOORS[state] + COSTS[2, state] - PENSION)


def test_the_charts_titles_give_the_results_own_figures():
    result = optimise(Scenario(optimise=KEYS | {"lives": 100}), grid={"liquid": [0, LIQUID]})
    titles, options = {name: each.title for name, each in charts(result).items()}, result.options
    opening = result.paths.query("offered == 'both' and measure == 'consumption' and state == 'alive'")
    amounts = [
        float(each.replace(",", "")) for each in re.findall(r"\$([\d,]*\d)", " ".join(titles.values()))
    ]
    gains = options.set_index("offered").gain[["both", "annuity", "cover"]]
    assert amounts == [float(f"{each:.2g}") for each in (opening["mean"].iloc[0], *gains)]
    shares = [f"0% to {each:.0%}" if each else "0%" for each in options.iloc[0][["annuity_share", "cover"]]]
    assert "spends {} of liquid wealth on the annuity, and covers {} of".format(*shares) in titles["grid"]


def test_each_household_of_a_grid_has_the_options_that_it_would_alone(result):
    scenario, done = Scenario(optimise=KEYS | {"liquid": 5, "lives": 100}), []
    grid = optimise(
        scenario, grid={"optimise.liquid": [0, LIQUID, LIQUID], "house": [HOUSE]}, progress=done.append
    ).grid
    assert list(grid.liquid) == [0] * 4 + [LIQUID] * 4 and done == [0.5, 1]
    assert grid[4:].drop(columns=["liquid", "house"]).reset_index(drop=True).equals(result.options)


@pytest.mark.parametrize(
    ("keys", "warned"), [({"risk_aversion": 1}, True), ({"risk_aversion": 1, "bequest": 1}, False)]
)
def test_log_utility_with_a_weighted_bequest_brings_a_warning(keys, warned):
    warnings = optimise(Scenario(optimise=KEYS | {"lives": 100, "wealth_points": 100} | keys)).warnings
    assert ["has a limit only if the bequest is 1" in each for each in warnings] == [True] * warned


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        (["liquid"], "Expected KEY=VALUE"),
        (["=1"], "Expected KEY=VALUE"),
        (["liquid=1,"], "Expected KEY=VALUE"),
        (["liquid=1,05"], "Commas separate"),
        (["liquid=1", "liquid=2"], "twice"),
        (["liquid=1", "optimise.liquid=2"], "twice"),
        (["lives=100"], "grid key"),
        (["liquid=-1"], "greater than or equal to 0"),
        (["liquid=" + ",".join(["1"] * 1001)], "has 1,001 households, and the limit is 1,000"),
    ],
)
def test_a_grid_without_meaning_is_refused(cli, grid, cause):
    answer = cli("optimise", *(f"--grid={each}" for each in grid))
    assert answer.code == 2 and cause in answer.err


@pytest.mark.parametrize("values", ["12", 12, []])
def test_a_grid_needs_a_list(values):
    with pytest.raises(InputError, match="needs a list"):
        optimise(grid={"liquid": values})


def test_the_terminal_shows_each_figure_under_its_heading(cli):
    keys = KEYS | {"wealth_points": 50, "lives": 100, "bequest": 0.2}
    flags = [f"--set=optimise.{name}={each}" for name, each in keys.items()]
    printed = " ".join(cli("optimise", *flags, "--grid", "house=0,20000", "--out", "saved").out.split())
    saved = Result.load("saved")
    best = saved.options.iloc[0]
    lines = [
        f"spends {best.annuity_share:.0%} of liquid wealth on the annuity, "
        f"and covers {best.cover:.0%} of care",
        f"It is worth about ${float(f'{best.gain:.2g}'):,.0f} of extra wealth.",
        "A healthy woman of 95, on the paper's basis, in real US dollars.",
        "Liquid wealth $70,000, house $30,000, pension $3,000.",
        f"1 a year for life costs {ANNUITY_PRICE:.2f}; full cover, ${COVER_PRICE:,.0f}.",
        "On offer Annuity share Pays a year Cover Premium Value Gain",
        "the floor ($4,630 a year) and on the least estate ($5,640)",
    ]
    for label, row in zip(
        ("Both", "Annuity alone", "Cover alone", "Neither"), saved.options.itertuples(), strict=True
    ):
        lines.append(
            f"{label} {row.annuity_share:.0%} ${row.annuity_income:,.0f} {row.cover:.0%} "
            f"${row.cover_premium:,.0f} {row.value:,.0f} ${row.gain:,.0f}"
        )
    rows = saved.grid.query("offered == 'both'").itertuples()
    cells = " ".join(
        f"{row.house:,.0f} {row.annuity_share:.0%} {row.cover:.0%} ${row.gain:,.0f}" for row in rows
    )
    assert [line for line in [*lines, f"{cells} The gain depends"] if line not in printed] == []
