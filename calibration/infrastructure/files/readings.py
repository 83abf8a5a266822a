"""What each reader made of a file: the rows that it read, used and left out."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from heapq import nsmallest
from pathlib import Path

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_input

_MOST_ROWS_NAMED = 5


@dataclass(frozen=True)
class LeftOut:
    """Rows left out for one reason. `rows` has the numbers of the first few."""

    reason: str
    count: int
    rows: tuple[int, ...]

    def __str__(self) -> str:
        more = f" and {self.count - len(self.rows):,} more" if self.count > len(self.rows) else ""
        return f"row{'s' * (self.count > 1)} {', '.join(map(str, self.rows))}{more}, {self.reason}"


@dataclass(frozen=True)
class Reading:
    """Every row that is neither empty nor the header is read, and then either used or left out.

    `sheet` is the worksheet that was read, and `other_sheets` counts those that were not. `assumed` says
    how anything was taken that the file leaves open, and `doubts` what was read as it stands but looks wrong.
    """

    file: str
    rows_read: int
    rows_used: int
    left_out: tuple[LeftOut, ...] = ()
    sheet: str = ""
    other_sheets: int = 0
    assumed: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    def __str__(self) -> str:
        if not self.rows_read:  # it is not a table
            return f"{self.file}: read in full."
        text = f"{self.file}: read {self.rows_read:,} row{'s' * (self.rows_read != 1)}"
        if self.other_sheets:
            text += f" of sheet '{self.sheet}' (one of {self.other_sheets + 1})"
        text += f" and used {self.rows_used:,}"
        text += f", taking {' and '.join(self.assumed)}." if self.assumed else "."
        return f"{text} Left out {'; '.join(map(str, self.left_out))}." if self.left_out else text


# The latest reading of each sheet, by the file's name and the hash of its contents. Earlier contents stay,
# since a file may be put back as it was and then be served from a cache.
_made: dict[tuple[str, int], dict[str, Reading]] = {}


class Tally:
    """A reading as it is being made. `readings_of` gives it as it stands."""

    def __init__(
        self, path: str | Path, contents: bytes, rows: int, sheet: str | None = "", sheets: Sequence[str] = ()
    ) -> None:
        """`sheets` are all those of a workbook, and `sheet` is the one read, if not the first."""
        sheet, other_sheets = sheet or next(iter(sheets), ""), max(len(sheets) - 1, 0)
        self._readings = _made.setdefault(_key(path, contents), {})
        self._publish(Reading(str(path), rows, rows, (), sheet, other_sheets))
        self._gone: set[int] = set()

    def leave_out(self, rows: Iterable[int], reason: str) -> None:
        """`reason` follows "Left out rows 2, 3, ". A row that is left out twice keeps its first reason."""
        if new := set(map(int, rows)) - self._gone:
            self._gone |= new
            left_out = LeftOut(reason, len(new), tuple(nsmallest(_MOST_ROWS_NAMED, new)))
            used = self._reading.rows_read - len(self._gone)
            self._publish(
                replace(self._reading, rows_used=used, left_out=(*self._reading.left_out, left_out))
            )

    def assume(self, what: str) -> None:
        """`what` follows "taking", as in "numbers in 'start' as Excel's days"."""
        self._publish(replace(self._reading, assumed=(*self._reading.assumed, what)))

    def doubt(self, why: str) -> None:
        """For a value that is possible but unlikely. `why` is a sentence, and becomes a warning."""
        self._publish(replace(self._reading, doubts=tuple(dict.fromkeys([*self._reading.doubts, why]))))

    def _publish(self, reading: Reading) -> None:
        self._reading = self._readings[reading.sheet] = reading


def readings_of(paths: Iterable[str | Path]) -> list[Reading]:
    """The latest readings, in this process, of what these files hold now. A file not yet read has none."""
    latest: list[Reading] = []
    for path in dict.fromkeys(map(str, paths)):
        with suppress(InputError):  # a file that has gone holds nothing
            readings = _made.get(_key(path, read_input(path)), {})
            latest += [replace(reading, file=path) for reading in readings.values()]
    return latest


def _key(path: str | Path, contents: bytes) -> tuple[str, int]:
    return Path(path).name, hash(contents)
