"""A column as it stands in a file, and what is wrong with it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.dates import EXCEL_DAY_ZERO

MOST_ROWS = 20_000_000
SPACES = " \0\t\n\u00a0\u202f\u200b\ufeff"
_SAMPLE = 20_000  # rows
_MOST_CAUSES = 12
_MOST_ROWS_NAMED = 8


@dataclass(frozen=True)
class Cells:
    """Row `i` holds `distinct[codes[i]]`, so a common spelling is parsed once. `labels` are Stata's.

    A number that stands for a date counts the days after `day_zero`.
    """

    distinct: pa.Array
    codes: Ints
    labels: Mapping[str, str] = field(default_factory=dict)
    day_zero: date = EXCEL_DAY_ZERO

    @classmethod
    def of(cls, values: pa.Array | pa.ChunkedArray, labels: Mapping[str, str] | None = None) -> "Cells":
        if pa.types.is_dictionary(values.type):
            values = values.cast(values.type.value_type)
        if pa.types.is_null(values.type):
            values = values.cast(pa.string())
        if isinstance(values, pa.ChunkedArray):
            values = values.combine_chunks()
        if len(values[:_SAMPLE].unique()) > 0.9 * _SAMPLE:  # finding the few repeats would save nothing
            codes = np.arange(len(values), dtype=np.int32)
        else:
            encoded = values.dictionary_encode(null_encoding="encode")
            values, codes = encoded.dictionary, encoded.indices.to_numpy()
        return cls(pc.utf8_trim(values.cast(pa.string()).fill_null(""), SPACES), codes, labels or {})

    def text(self, position: int) -> str:
        return str(self.distinct[int(self.codes[position])].as_py())


@dataclass(frozen=True)
class RowFault:
    """Rows that are wrong in one way. `example` is what the first of them holds."""

    rows: Ints
    column: str
    cause: str
    example: str = ""

    def __str__(self) -> str:
        named = ", ".join(str(row) for row in self.rows[:_MOST_ROWS_NAMED])
        more = len(self.rows) - _MOST_ROWS_NAMED
        place = f"row{'s' if len(self.rows) > 1 else ''} {named}{f' and {more:,} more' if more > 0 else ''}"
        column = f", column '{self.column}'" if self.column else ""
        example = f" (row {self.rows[0]} has {self.example[:40]!r})" if self.example else ""
        return f"{place}{column}: {self.cause}{example}"


@dataclass(frozen=True)
class Margins:
    """The text of the rows above and below a table, by row number."""

    titles: Mapping[int, str] = field(default_factory=dict)
    notes: Mapping[int, str] = field(default_factory=dict)
    totals: Mapping[int, str] = field(default_factory=dict)
    problems: Sequence[RowFault] = ()

    @property
    def rows_below(self) -> int:
        return len(self.notes) + len(self.totals)


# Given the numbers of a sheet's filled rows, the cells of each by its place, and the header's place.
FindMargins = Callable[[Ints, Callable[[int], list[str]], int], Margins]


@dataclass(frozen=True)
class Body:
    """The rows under a header: their numbers, the cells of the wanted columns, and what is around them."""

    rows: Ints
    cells: list[Cells]
    problems: Sequence[RowFault] = ()
    margins: Margins = field(default_factory=Margins)


def refuse(file: str, problems: Sequence[RowFault]) -> None:
    """Raise one error for all the problems, if there are any."""
    if not problems:
        return
    count = len(np.unique(np.concatenate([problem.rows for problem in problems])))
    causes = [str(problem) for problem in sorted(problems, key=lambda problem: problem.rows[0])]
    if len(causes) > _MOST_CAUSES:
        causes[_MOST_CAUSES:] = [f"and {len(causes) - _MOST_CAUSES} more kinds of problem"]
    raise InputError(f"{file} has {count:,} bad row{'s' if count > 1 else ''}: {'; '.join(causes)}.")


def limit_rows(file: str, count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"{file} has more than the limit of {MOST_ROWS:,} rows.")
