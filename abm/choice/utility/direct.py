"""Solving one person's own problem, with no table."""

import numpy as np

from abm.choice.utility.cohort import CohortModel
from abm.choice.utility.consumers import OUTCOMES, WAYS, OfferTerms, is_weighed, position
from abm.choice.utility.lookup import weigh_outcomes
from abm.choice.utility.outlook import Outlook
from abm.choice.utility.problem import PLAN, VALUE, between, locate
from abm.choice.utility.solver import solve
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Records

POINTS = 240


def own_cohort(
    outlook: Outlook, year: int, person: Records, covers: Floats, points: int = POINTS
) -> CohortModel:
    age, pension = int(person["age"]) - RETIREMENT_AGE, [person["state_pension"], person["private_pension"]]
    most = max(4e6, 3 * float(person["savings"] + person["home"]))
    return CohortModel(
        outlook,
        year - age,
        onsets=outlook.onsets[[person["risk_level"]]],
        pensions=np.array([pension]),
        covers=np.append(0.0, covers),
        points=points,
        most=most,
        oldest=age,
        together=age,
    )


def own_plans(outlook: Outlook, cohort: CohortModel, person: Records, count: int) -> Records:
    """So many copies of their plan with no cover."""
    plans, age = np.zeros(count, PLAN), int(person["age"]) - RETIREMENT_AGE
    plans["health"] = person["sex"]
    plans["aversion"], plans["couple"] = person["risk_aversion"], person["partnered"]
    plans["bequest_motive"] = person["bequest_motive"] | person["partnered"]
    plans["home"] = person["home"] / cohort.problem.houses[age]
    plans["borrows"] = person["uses_home"] * outlook.choice.largest_home_loan
    return plans


def worths(outlook: Outlook, year: int, consumer: Records, terms: OfferTerms, points: int = POINTS) -> Floats:
    """For one `CONSUMER` row, the extra savings that make doing nothing as good as each option; NaN for one
    that they cannot afford. Below no savings, value goes on in a straight line."""
    person, age = consumer[0], int(consumer[0]["age"]) - RETIREMENT_AGE
    cohort = own_cohort(outlook, year, person, terms.covers, points)
    levels = np.zeros((1, len(WAYS) * len(terms.covers) + 1, len(OUTCOMES)))
    cases = [case for case in np.ndindex(levels.shape[1:]) if is_weighed(person, case[0], case[1], terms)]
    plans, grid = own_plans(outlook, cohort, person, len(cases)), cohort.problem.savings
    given_up = cohort.home_given_up[plans["health"][0], age]
    plans["cover"], premiums, savings, homes = np.transpose(
        [position(person, option, outcome, terms, given_up) for option, outcome in cases]
    )
    plans["premium"] = premiums * (1 + outlook.scenario.economy.inflation) ** age
    plans["home"] = np.maximum(person["home"] + homes, 0.0) / cohort.problem.houses[age]
    distinct, which = np.unique(plans, return_inverse=True)
    solutions = solve(cohort.prepare(distinct), distinct, np.array([age]))[which, VALUE, 0]
    for case, solution, more in zip(cases, solutions, savings, strict=True):
        levels[0][case] = between(solution, *locate(grid, person["savings"] + more))
    values = np.full(levels.shape[:2], np.nan)
    weigh_outcomes(values, levels, consumer, terms)
    as_good = np.array([between(grid, *locate(solutions[0], value)) for value in values[0]])
    return np.asarray(as_good - as_good[0])
