"""The people of a run."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from calibration.economy.cpi import price_ratio
from calibration.infrastructure.arrays import Ints, Records
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.records import copied
from calibration.population.england import FittedSource
from calibration.population.geography import COUNCIL_NAMES
from calibration.population.means import MeansModel
from calibration.population.parameters import Councils, Means, PopulationParameters, parameters_in
from calibration.population.records import GROUPS
from calibration.population.sampling import Frame, group_quotas
from calibration.population.segments import assign_segments, income_line
from calibration.population.settings import MOST_PEOPLE, PopulationSettings
from calibration.population.sources import OneCouncil, Source

BLOCK_PEOPLE = 200_000


@dataclass(frozen=True)
class Population:
    """A population that is drawn block by block. Drawing is safe on any number of threads."""

    people: int  # simulated people of 65+ at the start
    start_year: int
    source: Source = field(repr=False)
    frame: Frame = field(repr=False)
    england: Source = field(repr=False)  # which sets the segments, even if `source` is one council's part
    councils: Councils = field(repr=False)
    segment_percentile: float
    warnings: list[str]
    notes: list[str]  # for a user's file: what was read, converted and left out

    @property
    def blocks(self) -> int:
        return -(-self.people // BLOCK_PEOPLE)

    @cached_property
    def income_line(self) -> float:
        """The own income a year, in the start year's prices, above which a person is in segment B or C."""
        return income_line(self.england.reference(), self.segment_percentile)

    def segments_of(self, rows: Records) -> Ints:
        """The segment of each row of whole households."""
        placed = copied(rows)
        assign_segments(placed, self.income_line)
        return placed["segment"]

    def size(self, block: int) -> int:
        """About how many rows a block has."""
        return round(int(self._quotas(block).sum()) * self.frame.rows_for_each_person())

    def draw(self, seed: int, block: int) -> Records:
        """The `ENTRANT` rows of a block: its starting people and its share of each new cohort."""
        first_place = block * (BLOCK_PEOPLE // GROUPS)
        weight = self.frame.total / self.people
        return self._completed(
            seed, self.frame.sample(seed, self._quotas(block), first_place, weight, self.start_year)
        )

    def draw_cohort(self, seed: int, year: int, people: int) -> Records:
        """`people` rows aged 65 at the start of `year`, weighted to all who are, with their partners."""
        if not 1 <= people <= MOST_PEOPLE:
            raise InputError(f"A cohort needs from 1 to {MOST_PEOPLE:,} people (got {people:,}).")
        frame = self.source.cohort_frame(year)
        people = frame.possible(people)
        return self._completed(seed, frame.sample(seed, group_quotas(people), 0, frame.total / people, year))

    def _quotas(self, block: int) -> Ints:
        if not 0 <= block < self.blocks:
            raise IndexError(f"Block {block} is not among the population's {self.blocks}.")
        return group_quotas(self.people, self.blocks, block)

    def _completed(self, seed: int, rows: Records) -> Records:
        self.source.complete(seed, rows)
        assign_segments(rows, self.income_line)
        return rows


def build_population(
    settings: PopulationSettings, start_year: int, years: int, *, inflation: float = 0.02
) -> Population:
    """The population of a run. `inflation` carries prices past 2026 to the start year."""
    parameters = parameters_in(settings.parameters)
    england: Source
    if settings.file:
        from calibration.population.user_data.source import file_source  # the file readers are slow to import

        england, warnings, notes = file_source(settings.file, settings, parameters, start_year, inflation)
    else:
        (england, warnings), notes = _preset_source(settings, parameters, start_year, inflation), []
    source = england
    if settings.council:
        source = OneCouncil(england, COUNCIL_NAMES.index(settings.council), start_year)
    frame = source.frame(years if settings.new_cohorts else 0)
    people = frame.possible(max(round(frame.total), 1) if settings.people == "all" else settings.people)
    if people > MOST_PEOPLE:
        raise InputError(f'population.people = "all" is {people:,}, above the limit of {MOST_PEOPLE:,}.')
    return Population(
        people,
        start_year,
        source,
        frame,
        england=england,
        councils=parameters.councils,
        segment_percentile=settings.segment_percentile,
        warnings=warnings,
        notes=notes,
    )


def _preset_source(
    settings: PopulationSettings, parameters: PopulationParameters, start_year: int, inflation: float
) -> tuple[Source, list[str]]:
    means = parameters.england if settings.preset == "england" else parameters.elsa_2014
    prices, warnings = price_ratio(means.price_year, start_year, inflation), []
    if settings.preset == "elsa-2014" and not settings.uprate:
        prices = 1.0
        warnings.append(
            "The elsa-2014 population has its incomes and assets in 2014 pounds, but meets today's fees and "
            "benefits. Set population.uprate = true to put it in the start year's prices."
        )
    return _fitted_source(parameters, means, prices, start_year), warnings


@lru_cache(maxsize=2)
def _fitted_source(parameters: PopulationParameters, means: Means, prices: float, start_year: int) -> Source:
    model = MeansModel(parameters.demography, parameters.councils, means, prices)
    return FittedSource(parameters.demography, model, start_year)
