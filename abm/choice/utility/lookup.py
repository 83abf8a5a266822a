"""Reading a person's options from a cohort's table."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from abm.choice.utility.preferences import if_paid
from abm.choice.utility.problem import COUNCIL_PAYS, VALUE, locate_any, points_passed
from abm.choice.utility.shoppers import (
    PAID,
    REFUSED,
    SOLD_FOR_CASH,
    Shopper,
    Terms,
    is_weighed,
    position,
    weighed_options,
)
from calibration.arrays import Bools, Floats, Ints, Records
from calibration.compiled import inlined_rule, rule, unsigned
from calibration.health.model import RETIREMENT_AGE
from calibration.records import Rows

NO_HEIRS, WITH_HEIRS, COUPLE = HOUSEHOLDS = range(3)


class Shelf(NamedTuple):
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


class Reading(NamedTuple):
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


def alike_together(shoppers: Records) -> Ints:
    """An order in which neighbours read the same plans, and so find them in the cache."""
    key = shoppers["risk_aversion"].astype(np.uint16)
    for name in ("sex", "partnered", "bequest_motive"):
        key = 2 * key + shoppers[name].astype(np.uint16)
    for name, band in (("private_pension", 4_000), ("home", 100_000)):
        key = 16 * key + np.clip(shoppers[name] / band, 0, 15).astype(np.uint16)
    return np.argsort(key, kind="stable")


@rule
def add_levels(
    found: Floats, shoppers: Rows[Shopper], order: Ints, terms: Terms, shelf: Shelf, reading: Reading
) -> None:
    """Add this table's part of the steady spending that each `[person, option, outcome]` is as good as."""
    for row in order:
        shopper = shoppers[row]
        for risk in range(len(shelf.risks)):
            spot = _spot(shopper, risk, shelf, reading)
            given_up, options = shelf.home_given_up[spot.health, spot.age], weighed_options(shopper)
            while options and spot.weight > 0:
                option, options = trailing_zeros(options), options & (options - 1)
                for outcome in range(found.shape[2]):
                    if is_weighed(shopper, option, outcome, terms):
                        held = position(shopper, option, outcome, terms, given_up)
                        found[row, option, outcome] += _read(shopper, spot, held, VALUE, shelf, reading)


@rule
def add_savings_to_state(
    found: Floats, shoppers: Rows[Shopper], level: int, shelf: Shelf, reading: Reading
) -> None:
    """Add this table's part of each person's falls in the council's payments and in state benefits, were they
    given this `level` of cover, and then of the fair price of standard cover."""
    for row in range(len(shoppers)):
        shopper = shoppers[row]
        for risk in range(len(shelf.risks)):
            spot = _spot(shopper, risk, shelf, reading)
            for part in range(2 * (spot.weight > 0)):
                for cover, sign in ((0, 1), (level, -1)):
                    held = cover, 0.0, 0.0, 0.0
                    found[row, part] += sign * _read(shopper, spot, held, COUNCIL_PAYS + part, shelf, reading)
            found[row, 2] += spot.weight * shelf.fair_prices[spot.health, spot.age]


@inlined_rule
def _spot(shopper: Shopper, risk: int, shelf: Shelf, reading: Reading) -> _Spot:
    age, health = shopper.age - RETIREMENT_AGE, shopper.sex * len(shelf.risks) + risk
    _, aversions, households, _, _, _, _, _ = shelf.shape
    kind = health * aversions + shopper.risk_aversion - shelf.least_aversion
    pension = shopper.state_pension + shopper.private_pension / reading.earnings_ahead
    stride = 1 + shopper.uses_home  # they are few, so their plans are solved at every other pension
    below = points_passed(shelf.pensions[age], pension) >> shopper.uses_home << shopper.uses_home
    low, high = shelf.pensions[age, below], shelf.pensions[age, below + stride]
    stored = min(int(age / shelf.years_apart), shelf.solutions.shape[3] - 2)
    return _Spot(
        weight=reading.weights[age] * shelf.risks[risk, shopper.risk_level],
        health=health,
        age=age,
        kind=kind * households + (COUPLE if shopper.partnered else int(shopper.bequest_motive)),
        pension=below,
        stride=stride,
        higher=(pension - low) / (high - low),
        stored=stored,
        older=age / shelf.years_apart - stored,
    )


@inlined_rule
def _read(
    shopper: Shopper,
    spot: _Spot,
    held: tuple[int, float, float, float],
    layer: int,
    shelf: Shelf,
    reading: Reading,
) -> float:
    """Interpolate in age, pension, home, savings and regular premium, and weight the result."""
    (level, premium, more_savings, more_home), scale = held, reading.scales[spot.age]
    _, _, _, _, pensions, covers, homes, _ = shelf.shape
    column, larger = locate_any(shelf.homes[spot.age], max(shopper.home * scale + more_home, 0.0))
    point, richer = locate_any(shelf.savings, shopper.savings * scale + more_savings)
    total = 0.0
    for up in range(2):
        pension = spot.pension + up * spot.stride
        part = premium / shelf.premiums[spot.age, pension]
        for out in range(2):
            weight = (spot.higher if up else 1 - spot.higher) * (larger if out else 1 - larger)
            plan = (spot.kind * 2 + (shopper.uses_home & (column + out > 0))) * pensions + pension
            plan = ((plan * covers + level) * homes + column + out) * 2
            total += _of_plan(plan, weight * (1 - part), layer, point, richer, spot, shelf, reading)
            total += _of_plan(plan + 1, weight * part, layer, point, richer, spot, shelf, reading)
    return spot.weight * total


@inlined_rule
def _of_plan(
    plan: int,
    weight: float,
    layer: int,
    point: int,
    richer: float,
    spot: _Spot,
    shelf: Shelf,
    reading: Reading,
) -> float:
    if weight == 0:
        return 0.0
    if not shelf.solved[unsigned(plan)]:
        reading.missing[plan] = True
        return 0.0
    (_, layers, points, ages), table = shelf.solutions.shape, shelf.solutions.flat
    at = ((plan * layers + layer) * points + point) * ages + spot.stored
    low, high = (
        (1 - spot.older) * table[at] + spot.older * table[at + 1],
        (1 - spot.older) * table[at + ages] + spot.older * table[at + ages + 1],
    )
    return float(weight * ((1 - richer) * low + richer * high))


@rule
def weigh_outcomes(values: Floats, levels: Floats, shoppers: Rows[Shopper], terms: Terms) -> None:
    """Fill in `values[person, option]` for each option that is weighed, from the `levels` of its outcomes."""
    for row in range(len(shoppers)):
        shopper = shoppers[row]
        options = weighed_options(shopper)
        while options:
            option, options = trailing_zeros(options), options & (options - 1)
            value = levels[row, option, PAID]
            if is_weighed(shopper, option, REFUSED, terms):
                value = if_paid(value, levels[row, option, REFUSED], terms.trust, shopper.risk_aversion)
            if is_weighed(shopper, option, SOLD_FOR_CASH, terms):
                value -= max(levels[row, option, SOLD_FOR_CASH] - levels[row, 0, PAID], 0.0)
            values[row, option] = value
