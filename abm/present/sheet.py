"""One sheet of a workbook, written from the top down. Users' text stays text."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

_SIZE, _LINE = 11, 1.36  # points, and a line's height over its type's
_BOLD, _ON_BLUE = Font(name="Calibri", bold=True), Font(name="Calibri", bold=True, color="FFFFFF")
_BLUE = PatternFill("solid", fgColor="0072B2")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


class Worksheet:
    """`widths` are those of its columns, in characters. A `frozen` sheet keeps its first row in view."""

    def __init__(self, book: Any, name: str, widths: Sequence[int], frozen: bool = False) -> None:
        self._sheet, self._widths, self._rows = book.create_sheet(name), widths, 0
        self._last = get_column_letter(len(widths))
        for place, width in enumerate(widths, 1):
            self._sheet.column_dimensions[get_column_letter(place)].width = width
        self._sheet.freeze_panes = "A2" if frozen else None
        self._sheet.sheet_view.showGridLines = frozen
        self._sheet.page_setup.orientation, self._sheet.page_setup.fitToHeight = "landscape", 0
        self._sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)

    def filter(self, rows: int) -> None:
        self._sheet.auto_filter.ref = f"A1:{self._last}{rows + 1}"

    def headings(self, texts: Sequence[str], labels: int | None = None) -> None:
        """Those after the first `labels` head figures, and are set to the right."""
        sides = ["left" if labels is None or place < labels else "right" for place in range(len(texts))]
        self._fit(texts, boldness=1.15)
        self._append(
            self._cell(text, font=_ON_BLUE, fill=_BLUE, alignment=Alignment(side, "bottom", wrap_text=True))
            for text, side in zip(texts, sides, strict=True)
        )

    def row(self, values: Sequence[Any], formats: Sequence[str] | None = None, bold: bool = False) -> None:
        font = {"font": _BOLD} if bold else {}
        looks = [{"number_format": each} for each in formats] if formats is not None else [{}] * len(values)
        self._fit(values, boldness=1.15 if bold else 1.0)
        self._append(self._cell(value, **look, **font) for value, look in zip(values, looks, strict=True))

    def section(self, title: str) -> None:
        self._append([])
        self.paragraph(title, size=12)

    def paragraph(self, text: str, size: int = _SIZE) -> None:
        """Across the whole sheet; in bold if it is larger than usual. Merged cells do not grow by
        themselves."""
        if lines := textwrap.wrap(
            text, int(sum(self._widths) * (1.0 if size == _SIZE else 0.9 * _SIZE / size))
        ):
            self._set_height(len(lines), size)
            self._sheet.merged_cells.add(f"A{self._rows + 1}:{self._last}{self._rows + 1}")
            self._append([self._cell(text, font=Font(name="Calibri", size=size, bold=size > _SIZE))])

    def _fit(self, values: Sequence[Any], boldness: float) -> None:
        """Make the next row as tall as its wrapped text, since not every spreadsheet does that itself."""
        long = [
            len(textwrap.wrap(value, int(width / boldness) - 1))
            for value, width in zip(values, self._widths, strict=False)
            if isinstance(value, str) and len(value) * boldness >= width
        ]
        if long:
            self._set_height(max(long))

    def _set_height(self, lines: int, size: int = _SIZE) -> None:
        self._sheet.row_dimensions[self._rows + 1].height = lines * size * _LINE + 3

    def _append(self, cells: Any) -> None:
        self._sheet.append(list(cells))
        self._rows += 1

    def _cell(self, value: Any, **look: Any) -> Any:
        if pd.isna(value) or (isinstance(value, float) and math.isinf(value)):
            return None
        cell = WriteOnlyCell(
            self._sheet, ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value
        )
        if isinstance(value, str):
            cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))  # never a formula
        cell.alignment = _WRAPPED
        for name, setting in look.items():
            setattr(cell, name, setting)
        return cell
