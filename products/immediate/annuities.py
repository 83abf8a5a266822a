"""Annuities' values, payments and reserves, each policy with its own dates and amounts.

An annuity has three legs, which are the last axis of every result here:

    income       paid continuously while alive, after any deferred years; it rises on each anniversary
    refunds      paid at death: the protected capital less the income paid so far
    maintenance  1 a year while alive, rising with prices each April, by which to multiply yearly expenses
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calibration.health.model import LAST_AGE
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.jit import jit_allocating, jit_inline
from products.contracts.settings import FIRST_AGE
from products.immediate.survival import AnnuityBasis, likely_nursing, underwriting

LEGS = INCOME, REFUNDS, MAINTENANCE = range(3)

_WHOLE = ("sex", "age", "purchase_age", "entry", "deferred_years")
_REAL = ("held", "nursing", "benefit", "escalation", "protected")
ANNUITY = np.dtype([(name, np.int64) for name in _WHOLE] + [(name, np.float64) for name in _REAL])
_SLOW = 1e-4  # below this decay over a stretch, series take the place of formulas that divide by it


def annuities(
    basis: AnnuityBasis,
    *,
    sex: ArrayLike,
    age: ArrayLike,
    benefit: ArrayLike,
    escalation: ArrayLike = 0.0,
    deferred_years: ArrayLike = 0,
    protected: ArrayLike = 0.0,
    nursing: ArrayLike = np.nan,
    held: ArrayLike = 0.0,
    purchase_age: ArrayLike | None = None,
    entry: ArrayLike = 0,
) -> Records:
    """One `ANNUITY` row for each policy. The arguments broadcast.

    A policy joins at the start of the year `entry`, aged `age` last birthday, `held` years after it was
    bought. `benefit` is a year's income at purchase, and `protected` the capital protected then, in pounds.
    `nursing` is 1 or 0 for the kind of stay; NaN, for unknown, takes its chance on `basis`.
    """
    bought = age if purchase_age is None else purchase_age
    given = (sex, age, bought, entry, deferred_years, held, nursing, benefit, escalation, protected)
    columns = np.broadcast_arrays(*map(np.atleast_1d, given))
    rows = np.empty(len(columns[0]), ANNUITY)
    for name, column in zip((*_WHOLE, *_REAL), columns, strict=True):
        rows[name] = column
    unknown = np.isnan(rows["nursing"])
    known = (rows[name][unknown] for name in ("sex", "age", "purchase_age", "held"))
    rows["nursing"][unknown] = likely_nursing(basis, *known)
    return rows


def yearly_income(row: np.void, years: int) -> Floats:
    """What one annuity pays in each policy year to someone who lives through it."""
    rates, refunds = np.zeros((2, years))
    _terms(row["benefit"], row["escalation"], row["deferred_years"], row["protected"], rates, refunds)
    return np.asarray(rates)


def protection_left(rows: Records) -> Floats:
    """What would be repaid on a death at the moment when each policy joins."""
    years = np.arange(int(rows["held"].max(initial=0)) + 1)
    gone = np.clip(rows["held"][:, None] - years, 0, 1) * (years >= rows["deferred_years"][:, None])
    paid = rows["benefit"] * (gone * (1 + rows["escalation"][:, None]) ** years).sum(axis=1)
    return np.asarray(np.maximum(rows["protected"] - paid, 0.0))


class Projection(NamedTuple):
    """Totals by group, for the policies that are expected to be in force at each year's start."""

    in_force: Floats  # [group, year]
    worth: Floats  # [group, year, leg], of that year's payments, at its start
    reserves: Floats  # [group, year, leg], the value of that year's and all later payments
    values: Floats  # [policy, leg], the reserve of one such policy when it joins


def values(rows: Records, basis: AnnuityBasis) -> Floats:
    """`[policy, leg]`: expected present values when each policy joins."""
    return project(rows, basis).values


def project(
    rows: Records,
    basis: AnnuityBasis,
    group: ArrayLike = 0,
    weight: ArrayLike = 1.0,
    *,
    experience: AnnuityBasis | None = None,
) -> Projection:
    """Payments valued on `basis`, for those who survive on `experience`, which by default is the same."""
    lived, years = experience or basis, len(basis.force)
    ends = rows["entry"] + LAST_AGE + 1 - rows["age"]
    if len(rows) and (ends.max() > min(years, len(lived.force)) or rows["age"].min() < FIRST_AGE):
        raise ValueError("The basis does not cover the whole of every annuitant's life.")
    groups = np.broadcast_to(np.asarray(group, dtype=np.int64), len(rows)).copy()
    shape = int(groups.max(initial=0)) + 1, years
    worth, reserves = np.zeros((2, *shape, len(LEGS)))
    projection = Projection(np.zeros(shape), worth, reserves, np.zeros((len(rows), len(LEGS))))
    _project(
        rows,
        groups,
        np.broadcast_to(np.asarray(weight, dtype=float), len(rows)).copy(),
        np.stack([underwriting(each.settings, rows["purchase_age"]) for each in (basis, lived)]),
        (basis.deaths, lived.deaths),
        np.stack([basis.force, basis.prices]),
        projection,
    )
    return projection


@jit_inline
def _stretch(
    death: float, force: float, length: float, rate: float, refund: float
) -> tuple[float, float, float]:
    """Over a time with one `rate` of income: discounted survival, and the values of 1 a year and of the
    `refund`, which falls at that rate."""
    decay = death + force
    lost = -math.expm1(-decay * length)
    time = lost / decay if abs(decay * length) > _SLOW else length * (1 - decay * length / 2)
    if refund <= 0:
        return 1 - lost, time, 0.0
    until = length if rate * length <= refund else refund / rate
    span = decay * until
    if abs(span) > _SLOW:
        level = -math.expm1(-span) / span
        rising = (level - math.exp(-span)) / span
    else:
        level, rising = 1 - span / 2, 1 / 2 - span / 3
    return 1 - lost, time, death * until * (refund * level - rate * until * rising)


@jit_inline
def _terms(
    benefit: float, escalation: float, deferred: int, protected: float, rates: Floats, refunds: Floats
) -> None:
    """Fill in each policy year's income, and the refund at its start."""
    for year in range(len(rates)):
        rates[year], refunds[year] = benefit * (year >= deferred), protected
        benefit, protected = benefit * (1 + escalation), protected - rates[year]


@jit_allocating
def _project(
    rows: Records,
    groups: Ints,
    weights: Floats,
    scales: Floats,
    deaths: tuple[Floats, Floats],
    economy: Floats,
    projection: Projection,
) -> None:
    """`scales` and `deaths` are those of the basis and then of experience."""
    (valued, lived), (in_force, worth, reserves, at_entry) = deaths, projection
    alive, rates, refunds = np.zeros((3, 2 * LAST_AGE))
    for index in range(len(rows)):
        row, group = rows[index], groups[index]
        whole, years, age = int(row["held"]), LAST_AGE + 1 - row["age"], row["age"] - FIRST_AGE
        part = row["held"] - whole  # of a policy year gone at each year's start
        _terms(
            row["benefit"], row["escalation"], row["deferred_years"], row["protected"],
            rates[: whole + years + 1], refunds,
        )  # fmt: skip
        for stay in range(2):
            chance = row["nursing"] if stay else 1 - row["nursing"]
            if chance == 0:
                continue
            alive[0] = chance * weights[index]
            for step in range(years):
                death = scales[1, index] * lived[stay, row["sex"], age + step, row["entry"] + step]
                alive[step + 1] = alive[step] * math.exp(-death)
            income = refund = maintenance = 0.0
            for step in range(years - 1, -1, -1):
                year, now = row["entry"] + step, whole + step
                death, force = scales[0, index] * valued[stay, row["sex"], age + step, year], economy[0, year]
                onward, time, back = _stretch(
                    death, force, 1 - part, rates[now], refunds[now] - part * rates[now]
                )
                paid = time * rates[now]
                if part > 0:
                    last = _stretch(death, force, part, rates[now + 1], refunds[now + 1])
                    paid += onward * last[1] * rates[now + 1]
                    onward, time, back = onward * last[0], time + onward * last[1], back + onward * last[2]
                time *= economy[1, year]
                income, refund = paid + onward * income, back + onward * refund
                maintenance = time + onward * maintenance
                in_force[group, year] += alive[step]
                _add(worth[group, year], alive[step], paid, back, time)
                _add(reserves[group, year], alive[step], income, refund, maintenance)
            _add(at_entry[index], chance, income, refund, maintenance)


@jit_inline
def _add(legs: Floats, weight: float, income: float, refunds: float, maintenance: float) -> None:
    legs[INCOME] += weight * income
    legs[REFUNDS] += weight * refunds
    legs[MAINTENANCE] += weight * maintenance
