"""The best annuity and care cover for a homeowner."""

from typing import Any

import numpy as np

from calibration.evidence import Check, Discrepancy
from products.planning.life_cycle.problem import Problem, Purchase, paper_problem
from products.planning.life_cycle.search import best_purchases
from products.planning.life_cycle.settings import PAPER, LifeCycleSettings
from products.planning.life_cycle.solver import Solver

TITLE = "Annuity and care cover for a homeowner"

_SOLVER = "an independent solver"
_VALUES = {(0.0, 0.0): 6_212.7, (0.0, 0.89): 10_667.6, (0.65, 0.81): 11_094.7}
# By liquid wealth and house: the best of both, then cover alone and the annuity alone.
_OPTIMA = {
    (220_000, 280_000): ((0.65, 0.81), 0.89, 0.94),
    (500_000, 0): ((0.71, 0.92), 0.93, 0.30),
    (720_000, 280_000): ((0.89, 0.83), None, None),
}
_PREFERENCES: dict[str, tuple[dict[str, float], tuple[float, float]]] = {
    "γ = 10": ({"risk_aversion": 10}, (0.64, 0.83)),
    "ψ = 0.7": ({"elasticity": 0.7}, (0.63, 0.85)),
    "b = 4": ({"bequest": 4}, (0.63, 0.85)),
    "β = 0.99": ({"discount_factor": 0.99}, (0.63, 0.85)),
}
_DEGENERATE = (
    "As printed, a zero estate makes every value zero. With a least estate in its place, the best annuity "
    "without cover depends on that assumption."
)


def _problem(**keys: Any) -> Problem:
    return paper_problem(LifeCycleSettings(**keys))


def checks() -> list[Check]:
    base = _problem()
    compared = [
        Check("Price of 1 a year", 14.89, base.annuity_price, 0.005, PAPER),
        Check("Price of full cover", 94_752.31, base.cover_price, 0.01, PAPER),
        *_health(base),
    ]
    for (annuity, cover), value in _VALUES.items():
        ours = Solver(base).solve(Purchase(annuity, cover)).value()
        compared.append(Check(f"V at α = {annuity:g}, λ = {cover:g}", value, ours, 0.002, _SOLVER))
    for (liquid, house), (both, cover_alone, annuity_alone) in _OPTIMA.items():
        best = {
            name: each.plan.purchase
            for name, each in best_purchases(_problem(liquid=liquid, house=house)).items()
        }
        who = f"{liquid:,}/{house:,}"
        compared += [
            Check(f"Best {name} for {who}", paper, ours, 0.02, PAPER, False)
            for name, paper, ours in zip("αλ", both, best["both"], strict=True)
        ]
        if cover_alone and annuity_alone:
            compared += [
                Check(f"Cover alone for {who}", cover_alone, best["cover"].cover, 0.04, PAPER, False),
                Discrepancy(
                    f"Annuity alone for {who}",
                    annuity_alone,
                    best["annuity"].annuity_share,
                    tolerance=0.04,
                    source=PAPER,
                    relative=False,
                    known_discrepancy=_DEGENERATE,
                    recorded=0.0,
                ),
            ]
    for label, (keys, (annuity, cover)) in _PREFERENCES.items():
        problem = _problem(**keys)
        within_budget = min(annuity, 1 - cover * problem.cover_price / problem.settings.liquid)
        kept = (
            Solver(problem).solve(Purchase(within_budget, cover)).value()
            / best_purchases(problem)["both"].value
        )
        compared.append(Check(f"V of the paper's choice over our best, {label}", 1.0, kept, 0.01, PAPER))
    return compared


def _health(problem: Problem) -> list[Check]:
    moves, start = problem.transitions, np.eye(4)[0]
    shares, years = start, np.zeros(4)
    for matrix in moves:
        years, shares = years + shares, shares @ matrix
    compared = [
        Check(f"Mean years in state {state + 1}", paper, years[state], 0.1, PAPER, False)
        for state, paper in enumerate((14.9, 2.3, 2.1))
    ]
    for state, paper in ((1, 76.9), (2, 81.8)):
        shares, entries = start, []
        for matrix in moves:
            shares = shares @ matrix
            entries.append(shares[state])
            shares[state] = 0.0
        ours = float(np.average(problem.settings.age + 1 + np.arange(len(moves)), weights=entries))
        compared.append(
            Check(f"Mean age at first entry to state {state + 1}", paper, ours, 0.3, PAPER, False)
        )
    return compared
