"""A table of figures, for the terminal, a page or a workbook."""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from abm.present.formats import INTERVAL, SAMPLING, Show, known

EVERY_ROW = sys.maxsize
_MOST_UNSORTED = 8  # rows, unless they are in an order of their own


class Figures(NamedTuple):
    """A column to show: one of the data's, by `name`. If `error`, NAME_standard_error gives its interval.

    If the rows have different units, `show` is None, and the data has a column `show`.
    For a column of words, it is `str`.
    """

    heading: str
    name: str
    show: Show | None
    error: bool = False

    def shower(self, row: dict[str, Any]) -> Show:
        return self.show or row["show"]


class Cell(NamedTuple):
    text: str
    margin: str  # of its 95% interval
    rank: float  # its place in the column's order; NaN for a blank

    def __str__(self) -> str:
        return f"{self.text} ± {self.margin}" if self.margin else self.text


class Row(NamedTuple):
    cells: list[Cell]
    is_total: bool


class Table(NamedTuple):
    """`labels` are the headings of the columns of words, by their names in the data. Rows that are true in
    a column `is_total` stand out.

    Of a table with more than `terminal_rows`, the terminal prints the two ends. At 0 it prints none of it.
    """

    title: str
    note: str
    data: pd.DataFrame
    labels: dict[str, str]
    figures: Sequence[Figures]
    sortable: bool = False
    terminal_rows: int = 20
    interval: float = INTERVAL  # standard errors in the margin of a 95% interval

    @property
    def is_long(self) -> bool:
        return self.sortable and len(self.data) > _MOST_UNSORTED

    @property
    def headings(self) -> list[str]:
        return [*self.labels.values(), *(column.heading for column in self.figures)]

    @property
    def notes(self) -> list[str]:
        return [self.note, SAMPLING] if any(each.error for each in self.figures) else [self.note]

    def records(self) -> list[dict[str, Any]]:
        """The data's rows. Where the first of two labels is a reform's title, it is given once."""
        data = self.data
        if next(iter(self.labels)) == "title" and len(self.labels) > 1:
            data = data.assign(title=data["title"].mask(data["title"].duplicated(), ""))
        return list(data.to_dict("records"))

    def rows(self) -> list[Row]:
        ranks = (
            self.data[[*self.labels, *(column.name for column in self.figures)]].rank().to_numpy().tolist()
        )
        rows = []
        for row, places in zip(self.records(), ranks, strict=True):
            texts = [(str(row[name]), "") for name in self.labels] + [
                _text(row, each, self.interval) for each in self.figures
            ]
            cells = [Cell(*text, place) for text, place in zip(texts, places, strict=True)]
            rows.append(Row(cells, row.get("is_total") is True))
        return rows


def _text(row: dict[str, Any], column: Figures, interval: float) -> tuple[str, str]:
    error = row[f"{column.name}_standard_error"] if column.error else None
    return known(row[column.name], error, column.shower(row), interval)
