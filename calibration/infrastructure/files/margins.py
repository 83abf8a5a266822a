"""Telling the titles, notes and totals around a table from its rows. A row whose cells parse is data."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.files.cells import Cells, Margins, RowFault
from calibration.infrastructure.files.columns import NUMERIC, InputColumn
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.values import parse_column

_MOST_NOTES = 200
_MOST_QUOTED = 60
_TOTAL = re.compile(r"(grand |sub-? ?)?totals?\b", re.I)
_LABEL = re.compile(r"((foot)?notes?|sources?)\s*(\d*:|$)|©", re.I)
_MARK = re.compile(r"[#*†]+\s|[\[(]\d+[\])]\s|\W+$")
_WORD = re.compile(r"\S*[^\W\d_]\S*")


@dataclass(frozen=True)
class MarginFinder:
    """Finds the margins of a table that has `columns` at `positions`."""

    columns: Sequence[InputColumn]
    positions: Sequence[int]

    def __call__(self, numbers: Ints, row: Callable[[int], list[str]], header: int) -> Margins:
        above = {int(numbers[index]): row(index) for index in range(header)}
        below = self._below(numbers, row, header)
        texts = {number: _joined(cells) for number, cells in (above | below).items()}
        totals = [number for number in below if _TOTAL.match(texts[number])]
        data = [number for number, cells in above.items() if self._is_whole(cells)]
        cause = "is above the header, but looks like data; move the header to the top"
        return Margins(
            titles={number: texts[number] for number in above},
            notes={number: texts[number] for number in below if number not in totals},
            totals={number: texts[number] for number in totals},
            problems=[RowFault(np.array(data), "", cause, texts[data[0]])] if data else [],
        )

    def _below(self, numbers: Ints, row: Callable[[int], list[str]], header: int) -> dict[int, list[str]]:
        """A word or two may be a cut-off record, so they count only below what is clearly a note."""
        notes: dict[int, list[str]] = {}
        waiting: dict[int, list[str]] = {}
        for index in range(len(numbers) - 1, max(header, len(numbers) - _MOST_NOTES), -1):
            cells = row(index)
            text = _joined(cells)
            labelled = bool(_TOTAL.match(text) or _LABEL.match(text))
            if self._is_data(cells, labelled):
                break
            waiting[int(numbers[index])] = cells
            words = max((len(_WORD.findall(cell)) for cell in cells), default=0)
            after_gap = numbers[index] > numbers[index - 1] + 1
            if labelled or _MARK.match(text) or words > 2 or (words > 1 and after_gap):
                notes = dict(sorted(waiting.items()))
        return notes

    def _is_data(self, cells: Sequence[str], labelled: bool) -> bool:
        """One cell that parses makes a row data, so its other cells are refused if they are wrong.

        Totals and sources hold numbers too, so under such a label a number is not enough.
        """
        kinds = ("text", *NUMERIC) if labelled else ("text",)
        telling = (pair for pair in self._cells(cells) if pair[0].kind not in kinds)
        return any(_parses(*pair) for pair in telling) or self._is_whole(cells)

    def _is_whole(self, cells: Sequence[str]) -> bool:
        needed = [(column, text) for column, text in self._cells(cells) if text or column.must_be_present]
        return bool(needed) and all(text for _, text in needed) and all(_parses(*pair) for pair in needed)

    def _cells(self, cells: Sequence[str]) -> list[tuple[InputColumn, str]]:
        return [
            (column, cells[position] if position < len(cells) else "")
            for column, position in zip(self.columns, self.positions, strict=True)
        ]


def leave_out_text(tally: Tally, texts: Mapping[int, str], kind: str) -> None:
    """Name rows of one `kind`, such as "note", by what the first of them says."""
    if texts:
        first = next(iter(texts.values()))
        quoted = first if len(first) <= _MOST_QUOTED else first[:_MOST_QUOTED].rstrip() + "..."
        tally.leave_out(texts, f"a {kind}: {quoted!r}" if len(texts) == 1 else f"{kind}s from {quoted!r}")


def row_texts(grid: Sequence[Sequence[str]]) -> dict[int, str]:
    """What each filled row of a grid says, by row number."""
    return {number: _joined(cells) for number, cells in enumerate(grid, 1) if any(cells)}


def _joined(cells: Sequence[str]) -> str:
    return " ".join(filter(None, cells))


def _parses(column: InputColumn, text: str) -> bool:
    """Whether this is a value of the column's kind, with either decimal mark. Its limits are not applied."""
    if not text:
        return False
    cells, unlimited = (
        Cells.of(pa.array([text])),
        InputColumn(column.name, column.kind, choices=column.choices),
    )
    if column.kind == "date":
        unlimited = column  # its limits fix a short year's century
    marks = ".," if "," in text else "."
    return any(parse_column(unlimited, "", cells, np.zeros(1, int), mark)[0].notna().all() for mark in marks)
