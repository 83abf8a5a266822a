"""The rates at which simulated buyers move and lapse, which are not the population's.

Each buyer has a class of risk and may have a partner at home. The buyers of one method, sex and year of birth
are followed as that mixture, and each intensity is its mean over the cover that is exposed to it. A table of
such means gives the mixture's own expected flows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.exponential import exponentials
from calibration.health.classes import CLASSES, PRIVATE_LEVELS, QUINTILES, RiskClasses
from calibration.health.model import FEMALE, LAST_AGE, MALE, Care, with_diagonal
from calibration.infrastructure.arrays import Bools, Floats, Ints
from calibration.population.couples import GAP_SHARES, GAPS
from products.contracts.assumptions import AGES, Assumptions
from products.contracts.methods import Method
from products.contracts.settings import FIRST_AGE


@dataclass(frozen=True)
class Buyers:
    """How simulated people differ. Their rows have a `risk_class`, are `partnered` or not, and are numbered
    from 1 by method in `buyers`."""

    classes: RiskClasses
    lapse_rate: float
    lapse_rate_after_income_fall: float


def table_of(policies: pd.DataFrame) -> np.ndarray:
    """Each policy's place on the axis `sex`. Modulo 2 it is the population's table for that sex."""
    return np.asarray(2 * policies["buyers"].to_numpy() + policies["sex"].to_numpy())


class _Sales(NamedTuple):
    """Each `[sale]`."""

    table: Ints
    risk_class: Ints
    partnered: Ints
    age: Ints
    entry: Ints
    regular: Bools
    cover: Floats


def with_buyers_tables(basis: Assumptions, policies: pd.DataFrame, buyers: Buyers) -> Assumptions:
    """With a pair of tables, after the population's, for each method by which simulated people buy."""
    bought = policies[policies["buyers"] > 0]
    traits = (bought[name].to_numpy(np.int64) for name in ("risk_class", "partnered", "age", "entry"))
    regular, cover = bought["method"] == Method.REGULAR, bought["cover"] * bought["weight"]
    sales = _Sales._make([table_of(bought), *traits, regular.to_numpy(), cover.to_numpy()])
    generators, lapse_rates = _followed(basis, buyers, sales, _partner_leaves(basis, buyers.classes))
    lapse_rates[:, :2] = basis.lapse_rate
    return replace(basis, generators=generators, lapse_rate=lapse_rates)


def own_table(sex: Ints, partnered: Ints, regular: Bools) -> Ints:
    """A buyer's place on the axis `sex` of `tables_by_class`. With no partner, lapses change no rate."""
    return np.asarray(2 * partnered * (1 + regular) + sex)


def tables_by_class(basis: Assumptions, buyers: Buyers, year: int, ages: Ints) -> Iterator[Assumptions]:
    """For each class, the basis of those who buy at these ages in a year, with a table for each kind of
    buyer. Rates that they never meet are 0, which saves time."""
    leaves, since = _partner_leaves(basis, buyers.classes), np.arange(basis.years)[:, None] - year
    reached = np.isin(AGES - since, ages) & (since >= 0)
    basis = replace(basis, generators=basis.generators * reached[:, None, :, None, None])
    kinds = (0, 1), (1, 0), (1, 1)
    partnered, regular, sex, age = np.array(
        [(*kind, sex, age) for kind in kinds for sex in (MALE, FEMALE) for age in ages]
    ).T
    table, each = own_table(sex, partnered, regular), np.ones_like(age)
    for risk in range(CLASSES):
        sales = _Sales(table, risk * each, partnered, age, year * each, regular > 0, 1.0 * each)
        generators, lapse_rates = _followed(basis, buyers, sales, leaves)
        lapse_rates[year] = 0.0  # nobody lapses on the day they buy
        yield replace(basis, generators=generators, lapse_rate=lapse_rates)


def _followed(basis: Assumptions, buyers: Buyers, sales: _Sales, leaves: Floats) -> tuple[Floats, Floats]:
    """Each table's generators and lapse rates. A lapse rate in the basis takes the place of buyers' own."""
    usual = float(basis.lapse_rate) or buyers.lapse_rate
    after_a_fall = float(basis.lapse_rate) or buyers.lapse_rate_after_income_fall
    generators = basis.generators[:, np.arange(sales.table.max() // 2 * 2 + 2) % 2]
    lapse_rates = np.full((basis.years + 1, *generators.shape[1:3]), usual)
    relative, paying = buyers.classes.relative[:, :, :, FIRST_AGE:], basis.paying

    alike = [sales.table, sales.risk_class, sales.age - sales.entry - FIRST_AGE, sales.regular]
    (table, risk, age_at_start, regular), cohort = np.unique(alike, axis=1, return_inverse=True)
    # Cover [cohort, partner, state], where the partner is absent, at home, or left last year.
    held = np.zeros((len(table), 3, len(basis.in_care)))
    lapsing = np.outer(regular, [usual, usual, after_a_fall])[..., None]
    for year in range(basis.years):
        age = np.clip(age_at_start + year, 0, len(AGES) - 1)
        owing, cell = held * paying[age, None], table * len(AGES) + age
        lapsed, due = (
            np.bincount(cell, each.sum(axis=(1, 2)), lapse_rates[year].size).astype(float)
            for each in (owing * lapsing, owing)
        )
        lapse_rates[year].flat = _ratio(lapsed, due, usual)
        held -= owing * lapsing
        held[:, 0], held[:, 2] = held[:, 0] + held[:, 2], 0.0
        new = sales.entry == year
        np.add.at(held[..., 0], (cohort.ravel()[new], sales.partnered[new]), sales.cover[new])

        row, partnered = np.nonzero(held.any(axis=-1) & (age < len(AGES) - 1)[:, None])
        sex, cells = table[row] % 2, (table[row], age[row])
        multiples = relative[risk[row], partnered, sex, age[row]]
        onward, time = exponentials(with_diagonal(generators[year][cells] * multiples)[:, :-1, :-1])
        start = held[row, partnered, None]
        exposed = (start @ time).swapaxes(1, 2)
        met, place = np.unique(cell[row], return_inverse=True)
        weighted, total = np.zeros((2, len(met), *multiples[:, :-1].shape[1:]))
        np.add.at(weighted, place, exposed * multiples[:, :-1])
        np.add.at(total, place, exposed)
        generators[year, *np.divmod(met, len(AGES)), :-1] *= _ratio(weighted, total, 1.0)

        end, parting = (start @ onward)[:, 0], (partnered * leaves[year, risk[row], sex, age[row]])[:, None]
        held = np.zeros(held.shape)
        held[row, partnered] = end * (1 - parting)
        np.add.at(held[:, 2], row, end * parting)
    return with_diagonal(generators), lapse_rates


def _partner_leaves(basis: Assumptions, classes: RiskClasses) -> Floats:
    """The chance `[year, class, sex, age]` that a buyer's partner dies or enters a care home in the year.

    The partner is of the other sex and the same quintile of means, and as healthy as others at home.
    """
    at_home = np.array(basis.care) < Care.CARE_HOME
    people = classes.occupancy[:, 1, :, FIRST_AGE:] * at_home
    exposed = people[..., None] * classes.relative[:, 1, :, FIRST_AGE:] * ~at_home
    exposed, people = (
        each.reshape(QUINTILES, PRIVATE_LEVELS, *each.shape[1:]).sum(axis=1) for each in (exposed, people)
    )
    leaving = np.einsum("ysaij,qsaij->yqsa", basis.generators, exposed)
    chances = -np.expm1(-_ratio(leaving, people.sum(axis=-1), 0.0)).repeat(PRIVATE_LEVELS, axis=1)
    by_own_sex = [
        chances[:, :, partner, np.clip(AGES[:, None] + gaps, FIRST_AGE, LAST_AGE) - FIRST_AGE] @ GAP_SHARES
        for partner, gaps in ((FEMALE, -GAPS), (MALE, GAPS))
    ]
    return np.stack(by_own_sex, axis=2)


def _ratio(above: Floats, below: Floats, otherwise: float) -> Floats:
    return np.asarray(np.divide(above, below, out=np.full(above.shape, otherwise), where=below > 0))
