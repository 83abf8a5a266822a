"""Reading a person's options from a cohort's table."""

from typing import NamedTuple

import numpy as np

from abm.choice.utility.consumers import (
    PAID,
    REFUSED,
    SOLD_FOR_CASH,
    Consumer,
    OfferTerms,
    is_weighed,
    position,
    weighed_options,
)
from abm.choice.utility.preferences import if_paid
from abm.choice.utility.problem import COUNCIL_PAYS, VALUE, locate_any, points_passed
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Bools, Floats, Ints, Records
from calibration.infrastructure.jit import jit, jit_inline, unsigned
from calibration.infrastructure.records import Rows

NO_HEIRS, WITH_HEIRS, COUPLE = HOUSEHOLDS = range(3)


class PlanGrid(NamedTuple):
    """A table of plans, numbered along the axes of `shape`: health, risk aversion, household, use of the
    home, pension, cover, home and regular premium. Ages count from 65."""

    solutions: Floats  # [plan, layer, savings, stored age], so that the four values read share a cache line
    solved: Bools  # [plan]
    shape: tuple[int, int, int, int, int, int, int, int]
    years_apart: int  # of the stored ages
    least_aversion: int
    risks: Floats  # [risk in the table, private risk]: the weight of the one for people with the other
    savings: Floats
    pensions: Floats  # [age, point], against earnings some years ahead, when a private one has fallen behind
    homes: Floats  # [age, point]
    premiums: Floats  # [age, pension]: that of a plan which pays one
    home_given_up: Floats  # [health, age]
    fair_prices: Floats  # [health, age]


class TableView(NamedTuple):
    """How a table stands for the people of one year."""

    weights: Floats  # [age]: this table's, among those of the nearest cohorts
    scales: Floats  # [age]: the cohort's earnings at that age, over this year's
    earnings_ahead: float
    missing: Bools  # [plan]: marks any that is needed and not yet solved


class _Spot(NamedTuple):
    """Where a person stands in a table at one risk, whatever option they take."""

    weight: float
    health: int
    age: int  # from 65
    kind: int  # the place on the axes before the use of the home
    pension: int  # the point below theirs
    stride: int  # to the next at which their plans are solved
    higher: float
    stored: int
    older: float


def alike_together(consumers: Records) -> Ints:
    """An order in which neighbours read the same plans, and so find them in the cache."""
    key = consumers["risk_aversion"].astype(np.uint16)
    for name in ("sex", "partnered", "bequest_motive"):
        key = 2 * key + consumers[name].astype(np.uint16)
    for name, band in (("private_pension", 4_000), ("home", 100_000)):
        key = 16 * key + np.clip(consumers[name] / band, 0, 15).astype(np.uint16)
    return np.argsort(key, kind="stable")


@jit
def add_levels(
    sums: Floats,
    consumers: Rows[Consumer],
    order: Ints,
    terms: OfferTerms,
    grid: PlanGrid,
    view: TableView,
) -> None:
    """Add this table's part of the steady spending that each `[person, option, outcome]` is as good as."""
    for row in order:
        consumer = consumers[row]
        for risk in range(len(grid.risks)):
            spot = _spot(consumer, risk, grid, view)
            given_up, options = grid.home_given_up[spot.health, spot.age], weighed_options(consumer)
            while options and spot.weight > 0:
                option, options = _lowest_bit(options), options & (options - 1)
                for outcome in range(sums.shape[2]):
                    if is_weighed(consumer, option, outcome, terms):
                        held = position(consumer, option, outcome, terms, given_up)
                        sums[row, option, outcome] += _read(consumer, spot, held, VALUE, grid, view)


@jit
def add_savings_to_state(
    sums: Floats, consumers: Rows[Consumer], level: int, grid: PlanGrid, view: TableView
) -> None:
    """Add this table's part of each person's falls in the council's payments and in state benefits, were they
    given this `level` of cover, and then of the fair price of standard cover."""
    for row in range(len(consumers)):
        consumer = consumers[row]
        for risk in range(len(grid.risks)):
            spot = _spot(consumer, risk, grid, view)
            for part in range(2 * (spot.weight > 0)):
                for cover, sign in ((0, 1), (level, -1)):
                    held = cover, 0.0, 0.0, 0.0
                    sums[row, part] += sign * _read(consumer, spot, held, COUNCIL_PAYS + part, grid, view)
            sums[row, 2] += spot.weight * grid.fair_prices[spot.health, spot.age]


@jit_inline
def _lowest_bit(bits: int) -> int:
    place = 0
    while not bits >> place & 1:
        place += 1
    return place


@jit_inline
def _spot(consumer: Consumer, risk: int, grid: PlanGrid, view: TableView) -> _Spot:
    age, health = consumer.age - RETIREMENT_AGE, consumer.sex * len(grid.risks) + risk
    _, aversions, households, _, _, _, _, _ = grid.shape
    kind = health * aversions + consumer.risk_aversion - grid.least_aversion
    pension = consumer.state_pension + consumer.private_pension / view.earnings_ahead
    stride = 1 + consumer.uses_home  # they are few, so their plans are solved at every other pension
    below = points_passed(grid.pensions[age], pension) >> consumer.uses_home << consumer.uses_home
    low, high = grid.pensions[age, below], grid.pensions[age, below + stride]
    stored = min(int(age / grid.years_apart), grid.solutions.shape[3] - 2)
    return _Spot(
        weight=view.weights[age] * grid.risks[risk, consumer.risk_level],
        health=health,
        age=age,
        kind=kind * households + (COUPLE if consumer.partnered else int(consumer.bequest_motive)),
        pension=below,
        stride=stride,
        higher=(pension - low) / (high - low),
        stored=stored,
        older=age / grid.years_apart - stored,
    )


@jit_inline
def _read(
    consumer: Consumer,
    spot: _Spot,
    held: tuple[int, float, float, float],
    layer: int,
    grid: PlanGrid,
    view: TableView,
) -> float:
    """Interpolate in age, pension, home, savings and regular premium, and weight the result."""
    (level, premium, more_savings, more_home), scale = held, view.scales[spot.age]
    _, _, _, _, pensions, covers, homes, _ = grid.shape
    column, larger = locate_any(grid.homes[spot.age], max(consumer.home * scale + more_home, 0.0))
    point, richer = locate_any(grid.savings, consumer.savings * scale + more_savings)
    total = 0.0
    for up in range(2):
        pension = spot.pension + up * spot.stride
        part = premium / grid.premiums[spot.age, pension]
        for out in range(2):
            weight = (spot.higher if up else 1 - spot.higher) * (larger if out else 1 - larger)
            plan = (spot.kind * 2 + (consumer.uses_home & (column + out > 0))) * pensions + pension
            plan = ((plan * covers + level) * homes + column + out) * 2
            total += _of_plan(plan, weight * (1 - part), layer, point, richer, spot, grid, view)
            total += _of_plan(plan + 1, weight * part, layer, point, richer, spot, grid, view)
    return spot.weight * total


@jit_inline
def _of_plan(
    plan: int,
    weight: float,
    layer: int,
    point: int,
    richer: float,
    spot: _Spot,
    grid: PlanGrid,
    view: TableView,
) -> float:
    if weight == 0:
        return 0.0
    if not grid.solved[unsigned(plan)]:
        view.missing[plan] = True
        return 0.0
    (_, layers, points, ages), table = grid.solutions.shape, grid.solutions.flat
    at = ((plan * layers + layer) * points + point) * ages + spot.stored
    low, high = (
        (1 - spot.older) * table[at] + spot.older * table[at + 1],
        (1 - spot.older) * table[at + ages] + spot.older * table[at + ages + 1],
    )
    return float(weight * ((1 - richer) * low + richer * high))


@jit
def weigh_outcomes(values: Floats, levels: Floats, consumers: Rows[Consumer], terms: OfferTerms) -> None:
    """Fill in `values[person, option]` for each option that is weighed, from the `levels` of its outcomes."""
    for row in range(len(consumers)):
        consumer = consumers[row]
        options = weighed_options(consumer)
        while options:
            option, options = _lowest_bit(options), options & (options - 1)
            value = levels[row, option, PAID]
            if is_weighed(consumer, option, REFUSED, terms):
                value = if_paid(value, levels[row, option, REFUSED], terms.trust, consumer.risk_aversion)
            if is_weighed(consumer, option, SOLD_FOR_CASH, terms):
                value -= max(levels[row, option, SOLD_FOR_CASH] - levels[row, 0, PAID], 0.0)
            values[row, option] = value
