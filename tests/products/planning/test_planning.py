from dataclasses import replace

import numpy as np
import pytest

from abm import Scenario, drawdown, optimise
from products.planning.life_cycle.problem import Purchase, paper_problem
from products.planning.life_cycle.settings import LifeCycleSettings
from products.planning.life_cycle.solver import Solver


@pytest.mark.parametrize(("risk_aversion", "elasticity"), [(5, 0.5), (2, 0.5), (0.5, 1.5)])
def test_the_solver_matches_the_closed_form_with_no_costs_house_or_bequest(risk_aversion, elasticity):
    costs = dict.fromkeys(("cost_healthy", "cost_at_home", "cost_care_home", "house", "bequest"), 0)
    settings = LifeCycleSettings(
        risk_aversion=risk_aversion,
        elasticity=elasticity,
        floor=1,
        floor_care_home=1,
        wealth_points=1500,
        **costs,
    )
    problem = paper_problem(settings)
    moves = np.zeros_like(problem.transitions)
    survival = np.append(np.full(len(moves) - 1, 0.95), 0.0)
    moves[:, :3, 0], moves[:, :3, 3], moves[:, 3, 3] = survival[:, None], 1 - survival[:, None], 1

    # V is linear in wealth: V = a W, where a^(ψ-1) = (1-β)^ψ + (β p^((1-ρ)/(1-γ)))^ψ (R a')^(ψ-1).
    power, level = (1 - 1 / elasticity) / (1 - risk_aversion), 0.04**elasticity
    for chance in survival[-2::-1]:
        level = 0.04**elasticity + (0.96 * chance**power) ** elasticity * 1.025 ** (elasticity - 1) * level
    exact = level ** (1 / (elasticity - 1)) * settings.liquid
    assert Solver(replace(problem, transitions=moves)).solve(Purchase(0, 0)).value() == pytest.approx(
        exact, rel=2e-3
    )


@pytest.mark.parametrize(("key", "others"), [("elasticity", {}), ("risk_aversion", {"bequest": 1})])
def test_a_curvature_of_one_is_the_limit_of_its_neighbours(key, others):
    below, at, above = (
        Solver(paper_problem(LifeCycleSettings(**{key: value}, **others)), 100)
        .solve(Purchase(0.3, 0.5))
        .value()
        for value in (0.999, 1, 1.001)
    )
    assert at == pytest.approx((below + above) / 2, rel=1e-4)


def test_more_products_are_never_worse_on_englands_basis_and_over_a_grid():
    scenario = Scenario(optimise={"preset": "england", "wealth_points": 60, "lives": 200})
    result = optimise(scenario, grid={"liquid": [50_000]})
    for table in (result.options, result.grid):
        value = table.set_index("offered").value
        assert value["both"] >= max(value["annuity"], value["cover"]) >= value["neither"] > 0


def test_the_death_benefit_never_falls_below_its_guarantee():
    keys = {
        "lives": 500,
        "years": 45,
        "care_share": 0,
        "death_share": 1,
        "compare_splits": (),
        "compare_targets": (),
    }
    found = drawdown(Scenario(drawdown=keys, economy={"inflation": 0})).summary
    assert found["bequest_p5"] >= found["guarantee"] - 1e-6 and found["guarantee_cost"] > 0
