"""Excel workbooks.

python-calamine is quicker than openpyxl, but gives an error such as #DIV/0! as an empty cell, which would
take the column's default in silence.
"""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import islice
from typing import Any
from zipfile import ZipFile

import numpy as np
import pyarrow as pa

from calibration.infrastructure.errors import InputError, unknown
from calibration.infrastructure.files.cells import SPACES, Body, Cells, FindMargins
from calibration.infrastructure.files.layout import HEAD_ROWS, Sheet
from calibration.infrastructure.inputs import MOST_BYTES


@contextmanager
def reading(file: str, form: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into one line."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and encodings, which leave the values alone
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:120].rstrip(".")
        raise InputError(f"{file} cannot be read as {form}: {cause}.") from None


def worksheets(file: str, data: bytes, sheet: str | None = None) -> dict[str, Any]:
    """A workbook's sheets by name, or only the one asked for."""
    import openpyxl

    with reading(file, "an Excel workbook (.xlsx)"):
        if sum(part.file_size for part in ZipFile(io.BytesIO(data)).infolist()) > MOST_BYTES:
            raise InputError(f"{file} unpacks to more than {MOST_BYTES / 1e9:.0f} GB. Save it as CSV.")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    pages = {page.title: page for page in book.worksheets}
    if sheet is None:
        return pages
    for name, page in pages.items():
        if name.strip().casefold() == sheet.strip().casefold():
            return {name: page}
    raise unknown(f"sheet of {file}", sheet, pages)


def worksheet_rows(file: str, page: Any) -> Iterator[list[str]]:
    """Every row's cells as text, empty rows included."""
    page.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    rows = page.iter_rows(values_only=True)
    while True:
        with reading(file, "an Excel workbook (.xlsx)"):
            batch = list(islice(rows, HEAD_ROWS))
        if not batch:
            return
        yield from ([_text(value) for value in row] for row in batch)


def workbook_sheets(file: str, data: bytes, sheet: str | None) -> list[Sheet]:
    return [
        Sheet(
            name, list(islice(filter(any, worksheet_rows(file, page)), HEAD_ROWS)), partial(_body, file, page)
        )
        for name, page in worksheets(file, data, sheet).items()
    ]


def day_zero(page: Any) -> date:
    """A workbook counts its days from 1900, or from 1904 as older Macs did."""
    zero: date = page.parent.epoch.date()
    return zero


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip(SPACES)


def _body(file: str, page: Any, header: int, positions: Sequence[int], find_margins: FindMargins) -> Body:
    filled = {number: row for number, row in enumerate(worksheet_rows(file, page), 1) if any(row)}
    numbers, rows = np.array(list(filled)), list(filled.values())
    margins = find_margins(numbers, rows.__getitem__, header)
    span = slice(header + 1, len(rows) - margins.rows_below)
    texts = ([row[position] if position < len(row) else "" for row in rows[span]] for position in positions)
    cells = [replace(Cells.of(pa.array(text, pa.string())), day_zero=day_zero(page)) for text in texts]
    return Body(numbers[span], cells, margins=margins)
