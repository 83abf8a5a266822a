"""Kinds of household, and how many of each England has."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np

from calibration.health.model import FEMALE, MALE, RETIREMENT_AGE
from calibration.infrastructure.arrays import Bools, Floats, Ints, Records
from calibration.population.cohorts import AGES, OLDEST, april_people
from calibration.population.couples import GAP_SHARES, WIDEST_GAP, YOUNGEST_PARTNER, survival
from calibration.population.parameters import Demography
from calibration.population.records import ENTRANT, UNKNOWN


@dataclass(frozen=True)
class Kinds:
    """Households to sample from, as `ENTRANT` rows with partners adjacent and the older first.

    `kind` numbers each row's household, from 0 upwards.
    """

    rows: Records
    kind: Ints

    @cached_property
    def first(self) -> Ints:
        """The first row of each household."""
        return np.flatnonzero(np.diff(self.kind, prepend=-1))

    def members(self, chosen: Bools) -> Ints:
        """How many of each household's rows are chosen."""
        return np.bincount(self.kind[chosen], minlength=len(self.first))

    def where(self, kept: Bools) -> Self:
        """Some of the households."""
        rows = kept[self.kind]
        return type(self)(self.rows[rows], (np.cumsum(kept) - 1)[self.kind[rows]])

    def people(self, households: Floats) -> Floats:
        """People `[sex, age]`, given the number of households of each kind."""
        ages = max(OLDEST, int(self.rows["age"].max())) + 1
        cell = self.rows["sex"].astype(int) * ages + self.rows["age"]
        return np.bincount(cell, households[self.kind], 2 * ages).astype(float).reshape(2, ages)


@cache
def england_kinds() -> Kinds:
    """Every single person of 65+, and every couple with one, by sex and age."""
    households: list[list[tuple[int, int]]] = []
    for sex in (MALE, FEMALE):
        for age in AGES.tolist():
            gaps = range(sex == FEMALE, WIDEST_GAP + 1)  # partners of one age are listed under the man
            households += [[(sex, age)], *([(sex, age), (1 - sex, age - gap)] for gap in gaps)]
    sizes = [len(household) for household in households]
    rows = np.zeros(sum(sizes), ENTRANT)
    rows["sex"], rows["age"] = np.array([person for household in households for person in household]).T
    rows["household_size"] = np.repeat(sizes, sizes)
    rows["council"] = rows["region"] = UNKNOWN
    return Kinds(rows, np.repeat(np.arange(len(sizes)), sizes))


def couples_of_each_kind(demography: Demography, kinds: Kinds, years: Ints) -> Floats:
    """Couples `[year, kind]` in April; 0 for the kinds that are single people.

    They are in proportion to both partners' survival and to the geometric mean of their cohorts' sizes.
    """
    ages = np.arange(YOUNGEST_PARTNER, int(kinds.rows["age"].max()) + 1)
    alive = survival(demography.couples, np.arange(2)[:, None, None], ages)
    wait = np.maximum(RETIREMENT_AGE - ages, 0)
    people = april_people(demography.cohorts, ages + wait, years[:, None] + wait)
    people = people * np.where(wait > 0, alive, 1.0)
    available = np.sqrt(people * alive).transpose(1, 0, 2)
    older = kinds.rows[kinds.first]
    younger = kinds.rows[kinds.first + older["household_size"] - 1]
    gap = np.where(older["sex"] == MALE, 1, -1) * (older["age"] - younger["age"])
    couples = demography.couples.pairing * GAP_SHARES[gap + WIDEST_GAP] * (older["household_size"] == 2)
    for partner in (older, younger):
        couples = couples * available[:, partner["sex"], partner["age"] - YOUNGEST_PARTNER]
    return np.asarray(couples)


def england_households(demography: Demography, kinds: Kinds, year: int) -> Floats:
    """Households of each of `england_kinds` in April. Those who are in no couple are single."""
    couples = couples_of_each_kind(demography, kinds, np.array([year]))[0]
    unpaired = april_people(demography.cohorts, AGES, year) - kinds.people(couples)[:, AGES]
    head = kinds.rows[kinds.first]
    singles = np.maximum(unpaired[head["sex"], head["age"] - RETIREMENT_AGE], 0)
    return np.asarray(np.where(head["household_size"] == 2, couples, singles))


def partners_reaching_65(demography: Demography, people: Floats) -> Floats:
    """Of `people[sex, age]`, those `[sex, wait - 1]` who live to turn 65 after each wait in years."""
    ages = RETIREMENT_AGE - 1 - np.arange(WIDEST_GAP)
    return np.asarray(people[:, ages] / survival(demography.couples, np.arange(2)[:, None], ages))


def new_households(
    demography: Demography, kinds: Kinds, starting: Floats, turning_65: Floats, couples: Floats
) -> Floats:
    """Households `[year, kind]` that join, for kinds whose older member is 65.

    `starting[sex, age]` are the people at the start, and `couples[year, kind]` join in each later year.
    Single people make up the rest of `turning_65[sex, year]`, after younger partners who joined earlier.
    """
    head = kinds.rows[kinds.first]
    arriving = np.zeros((2, len(couples) + WIDEST_GAP))
    arriving[:, :WIDEST_GAP] = partners_reaching_65(demography, starting)
    households = np.array(couples)
    for year, joining in enumerate(households):
        people = kinds.people(joining)
        arriving[:, year + 1 : year + 1 + WIDEST_GAP] += partners_reaching_65(demography, people)
        singles = np.maximum(turning_65[:, year] - arriving[:, year] - people[:, RETIREMENT_AGE], 0)
        joining += np.where(head["household_size"] == 1, singles[head["sex"]], 0)
    return households
