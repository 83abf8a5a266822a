"""Where households come from, and one council's part of them."""

from dataclasses import dataclass
from typing import Protocol

from calibration.infrastructure.arrays import Records
from calibration.infrastructure.errors import InputError
from calibration.population.england import REFERENCE_SEED, reference_sample
from calibration.population.geography import COUNCIL_NAMES
from calibration.population.placement import Placement
from calibration.population.sampling import Frame


class Source(Protocol):
    """Where households come from."""

    @property
    def placement(self) -> Placement:
        """How its households come by their councils."""

    def frame(self, cohorts: int) -> Frame:
        """The people of 65+ at the start, and this many later cohorts."""

    def cohort_frame(self, year: int) -> Frame:
        """The people who are 65 at the start of a year."""

    def complete(self, seed: int, rows: Records) -> None:
        """Draw whatever the frame's households leave open."""

    def reference(self) -> Records:
        """Weighted rows that stand for the starting population, whatever the seed."""


@dataclass(frozen=True)
class OneCouncil:
    """Those households of the `whole` population who live in one council."""

    whole: Source
    council: int
    start_year: int

    @property
    def placement(self) -> Placement:
        return self.whole.placement

    def frame(self, cohorts: int) -> Frame:
        return self._part(self.whole.frame(cohorts), self.start_year)

    def cohort_frame(self, year: int) -> Frame:
        return self._part(self.whole.cohort_frame(year), year)

    def complete(self, seed: int, rows: Records) -> None:
        rows["council"] = self.council
        self.whole.complete(seed, rows)

    def reference(self) -> Records:
        rows = reference_sample(self.frame(0), self.start_year)
        self.complete(REFERENCE_SEED, rows)
        return rows

    def _part(self, frame: Frame, year: int) -> Frame:
        part = frame.thinned(lambda heads, entry: self.placement.chances(self.council, heads, year + entry))
        if part is None:
            raise InputError(
                f"The population file has nobody of the ages needed in {COUNCIL_NAMES[self.council]}."
            )
        return part
