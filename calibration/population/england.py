"""Households drawn from the parameters fitted to England."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Records
from calibration.population.cohorts import april_people
from calibration.population.households import (
    couples_of_each_kind,
    england_households,
    england_kinds,
    new_households,
)
from calibration.population.means import MeansModel
from calibration.population.parameters import Demography
from calibration.population.placement import Placement
from calibration.population.sampling import Frame, Stratum, group_quotas

_REFERENCE_PEOPLE, REFERENCE_SEED = 100_000, 0


def england_frame(demography: Demography, start_year: int, cohorts: int) -> Frame:
    """England's people of 65+ at the start of a year, and this many later cohorts."""
    kinds = england_kinds()
    starting = england_households(demography, kinds, start_year)
    aged_65 = kinds.rows["age"][kinds.first] == RETIREMENT_AGE
    new, listed = kinds.where(aged_65), np.flatnonzero(aged_65)
    years = start_year + 1 + np.arange(cohorts)
    turning_65 = april_people(demography.cohorts, RETIREMENT_AGE, years)
    couples = couples_of_each_kind(demography, new, years)
    joining = new_households(demography, new, kinds.people(starting), turning_65, couples)
    later = [Stratum(listed, numbers, entry, numbers.sum()) for entry, numbers in enumerate(joining, 1)]
    return Frame.of(kinds, starting, kinds.rows["age"] >= RETIREMENT_AGE, later)


def reference_households(demography: Demography, year: int) -> Records:
    """A fixed sample of the people of 65+, with their means yet to be drawn."""
    return reference_sample(england_frame(demography, year, 0), year)


def reference_sample(frame: Frame, year: int) -> Records:
    people = frame.possible(_REFERENCE_PEOPLE)
    return frame.sample(REFERENCE_SEED, group_quotas(people), 0, frame.total / people, year)


@dataclass(frozen=True)
class FittedSource:
    """England's households by sex and age, with means drawn from a fitted distribution."""

    demography: Demography
    means: MeansModel
    start_year: int

    @property
    def placement(self) -> Placement:
        return self.means.placement

    def frame(self, cohorts: int) -> Frame:
        return england_frame(self.demography, self.start_year, cohorts)

    def cohort_frame(self, year: int) -> Frame:
        kinds = england_kinds()
        households = england_households(self.demography, kinds, year)
        return Frame.of(kinds, households, kinds.rows["age"] == RETIREMENT_AGE)

    def complete(self, seed: int, rows: Records) -> None:
        self.means.fill(seed, rows)

    def reference(self) -> Records:
        return self._reference

    @cached_property
    def _reference(self) -> Records:
        rows = reference_households(self.demography, self.start_year)
        self.complete(REFERENCE_SEED, rows)
        return rows
