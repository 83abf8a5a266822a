"""Telling a file's format from its contents."""

import re
from datetime import date
from pathlib import Path

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.cells import Margins
from calibration.infrastructure.files.datasets import parquet_sheet, stata_sheet
from calibration.infrastructure.files.dates import EXCEL_DAY_ZERO
from calibration.infrastructure.files.decoding import decode
from calibration.infrastructure.files.delimited import delimited_rows, delimited_sheets
from calibration.infrastructure.files.layout import Sheet
from calibration.infrastructure.files.workbooks import day_zero, workbook_sheets, worksheet_rows, worksheets
from calibration.infrastructure.inputs import read_input

_MOST_GRID_CELLS = 20_000_000
_WORKBOOK = b"PK\x03\x04"
_PARQUET = b"PAR1"
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"$FL2": "an SPSS file. Save it as Stata or CSV",
    b"%PDF": "a PDF. Save its table as CSV",
}


def open_sheets(file: str, data: bytes, sheet: str | None) -> list[Sheet]:
    """The places where a file's table might be. `data` is from `table_contents`."""
    if data.startswith(_WORKBOOK):
        sheets = workbook_sheets(file, data, sheet)
    elif data.startswith(_PARQUET):
        sheets = [parquet_sheet(file, data)]
    elif _STATA.match(data):
        sheets = [stata_sheet(file, data)]
    else:
        sheets = delimited_sheets(file, decode(data, file))
    if filled := [source for source in sheets if source.head]:
        return filled
    raise InputError(f"{file} is empty." if sheet is None else f"Sheet '{sheet}' of {file} is empty.")


def sheet_names(path: str | Path) -> list[str]:
    """A workbook's sheets in order. Other formats have none."""
    data = table_contents(path, None)
    return list(worksheets(str(path), data)) if data.startswith(_WORKBOOK) else []


def file_day_zero(path: str | Path) -> date:
    """The day from which a file's day numbers count."""
    data = table_contents(path, None)
    pages = worksheets(str(path), data).values() if data.startswith(_WORKBOOK) else ()
    return next(map(day_zero, pages), EXCEL_DAY_ZERO)


def read_grid(path: str | Path, *, sheet: str | None = None) -> list[list[str]]:
    """Every cell as trimmed text, in rows of one length: `grid[0]` is row 1, and an empty cell is "".

    A workbook gives `sheet` or else its first. Parquet and Stata give their names and then their records.
    """
    file, data = str(path), table_contents(path, sheet)
    if data.startswith(_WORKBOOK):
        rows = list(worksheet_rows(file, next(iter(worksheets(file, data, sheet).values()))))
    elif data.startswith(_PARQUET) or _STATA.match(data):
        source = open_sheets(file, data, None)[0]
        body = source.body(0, range(len(source.head[0])), lambda *_: Margins())
        columns = [cells.distinct.take(cells.codes).to_pylist() for cells in body.cells]
        rows = [source.head[0], *map(list, zip(*columns, strict=True))]
    else:
        rows = delimited_rows(file, decode(data, file))
    width = max(map(len, rows), default=0)
    if width * len(rows) > _MOST_GRID_CELLS:
        raise InputError(f"{file} has more than the limit of {_MOST_GRID_CELLS:,} cells.")
    return [row + [""] * (width - len(row)) for row in rows]


def table_contents(path: str | Path, sheet: str | None) -> bytes:
    """A file's bytes, unless they are of a format that cannot be read."""
    data = read_input(path)
    for opening, what in _UNREAD.items():
        if data.startswith(opening):
            raise InputError(f"{path} is {what}.")
    if sheet is not None and not data.startswith(_WORKBOOK):
        raise InputError(f"{path} is not an Excel workbook, so it has no sheet '{sheet}'.")
    return data
