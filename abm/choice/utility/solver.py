"""Solving plans, back from the last age.

    V(t, state, x) = max over a of u(c) + β [ Σ p V(t + 1, next state, x') + p(death) A u(c_b + estate/A) ]

She has savings x, keeps a, which grows to x', and consumes c. Each V is kept with its `years`, the sum of
the weights in it, so that it can be turned into steady spending. That is nearly straight in savings, and is
what is interpolated.
"""

from typing import NamedTuple

import numpy as np

from abm.choice.utility.preferences import to_equivalents, to_utilities
from abm.choice.utility.problem import (
    ALONE_AT_HOME,
    BOARD,
    BUDGET,
    COUNCIL,
    COUNCIL_PAYS,
    HOME_KEPT,
    HOME_SOLD,
    LAYERS,
    LEFT,
    PARTNER_AT_HOME,
    PROGRESS,
    SAVED,
    VALUE,
    WITH_PARTNER,
    CohortProblem,
    Plan,
    between,
    locate,
)
from abm.choice.utility.saving import SavingStep, at_best, choose
from abm.state.codes import AT_HOME, CARE_HOME, DEAD, NO_CARE
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.jit import jit, jit_inline, jit_spliced
from calibration.infrastructure.records import Rows

# The states are those of care, in which a resident still has any home, and then one in which it is sold.
_SOLD, _STATES = 3, 4
# The grid's points below zero, as shares of what the home would fetch.
_DEBTS = -np.array([1.0, 0.75, 0.53, 0.33, 0.24, 0.16, 0.1, 0.045])
_SHARED = ("health", "aversion", "bequest_motive", "couple", "pension", "cover")


class _Work(NamedTuple):
    """A layer is V or, after it, a payment that is carried back beside V."""

    now: Floats  # [state, meter, layer, point]
    later: Floats  # the same a year on, with the estate's as one more state
    years: Floats  # [state]
    years_later: Floats
    residents: Floats  # [age, meter, layer, point], with the home sold and V as steady spending
    residents_years: Floats  # [age]
    expected: Floats  # [meter, layer, point]
    carried: Floats  # [layer, point]
    budget: Floats  # [part, point]
    savings: Floats  # [point]
    next_savings: Floats
    choice: SavingStep


def solve(problem: CohortProblem, plans: Records, ages: Ints, payments: bool = False) -> Floats:
    """`[plan, layer, age, savings]` for someone in health at these rising ages. Without `payments`, the only
    layer is `VALUE`. No plan's solution depends on which others are solved with it."""
    grid, meters, layers = len(problem.savings), problem.budgets.shape[-3], SAVED if payments else 1
    points, lifetime = grid + len(_DEBTS), problem.chances.shape[1] + 1
    choice = SavingStep._make(
        np.zeros(points + 1, np.int64 if name == "segment" else float) for name in SavingStep._fields
    )
    work = _Work(
        now=np.zeros((_STATES, meters, layers, points)),
        later=np.zeros((_STATES + 1, meters, layers, points)),
        years=np.zeros(_STATES),
        years_later=np.zeros(_STATES + 1),
        residents=np.ones((lifetime, meters, layers, grid)),
        residents_years=np.zeros(lifetime),
        expected=np.zeros((meters, layers, points)),
        carried=np.zeros((layers, points)),
        budget=np.zeros((len(BUDGET), points)),
        savings=np.zeros(points),
        next_savings=np.zeros(points),
        choice=choice,
    )
    # Life in a care home after any sale is the same for plans that differ in nothing else.
    keys = np.array([plans["home"] > 0, *(plans[name] for name in _SHARED)], np.int64)
    order = np.lexsort(keys)
    fresh = np.append(True, np.diff(keys[:, order]).any(axis=0))
    solutions = np.zeros((len(plans), len(LAYERS) if payments else 1, len(ages), grid))
    _solve(solutions, problem, plans, order, fresh, np.asarray(ages, np.int64), work)
    return solutions


@jit
def _solve(
    solutions: Floats,
    problem: CohortProblem,
    plans: Rows[Plan],
    order: Ints,
    fresh: Floats,
    ages: Ints,
    work: _Work,
) -> None:
    for turn in range(len(order)):
        for sold in range(int(fresh[turn]), -1, -1):
            _work_back(solutions[order[turn]], problem, plans[order[turn]], sold == 1, ages, work)


@jit_spliced
def _work_back(
    solutions: Floats, problem: CohortProblem, plan: Plan, sold: bool, ages: Ints, work: _Work
) -> None:
    """Solve the state in which the home is `sold`, or else all the others."""
    home, wanted = 0.0 if sold else plan.home, len(ages) - 1
    debts = len(_DEBTS) * (home > 0 and (plan.borrows > 0 or problem.counted[ALONE_AT_HOME] > 0))
    points = debts + len(problem.savings)
    may_keep = _chance_of_keeping(problem, plan, 0) > 0
    work.now[:], work.years[:] = 0.0, 0.0
    for age in range(problem.chances.shape[1] - 1, ages[0] - 1, -1):
        _look_ahead(problem, plan, home, age, debts, work)
        for state in range(_SOLD if sold else 0, _STATES if sold else CARE_HOME + may_keep):
            _live_year(problem, plan, home, age, state, points, work)
            if state == NO_CARE and wanted >= 0 and age == ages[wanted]:
                _record(solutions, wanted, plan, debts, work)
                wanted -= 1
        if sold:
            work.residents_years[age] = work.years[_SOLD]
            for meter in range(work.now.shape[1]):
                for layer in range(work.now.shape[2]):
                    _copy(work.residents[age, meter, layer], work.now[_SOLD, meter, layer], points)
                to_equivalents(work.residents[age, meter, VALUE], work.years[_SOLD], plan.aversion)


@jit
def _record(solutions: Floats, at: int, plan: Plan, debts: int, work: _Work) -> None:
    for layer in range(work.now.shape[2]):
        _copy(solutions[layer, at], work.now[NO_CARE, 0, layer, debts:], solutions.shape[-1])
    to_equivalents(solutions[VALUE, at], work.years[NO_CARE], plan.aversion)
    if len(solutions) > SAVED:
        for point in range(solutions.shape[-1]):
            solutions[SAVED, at, point] = at_best(work.next_savings, work.choice, debts + point)


@jit_inline
def _look_ahead(problem: CohortProblem, plan: Plan, home: float, age: int, debts: int, work: _Work) -> None:
    """Lay out this year's grid and next year's, and the value of each state at each of next year's points."""
    points, later = debts + len(problem.savings), work.later
    meters, layers = later.shape[1:3]
    proceeds = problem.sale * home * problem.houses[age + 1]
    # One point lies on the limit on borrowing. Otherwise interpolation would lend a little more each year.
    limit = -plan.borrows / problem.sale
    on_limit = max(locate(_DEBTS, limit)[0] + (limit >= _DEBTS[-1]), 1) if -1 < limit < 0 else -1
    for point in range(debts):
        share = limit if point == on_limit else _DEBTS[point]
        work.savings[point] = share * problem.sale * home * problem.houses[age]
        work.next_savings[point] = share * proceeds
        work.choice.kept[point] = share * proceeds / problem.loan_growth
    for point in range(len(problem.savings)):
        work.savings[debts + point] = work.next_savings[debts + point] = problem.savings[point]
        work.choice.kept[debts + point] = problem.savings[point] / problem.growth
    for state in range(_SOLD):
        work.years_later[state] = work.years[state]
        for meter in range(meters):
            for layer in range(layers):
                _copy(later[state, meter, layer], work.now[state, meter, layer], points)
    work.years_later[_SOLD] = work.residents_years[age + 1]
    work.years_later[_STATES] = problem.bequest_years * plan.bequest_motive
    at, estates, bequests = 0, problem.estates[int(plan.couple), age], later[_STATES, 0, VALUE]
    segment, along, per_year = work.choice.segment, work.choice.more, 1 / problem.bequest_years
    for point in range(points):
        at, along[point] = locate(problem.savings, work.next_savings[point] + proceeds, at)
        segment[point] = at
        bequests[point] = problem.thresholds[age] + between(estates, at, along[point]) * per_year
    to_utilities(bequests[:points], work.years_later[_STATES], plan.aversion)
    for meter in range(meters):
        _copy(later[_STATES, meter, VALUE], bequests, points)
        for layer in range(layers):
            residents, sold = work.residents[age + 1, meter, layer], later[_SOLD, meter, layer]
            for point in range(points):
                sold[point] = between(residents, segment[point], along[point])
        to_utilities(later[_SOLD, meter, VALUE, :points], work.years_later[_SOLD], plan.aversion)


@jit_spliced
def _live_year(
    problem: CohortProblem, plan: Plan, home: float, age: int, state: int, points: int, work: _Work
) -> None:
    meters, layers = work.now.shape[1:3]
    choice, years = work.choice, _expect(problem, plan, age, state, points, work)
    work.years[state] = 1 + years
    worth = home * problem.houses[age]
    for meter in range(meters - 1, -1, -1):  # ending with the choice of someone who has had no care
        owes = _find_budget(problem, plan, worth, age, state, meter, points, work)
        lowest, limit = choice.kept[0], -plan.borrows * worth
        for point in range(points):
            # A debt may roll up past the limit on borrowing, but never past what the home would fetch.
            choice.cash[point] = max(work.savings[point], lowest) + work.budget[LEFT, point]
        _copy(choice.board, work.budget[BOARD], points)
        for point in range(points):
            forced = choice.cash[point] - problem.floor[age] if owes else 0.0
            choice.least[point] = max(min(work.savings[point], limit, forced), lowest)
        for layer in range(layers):
            ahead = work.carried[layer] if layer else choice.future
            if meter == meters - 1 or state == NO_CARE:
                _copy(ahead, work.expected[meter, layer], points)
                continue
            for point in range(points):  # the meter moves by what is due at next year's savings
                reached = meter + min(work.budget[PROGRESS, point], meters - 1.0 - meter)
                below = min(int(reached), meters - 2)
                low, high = work.expected[below, layer, point], work.expected[below + 1, layer, point]
                ahead[point] = low + (reached - below) * (high - low)
        choose(work.now[state, meter, VALUE], choice, points, years, plan.aversion)
        for layer in range(COUNCIL_PAYS, layers):
            paid, to_come = work.budget[COUNCIL + layer - COUNCIL_PAYS], work.carried[layer]
            for point in range(points):
                work.now[state, meter, layer, point] = paid[point] + at_best(to_come, choice, point)


@jit_inline
def _expect(problem: CohortProblem, plan: Plan, age: int, state: int, points: int, work: _Work) -> float:
    """Fill in what is expected of each amount kept, with V as steady spending. Returns its years."""
    moves = problem.chances[plan.health, age, min(state, CARE_HOME)]
    keeps = 0.0 if state == _SOLD else _chance_of_keeping(problem, plan, age + 1)
    if state == CARE_HOME:
        keeps /= max(_chance_of_keeping(problem, plan, age), 1e-300)
    chances = (
        moves[NO_CARE],
        moves[AT_HOME],
        moves[CARE_HOME] * keeps,
        moves[CARE_HOME] * (1 - keeps),
        moves[DEAD],
    )
    healthy, at_home, kept, sold, dead = chances
    years = 0.0
    for then in range(len(chances)):
        years += problem.discount * chances[then] * work.years_later[then]
    for meter in range(work.expected.shape[0]):
        for layer in range(work.expected.shape[1]):
            later, expected = work.later, work.expected[meter, layer]
            discount = problem.discounts[age] if layer else problem.discount
            for point in range(points):
                expected[point] = discount * (
                    healthy * later[NO_CARE, meter, layer, point]
                    + at_home * later[AT_HOME, meter, layer, point]
                    + kept * later[CARE_HOME, meter, layer, point]
                    + sold * later[_SOLD, meter, layer, point]
                    + dead * later[_STATES, meter, layer, point]
                )
        to_equivalents(work.expected[meter, VALUE, :points], years, plan.aversion)
    return years


@jit_inline
def _chance_of_keeping(problem: CohortProblem, plan: Plan, age: int) -> float:
    """That a resident's home is left out of the means test, and so is not sold."""
    if problem.counted[HOME_KEPT] == 0 and (plan.home > 0 or plan.couple):
        return 1.0
    return float(problem.partner[plan.health, age] * (plan.couple and problem.counted[PARTNER_AT_HOME] == 0))


@jit_inline
def _find_budget(
    problem: CohortProblem,
    plan: Plan,
    home: float,
    age: int,
    state: int,
    meter: int,
    points: int,
    work: _Work,
) -> bool:
    """Fill in the year's budget at each point. Returns whether fees may run up against the home."""
    budget, owes = work.budget, False
    parts = len(budget) if work.now.shape[2] > 1 else PROGRESS + (work.now.shape[1] > 1)
    income = problem.incomes[plan.pension, age] - plan.premium * problem.premiums[age]
    for part in range(parts):
        for point in range(points):
            budget[part, point] = income * (state == NO_CARE and part == LEFT)
    if state == NO_CARE:
        return owes
    date, debts = age // problem.years_apart, points - len(problem.savings)
    onward = age / problem.years_apart - date
    together = problem.partner[plan.health, age] * plan.couple
    for place in range(problem.budgets.shape[1]):
        if state == AT_HOME:
            share = together if place == WITH_PARTNER else (1 - together) * (place == ALONE_AT_HOME)
        else:
            kept = PARTNER_AT_HOME if plan.couple else HOME_KEPT
            share = 1.0 * (place == (HOME_SOLD if state == _SOLD else kept))
        counted = problem.counted[place] * home
        for later in range((share > 0) * (1 + (onward > 0))):
            table = problem.budgets[int(plan.home > 0), place, plan.pension, plan.cover, date + later, meter]
            weight, owes, at = share * (onward if later else 1 - onward), owes or counted > 0, 0
            for point in range(points * (counted > 0)):
                at, along = locate(problem.savings, max(work.savings[point] + counted, 0.0), at)
                for part in range(parts):
                    budget[part, point] += weight * between(table[part], at, along)
            for part in range(0 if counted > 0 else parts):
                for point in range(debts):  # a debt is assessed as no capital
                    budget[part, point] += weight * table[part, 0]
                _add(budget[part, debts:], table[part], weight, points - debts)
    return owes


@jit_inline
def _copy(into: Floats, values: Floats, points: int) -> None:
    for point in range(points):
        into[point] = values[point]


@jit_inline
def _add(into: Floats, values: Floats, weight: float, points: int) -> None:
    for point in range(points):
        into[point] += weight * values[point]
