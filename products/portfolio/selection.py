"""The rates at which simulated buyers move and lapse, which are not the population's.

Each buyer has a class of risk and may have a partner at home. The buyers of one method, sex and year of birth
are followed as that mixture, and each intensity is its mean over the cover that is exposed to it. A table of
such means gives the mixture's own expected flows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from calibration.exponential import exponentials
from calibration.health.classes import CLASSES, PRIVATE_LEVELS, QUINTILES, RiskClasses
from calibration.health.model import FEMALE, LAST_AGE, MALE, Care, with_diagonal
from calibration.infrastructure.arrays import Floats, Ints
from calibration.population.couples import GAP_SHARES, GAPS
from products.contracts.assumptions import AGES, Assumptions
from products.contracts.methods import Method
from products.contracts.settings import FIRST_AGE


@dataclass(frozen=True, eq=False)
class Buyers:
    """How simulated people differ. Their rows have a `risk_class`, are `partnered` or not, and are numbered
    from 1 by method in `buyers`."""

    classes: RiskClasses
    lapse_rate: float
    lapse_rate_after_income_fall: float


def table_of(policies: pd.DataFrame) -> np.ndarray:
    """Each policy's place on the axis `sex`. Modulo 2 it is the population's table for that sex."""
    return np.asarray(2 * policies["buyers"].to_numpy() + policies["sex"].to_numpy())


def with_buyers_tables(basis: Assumptions, policies: pd.DataFrame, buyers: Buyers) -> Assumptions:
    """A lapse rate in the basis takes the place of the buyers' own."""
    bought = policies[policies["buyers"] > 0]
    sex = np.arange(2 * bought["buyers"].max() + 2) % 2
    generators, relative = basis.generators[:, sex], buyers.classes.relative[:, :, :, FIRST_AGE:]
    lapse_rates = np.full((basis.years + 1, len(sex), len(AGES)), basis.lapse_rate)
    may_lapse = np.isin(np.arange(len(sex)), table_of(bought[bought["method"] == Method.REGULAR]))[
        :, None, None, None, None
    ]
    usual = float(basis.lapse_rate) or buyers.lapse_rate
    after_a_fall = float(basis.lapse_rate) or buyers.lapse_rate_after_income_fall

    # Cover [table, class, partner, age, state], where the partner is absent, at home, or left last year.
    held = np.zeros((len(sex), CLASSES, 3, len(AGES), len(basis.in_care)))
    lapsing = np.array([usual, usual, after_a_fall])[:, None, None] * basis.paying * may_lapse
    for year in range(basis.years):
        paying = (held * basis.paying).sum(axis=(1, 2, 4))
        lapse_rates[year, 2:] = _ratio((held * lapsing).sum(axis=(1, 2, 4)), paying, usual)[2:]
        held *= 1 - lapsing
        held[:, :, 0], held[:, :, 2] = held[:, :, 0] + held[:, :, 2], 0.0
        new = bought[bought["entry"] == year]
        places = (new["risk_class"], new["partnered"], new["age"] - FIRST_AGE)
        where = (table_of(new), *(each.to_numpy(np.int64) for each in places))
        np.add.at(held[..., 0], where, (new["cover"] * new["weight"]).to_numpy())

        table, risk, partnered, age = cells = np.nonzero(held[:, :, :, :-1].any(axis=-1))
        multiples = relative[risk, partnered, sex[table], age]
        onward, time = exponentials(with_diagonal(generators[year, table, age] * multiples)[:, :-1, :-1])
        start = held[cells][:, None]
        exposed = (start @ time).swapaxes(1, 2)
        weighted, total = np.zeros((2, *generators[year, ..., :-1, :].shape))
        np.add.at(weighted, (table, age), exposed * multiples[:, :-1])
        np.add.at(total, (table, age), exposed)
        generators[year, ..., :-1, :] *= _ratio(weighted, total, 1.0)

        end = (start @ onward)[:, 0]
        leaves = partnered * _partner_leaves(basis, buyers.classes, year)[risk, sex[table], age]
        held = np.zeros(held.shape)
        held[table, risk, partnered, age + 1] = end * (1 - leaves[:, None])
        np.add.at(held[:, :, 2], (table, risk, age + 1), end * leaves[:, None])
    return replace(basis, generators=with_diagonal(generators), lapse_rate=lapse_rates)


def tables_by_class(basis: Assumptions, classes: RiskClasses, year: int, ages: Ints) -> Iterator[Assumptions]:
    """For each class, the basis of those who buy at these ages in a year: a pair of tables for people with no
    partner, and then a pair for those with one. Rates that they never meet are 0, which saves time."""
    years, relative = range(year, basis.years), classes.relative[:, :, :, FIRST_AGE:]
    leaves = [_partner_leaves(basis, classes, each) for each in years]
    for risk in range(CLASSES):
        generators = np.zeros((basis.years, 4, *basis.generators.shape[2:]))
        together = np.ones((2, len(ages)))  # the share whose partner is still at home
        for later, then in enumerate(years):
            now = ages[ages + later <= LAST_AGE] + later - FIRST_AGE
            together, (alone, partnered) = together[:, : len(now)], relative[risk][:, :, now]
            mixed = alone + together[..., None, None] * (partnered - alone)
            rates = basis.generators[then][:, now] * np.array([alone, mixed])
            generators[then][:, now] = with_diagonal(np.concatenate(rates))
            # Those with a partner are a little likelier to stay healthy, and so to be among next year's
            # people.
            odds = np.exp((basis.generators[then][:, now] * (alone - partnered))[..., 0, 1:].sum(axis=-1))
            together = together * odds / (together * odds + 1 - together) * (1 - leaves[later][risk][:, now])
        yield replace(basis, generators=generators)


def _partner_leaves(basis: Assumptions, classes: RiskClasses, year: int) -> Floats:
    """The chance `[class, sex, age]` that a buyer's partner dies or enters a care home in the year.

    The partner is of the other sex and the same quintile of means, and as healthy as others who live at home.
    """
    at_home = np.array(basis.care) < Care.CARE_HOME
    people = classes.occupancy[:, 1, :, FIRST_AGE:] * at_home
    rates = (basis.generators[year] * classes.relative[:, 1, :, FIRST_AGE:]) @ ~at_home
    leaving, living = (
        each.reshape(QUINTILES, PRIVATE_LEVELS, *people.shape[1:]).sum(axis=(1, 4))
        for each in (people * rates, people)
    )
    chances = -np.expm1(-_ratio(leaving, living, 0.0)).repeat(PRIVATE_LEVELS, axis=0)
    by_own_sex = [
        chances[:, partner][:, np.clip(AGES[:, None] + gaps, FIRST_AGE, LAST_AGE) - FIRST_AGE] @ GAP_SHARES
        for partner, gaps in ((FEMALE, -GAPS), (MALE, GAPS))
    ]
    return np.stack(by_own_sex, axis=1)


def _ratio(above: Floats, below: Floats, otherwise: float) -> Floats:
    return np.asarray(np.divide(above, below, out=np.full(above.shape, otherwise), where=below > 0))
