"""Lives lived under a plan."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.draws import uniforms
from products.planning.life_cycle.solver import OptimalPlan
from products.planning.lives import next_states


@dataclass(frozen=True)
class CrossSection:
    """Those alive at the start of a year, after any house sale. Each array has one entry for each."""

    life: Ints
    state: Ints
    liquid: Floats
    house: Floats
    consumption: Floats
    top_up: Floats
    savings: Floats


def simulate(plan: OptimalPlan, lives: int, seed: int) -> Iterator[CrossSection]:
    """Each year until all have died. A seed gives the same health and house prices under every plan.

    House returns are drawn from the normal distribution; a life follows the plan for the nearest price.
    """
    problem = plan.solver.problem
    given, income = problem.circumstances, problem.net_income(plan.purchase)
    states: Ints = np.zeros(lives, dtype=np.int64)
    life = np.arange(lives)
    liquid = np.full(lives, max(problem.liquid_after(plan.purchase), 0.0))
    house = np.full(lives, problem.settings.house)
    for year, matrix in enumerate(problem.transitions):
        state = states[life]
        sold = problem.in_care_home[state]
        liquid, house = liquid + house * sold, house * ~sold
        cash = liquid + income[year, state]
        top_up = np.maximum(problem.floors[state] - cash, 0.0)
        savings = _savings(plan, year, state, house, cash)
        yield CrossSection(
            life, state, liquid, house, consumption=cash + top_up - savings, top_up=top_up, savings=savings
        )

        states = next_states(states, matrix, seed, year)
        surviving = states[life] != problem.health.dead
        if not surviving.any():
            return
        life, liquid = life[surviving], savings[surviving] * (1 + given.interest)
        shocks = ndtri(uniforms(seed, life, year, streams.PLAN_HOME_PRICE))
        house = house[surviving] * np.exp(given.house_growth + given.house_volatility * shocks)


def _savings(plan: OptimalPlan, year: int, states: Ints, house: Floats, cash: Floats) -> Floats:
    rows = plan.solver.lattice.nearest_rows(year, house)
    savings = np.empty(len(cash))
    for state in np.unique(states):
        for row in np.unique(rows[states == state]):
            alike = (states == state) & (rows == row)
            savings[alike] = plan.savings(year, state, row, cash[alike])
    return savings
