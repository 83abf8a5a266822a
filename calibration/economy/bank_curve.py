"""The Bank of England's yield curves as published: a row for each day and a column for each term."""

import re
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.dates import parse_date
from calibration.infrastructure.files.formats import file_day_zero
from calibration.infrastructure.files.margins import leave_out_text, row_texts
from calibration.infrastructure.files.numbers import decimal_mark, parse_numbers
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.tables import read_grid, sheet_names

_HEADER_DEPTH = 10
_SPOT_SHEET = re.compile(r"spot\s+curve", re.I)
_NOT_NOMINAL_SPOT = re.compile(r"\b(real|inflation|forward|short end)\b", re.I)
_DAYS = date(1970, 1, 1), date(2069, 12, 31)


def read_bank_curve(path: str, contents: bytes) -> pd.DataFrame | None:
    """The latest day's `term` and annually compounded `rate`, by row; or None for a file of another layout.

    The Bank gives its rates in per cent, continuously compounded.
    """
    sheets = sheet_names(path)
    sheet = next(filter(_SPOT_SHEET.search, sheets), None)
    grid = read_grid(path, sheet=sheet)
    texts, cells = row_texts(grid), dict(enumerate(grid, 1))
    header = next((at for at in list(texts)[:_HEADER_DEPTH] if cells[at][0].casefold() == "years:"), None)
    if header is None:
        return None
    del texts[header]
    titles = {number: text for number, text in texts.items() if number < header}
    title = " ".join(titles.values())
    if _NOT_NOMINAL_SPOT.search(title) or "spot" not in title.casefold():
        raise InputError(f"{path} holds '{title[:60]}'. The Bank's nominal spot curve is needed.")

    days, notes, day_zero = {}, {}, file_day_zero(path)
    for number in (number for number in texts if number > header):
        day, has_rates = (
            parse_date(cells[number][0], *_DAYS, day_zero),
            any(map(_has_digit, cells[number][1:])),
        )
        if isinstance(day, date) and has_rates:
            days[number] = day
        elif has_rates:
            raise InputError(f"{path}, row {number}: {day}.")
        else:
            notes[number] = texts[number]
    if not days:
        raise InputError(f"{path} has no day with rates.")
    latest = max(days, key=lambda number: (days[number], number))
    given = [place for place, cell in enumerate(cells[latest]) if place and cell]
    terms, rates = (_numbers(path, at, [cells[at][place] for place in given]) for at in (header, latest))

    tally = Tally(path, contents, len(texts), sheet, sheets)
    tally.assume("its rates as per cent, continuously compounded")
    leave_out_text(tally, titles, "title")
    tally.leave_out(notes, "with no rates")
    tally.leave_out(days.keys() - {latest}, f"before the latest day, {days[latest]}")
    return pd.DataFrame({"term": terms, "rate": np.expm1(rates / 100)}, index=[latest] * len(given))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _numbers(path: str, row: int, cells: list[str]) -> Floats:
    text = pa.array(cells, pa.string())
    values = parse_numbers(text, decimal_mark([text], ".?"))[0]
    if (wrong := np.isnan(values)).any():
        raise InputError(f"{path}, row {row}: expected a number (got {cells[wrong.argmax()][:40]!r}).")
    return values
