"""Households drawn from the parameters fitted to England."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calibration.arrays import Records
from calibration.health.model import RETIREMENT_AGE
from calibration.population.cohorts import april_people
from calibration.population.households import (
    Kinds,
    couples_of_each_kind,
    england_households,
    england_kinds,
    new_households,
)
from calibration.population.means import MeansModel
from calibration.population.parameters import Demography
from calibration.population.sampling import Frame, Stratum, group_quotas

_REFERENCE_PEOPLE, _REFERENCE_SEED = 100_000, 0


@dataclass(frozen=True)
class FittedSource:
    """England's households by sex and age, with means drawn from a fitted distribution."""

    demography: Demography
    means: MeansModel
    start_year: int

    @cached_property
    def _kinds(self) -> Kinds:
        return england_kinds()

    def frame(self, cohorts: int) -> Frame:
        kinds = self._kinds
        starting = england_households(self.demography, kinds, self.start_year)
        aged_65 = kinds.rows["age"][kinds.first] == RETIREMENT_AGE
        new, listed = kinds.where(aged_65), np.flatnonzero(aged_65)
        years = self.start_year + 1 + np.arange(cohorts)
        turning_65 = april_people(self.demography.cohorts, RETIREMENT_AGE, years)
        couples = couples_of_each_kind(self.demography, new, years)
        joining = new_households(self.demography, new, kinds.people(starting), turning_65, couples)
        later = [Stratum(listed, numbers, entry, numbers.sum()) for entry, numbers in enumerate(joining, 1)]
        return Frame.of(kinds, starting, kinds.rows["age"] >= RETIREMENT_AGE, later)

    def cohort_frame(self, year: int) -> Frame:
        households = england_households(self.demography, self._kinds, year)
        return Frame.of(self._kinds, households, self._kinds.rows["age"] == RETIREMENT_AGE)

    def complete(self, seed: int, rows: Records) -> None:
        self.means.fill(seed, rows)

    def reference(self) -> Records:
        frame = self.frame(0)
        weight = frame.total / _REFERENCE_PEOPLE
        rows = frame.sample(_REFERENCE_SEED, group_quotas(_REFERENCE_PEOPLE), 0, weight, self.start_year)
        self.complete(_REFERENCE_SEED, rows)
        return rows
