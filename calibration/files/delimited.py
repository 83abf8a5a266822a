"""CSV and TSV files."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import compress

import numpy as np
import pyarrow as pa
import pyarrow.csv

from calibration.arrays import Ints
from calibration.errors import InputError
from calibration.files.cells import SPACES, Body, Cells, Problem, limit_rows
from calibration.files.layout import HEAD_ROWS, Sheet, filled_width, notes_below

_DELIMITERS = ",;\t|"
_NOTHING = SPACES + _DELIMITERS + '"\x1a'


def delimited_sheets(file: str, text: str) -> list[Sheet]:
    """The text as each delimiter would cut it, the most regular first."""
    records = _records(file, text)
    kept = [record.lstrip(_NOTHING) != "" for record in records]
    numbers, filled = np.flatnonzero(kept) + 1, list(compress(records, kept))
    sheets = [
        Sheet(
            "",
            [_split(file, record, delimiter) for record in filled[:HEAD_ROWS]],
            partial(_body, file, filled, numbers, delimiter),
            ",?" if delimiter == ";" else ".?",
        )
        for delimiter in _DELIMITERS
    ]
    return sorted(sheets, key=_regularity, reverse=True)


def delimited_rows(file: str, text: str) -> list[list[str]]:
    """Every row's cells, empty rows included."""
    records = _records(file, text)
    head = [record for record in records[: 10 * HEAD_ROWS] if record]
    delimiter = max(_DELIMITERS, key=lambda mark: _evenness([_split(file, row, mark) for row in head]))
    return [_split(file, record, delimiter) for record in records]


def _regularity(sheet: Sheet) -> tuple[int, int]:
    return _evenness(sheet.head)


def _evenness(rows: list[list[str]]) -> tuple[int, int]:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _records(file: str, text: str) -> list[str]:
    """The text of each row. A quoted cell may run over several lines."""
    limit_rows(file, text.count("\n"))
    lines = text.removesuffix("\n").split("\n")
    if '"' not in text or not any(line.count('"') % 2 for line in lines):
        return lines
    delimiter = max(_DELIMITERS, key=lambda mark: text.count(f'{mark}"') + text.count(f'"{mark}'))
    return list(_joined(file, lines, delimiter))


def _joined(file: str, lines: list[str], delimiter: str) -> Iterator[str]:
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    start = 0
    while start < len(lines):
        try:
            next(reader)
        except csv.Error:
            if reader.line_num > start + 1 or lines[start].count('"') % 2:
                raise InputError(f"{file}, line {start + 1}: a quotation mark is not closed.") from None
        yield " ".join(lines[start : reader.line_num])
        start = reader.line_num


def _split(file: str, record: str, delimiter: str) -> list[str]:
    if '"' not in record:
        return [cell.strip(SPACES) for cell in record.split(delimiter)]
    try:
        cells = next(csv.reader([record], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{file} cannot be read as a table: {error}.") from None
    return [cell.strip(SPACES) for cell in cells]


def _body(
    file: str, records: list[str], numbers: Ints, delimiter: str, header: int, positions: Sequence[int]
) -> Body:
    def row(index: int) -> list[str]:
        return _split(file, records[index], delimiter)

    notes = notes_below(numbers, row, header)
    span = range(header + 1, len(records) - len(notes))
    rows, headings = numbers[span.start : span.stop], row(header)
    columns = _regular_columns(records[span.start : span.stop], delimiter, len(headings), positions)
    if columns is not None:
        with ThreadPoolExecutor() as pool:
            return Body(rows, list(pool.map(Cells.of, columns)), notes=notes)

    texts: list[list[str]] = [[] for _ in positions]
    lengths, spills = np.zeros(len(span), int), np.zeros(len(span), bool)
    for place, cells in enumerate(map(row, span)):
        lengths[place], spills[place] = len(cells), any(cells[filled_width(headings) :])
        for text, position in zip(texts, positions, strict=True):
            text.append(cells[position] if position < len(cells) else "")
    # A delimiter that ends every row is harmless; in only some rows it has shifted their cells.
    too_long = (lengths > len(headings)) & (spills | (lengths > lengths.min(initial=10**9)))
    cause = f"has more cells than the header; put quotation marks round any value that holds {delimiter!r}"
    problems = [Problem(rows[too_long], "", cause)] if too_long.any() else []
    return Body(rows, [Cells.of(pa.array(text, pa.string())) for text in texts], problems, notes)


def _regular_columns(
    records: list[str], delimiter: str, width: int, positions: Sequence[int]
) -> list[pa.ChunkedArray] | None:
    """The quick way, for rows that all have the header's width."""
    text = "\n".join(records)
    if '"' in text and f'{delimiter} "' in text:
        return None
    wanted = [str(position) for position in dict.fromkeys(positions)]
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(text.encode()),
            pyarrow.csv.ReadOptions(column_names=[str(place) for place in range(width)], block_size=1 << 24),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())
            ),
        )
    except pa.ArrowInvalid:
        return None
    return [table[str(position)] for position in positions] if len(table) == len(records) else None
