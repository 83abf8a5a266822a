"""Households resampled from a file."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.draws import FOR_LIFE, uniforms
from calibration.population.cohorts import AGES, april_people
from calibration.population.couples import WIDEST_GAP, YOUNGEST_PARTNER
from calibration.population.households import Kinds, partners_reaching_65
from calibration.population.parameters import Demography, PopulationParameters
from calibration.population.placement import Placement
from calibration.population.sampling import Frame, Stratum
from calibration.population.settings import PopulationSettings
from calibration.population.user_data.amounts import convert_amounts
from calibration.population.user_data.households import age_band, survey_households
from calibration.population.user_data.screening import screen
from calibration.population.user_data.survey import counted, read_survey
from calibration.population.user_data.weights import weigh


@dataclass(frozen=True)
class FileSource:
    """A file's weighted households. Later cohorts are copies of the youngest, aged 65."""

    demography: Demography
    placement: Placement
    kinds: Kinds
    start_year: int
    knows_others: bool

    def frame(self, cohorts: int) -> Frame:
        old, new = self.kinds, self._newcomers
        kinds = Kinds(np.concatenate([old.rows, new.rows]), np.append(old.kind, new.kind + len(old.first)))
        listed, numbers = len(old.first) + np.arange(len(new.first)), _weights(new)
        later = [
            Stratum(listed, numbers, entry, multiple * numbers.sum())
            for entry, multiple in enumerate(self._multiples(cohorts), 1)
        ]
        starting = np.append(_weights(old), np.zeros(len(numbers)))
        return Frame.of(kinds, starting, kinds.rows["age"] >= RETIREMENT_AGE, later)

    def cohort_frame(self, year: int) -> Frame:
        """Each person in the youngest age band, with any partner, as they were at 65."""
        old = self.kinds
        band = np.where(old.rows["age"] >= RETIREMENT_AGE, age_band(old.rows["age"]), np.inf)
        # A couple is copied once for each different age that its members in the band have.
        copies: list[Kinds] = []
        for member in (old.first, old.first + old.rows["household_size"][old.first] - 1):
            age = old.rows["age"][member]
            chosen = (band[member] == band.min()) & (not copies or age < old.rows["age"][old.first])
            copies.append(_younger(old.where(chosen), age[chosen] - RETIREMENT_AGE))
        kinds = Kinds(
            np.concatenate([copy.rows for copy in copies]),
            np.append(copies[0].kind, copies[1].kind + len(copies[0].first)),
        )
        aged_65 = kinds.rows["age"] == RETIREMENT_AGE
        multiple = self._turning_65(np.array([year]))[0] / kinds.rows["weight"][aged_65].sum()
        return Frame.of(kinds, multiple * _weights(kinds), aged_65)

    def complete(self, seed: int, rows: Records) -> None:
        self.placement.place(seed, rows)
        if not self.knows_others:
            chances = uniforms(seed, rows["person_id"].copy(), FOR_LIFE, streams.LIVES_WITH_OTHERS)
            rows["with_others"] = chances < np.array(self.demography.couples.with_others)[rows["sex"]]

    def reference(self) -> Records:
        return self.kinds.rows

    @cached_property
    def youngest(self) -> Kinds:
        """The households whose older member is in the youngest age band that the file has."""
        band = age_band(self.kinds.rows["age"][self.kinds.first])
        return self.kinds.where(band == band.min())

    @cached_property
    def _newcomers(self) -> Kinds:
        return _younger(self.youngest, self.youngest.rows["age"][self.youngest.first] - RETIREMENT_AGE)

    def _turning_65(self, years: Ints) -> Floats:
        """England's cohorts, in proportion to the people that the file stands for."""
        rows, cohorts = self.kinds.rows, self.demography.cohorts
        total = rows["weight"][rows["age"] >= RETIREMENT_AGE].sum()
        share = total / april_people(cohorts, AGES, self.start_year).sum()
        return np.asarray(share * april_people(cohorts, RETIREMENT_AGE, years).sum(axis=0))

    def _multiples(self, cohorts: int) -> Floats:
        """How many times over the newcomers join each year, after younger partners who reach 65."""
        new = self._newcomers.people(_weights(self._newcomers))
        arriving, multiples = np.zeros(cohorts + WIDEST_GAP + 1), np.zeros(cohorts)
        arriving[:WIDEST_GAP] = self._partners(self.kinds.people(_weights(self.kinds)))
        for year, wanted in enumerate(self._turning_65(self.start_year + 1 + np.arange(cohorts))):
            multiples[year] = max(wanted - arriving[year], 0) / new[:, RETIREMENT_AGE].sum()
            arriving[year + 1 : year + 1 + WIDEST_GAP] += multiples[year] * self._partners(new)
        return multiples

    def _partners(self, people: Floats) -> Floats:
        return np.asarray(partners_reaching_65(self.demography, people).sum(axis=0))


def file_source(
    file: str,
    settings: PopulationSettings,
    parameters: PopulationParameters,
    start_year: int,
    inflation: float,
) -> tuple[FileSource, list[str], list[str]]:
    """A file's households; warnings about them; and notes of what was read, converted and left out."""
    survey, demography = read_survey(file, settings), parameters.demography
    screen(survey)
    convert_amounts(survey, start_year, inflation)
    kinds = survey_households(survey, demography)
    weigh(survey, kinds, april_people(demography.cohorts, AGES, start_year), settings.weight_to)
    placement = Placement(parameters.councils, ranked=True)
    source = FileSource(demography, placement, kinds, start_year, "with_others" in survey.people)
    if settings.new_cohorts:
        ages = source.youngest.rows["age"][source.youngest.first]
        (survey.warnings if age_band(ages[0]) else survey.notes).append(
            f"New cohorts are copies, aged {RETIREMENT_AGE}, of the file's {counted(len(ages), 'household')} "
            f"aged {'-'.join(map(str, sorted({ages.min(), ages.max()})))}."
        )
    return source, survey.warnings, survey.notes


def _weights(kinds: Kinds) -> Floats:
    return np.asarray(kinds.rows["weight"][kinds.first])


def _younger(kinds: Kinds, years: Ints) -> Kinds:
    """Each household as it was some years ago."""
    rows = kinds.rows.copy()
    rows["age"] = np.maximum(rows["age"] - years[kinds.kind], YOUNGEST_PARTNER)
    return Kinds(rows, kinds.kind)
