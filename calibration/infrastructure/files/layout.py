"""Finding a table among the titles and notes that people put around it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median_high

from calibration.infrastructure.files.cells import Body, FindMargins
from calibration.infrastructure.files.columns import InputColumn, simplified

HEAD_ROWS = 100  # the header is among this many filled rows
_FIGURE = re.compile(r"[-£]?\d+([.,]\d+)*%?")


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: a worksheet, or text cut at one delimiter.

    `head` is its first filled rows. `body(header, positions, find_margins)` reads some columns below one.
    `decimal_mark` is "." where numbers are stored as numbers, else the delimiter's usual companion and "?".
    """

    name: str
    head: list[list[str]]
    body: Callable[[int, Sequence[int], FindMargins], Body]
    decimal_mark: str = "."


def header_row(
    head: Sequence[Sequence[str]], columns: Sequence[InputColumn]
) -> tuple[int, list[InputColumn]]:
    """The first row with every required column, or else the nearest to it; and the columns it has."""
    best: tuple[int, list[InputColumn]] = (likely_header_row(head), [])
    for index, row in enumerate(head):
        headings = [simplified(cell) for cell in row]
        present = [column for column in columns if column.positions(headings)]
        if len(present) > len(best[1]):
            best = index, present
        if present and not lacking(columns, present):
            return index, present
    return best


def lacking(columns: Sequence[InputColumn], present: Sequence[InputColumn]) -> list[InputColumn]:
    return [column for column in columns if column.must_be_present and column not in present]


def likely_header_row(head: Sequence[Sequence[str]]) -> int:
    """Of the rows above the figures that are as wide as the table, the last with the most names.

    A title with commas comes before the header, and a row of units has blanks or repeats.
    """
    widths = [filled_width(row) if sum(map(bool, row)) > 1 else 0 for row in head]
    usual = median_high([width for width in widths if width] or [0])
    wide = [index for index, width in enumerate(widths) if width >= usual]
    figures = next((place for place, index in enumerate(wide) if has_figures(head[index])), 0)
    return max(wide[: figures or 1], key=lambda index: (len(set(head[index]) - {""}), index))


def has_figures(row: Sequence[str]) -> bool:
    return any(map(_FIGURE.fullmatch, row))


def filled_width(row: Sequence[str]) -> int:
    return max((position + 1 for position, cell in enumerate(row) if cell), default=0)
