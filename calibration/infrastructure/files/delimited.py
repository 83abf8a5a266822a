"""CSV and TSV files, and text aligned with spaces."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import compress, groupby, pairwise, repeat

import numpy as np
import pyarrow as pa
import pyarrow.csv

from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.cells import SPACES, Body, Cells, FindMargins, RowFault, limit_rows
from calibration.infrastructure.files.layout import HEAD_ROWS, Sheet, filled_width, has_figures

_DELIMITERS = ",;\t|"
_NOTHING = SPACES + _DELIMITERS + '"\x1a'
_GAPS = (re.compile(r"\s+"), re.compile(r"\s{2,}|\t"))  # the second lets a cell hold single spaces


def delimited_sheets(file: str, text: str) -> list[Sheet]:
    """The text as each delimiter would cut it, the most regular first."""
    records = _records(file, text)
    kept = bytes(map(bool, map(str.lstrip, records, repeat(_NOTHING))))
    numbers, filled = np.flatnonzero(np.frombuffer(kept, bool)) + 1, list(compress(records, kept))
    sheets = [
        Sheet(
            "",
            [_split(file, record, delimiter) for record in filled[:HEAD_ROWS]],
            partial(_body, file, filled, numbers, delimiter),
            ",?" if delimiter == ";" else ".?",
        )
        for delimiter in _DELIMITERS
    ]
    sheets.sort(key=lambda sheet: _regularity(sheet.head), reverse=True)
    if aligned := _aligned(file, filled[:HEAD_ROWS]):
        head = list(map(aligned, filled[:HEAD_ROWS]))
        sheets.insert(0, Sheet("", head, partial(_aligned_body, filled, numbers, aligned), ".?"))
    return sheets


def delimited_rows(file: str, text: str) -> list[list[str]]:
    """Every row's cells, empty rows included."""
    records = _records(file, text)
    head = [record for record in records[: 10 * HEAD_ROWS] if record]
    if aligned := _aligned(file, head):
        return list(map(aligned, records))
    delimiter = _usual_delimiter(file, head)
    return [_split(file, record, delimiter) for record in records]


def _usual_delimiter(file: str, head: list[str]) -> str:
    return max(_DELIMITERS, key=lambda mark: _regularity([_split(file, row, mark) for row in head]))


def _aligned(file: str, head: list[str]) -> Callable[[str], list[str]] | None:
    """How to cut a row at its spaces, if that gives a longer table than any delimiter does."""
    delimiter = _usual_delimiter(file, head)
    best, longest = None, _evenness([_split(file, record, delimiter) for record in head])[0]
    for gap in _GAPS:
        width = _evenness([gap.split(record.strip(SPACES)) for record in head])[1]
        cut = partial(_cut, gap, width)
        rows = list(map(cut, head))
        # The words of titles and notes can line up by chance, but they do not make rows of figures.
        figures = [len(row) > 1 and has_figures(row) for row in rows]
        runs = [list(run) for numeric, run in groupby(range(len(rows)), figures.__getitem__) if numeric]
        run = max(runs, key=len, default=[0])
        headed = run[0] > 0 and len(rows[run[0] - 1]) > 1 and delimiter not in head[run[0] - 1]
        if headed and len(run) + 1 > longest:
            best, longest = cut, len(run) + 1
    return best


def _cut(gap: re.Pattern[str], width: int, record: str) -> list[str]:
    """A row of another width stays in one piece, as there is no telling which of its cells is missing."""
    cells = gap.split(record.strip(SPACES))
    return cells if len(cells) == width else [record.strip(SPACES)]


def _aligned_body(
    records: list[str],
    numbers: Ints,
    cut: Callable[[str], list[str]],
    header: int,
    positions: Sequence[int],
    find_margins: FindMargins,
) -> Body:
    rows = list(map(cut, records))
    margins = find_margins(numbers, rows.__getitem__, header)
    span = slice(header + 1, len(rows) - margins.rows_below)
    whole = np.array([len(row) == len(rows[header]) for row in rows[span]], bool)
    cause = "does not have one value for each heading; fill its gaps with NA, or save the file as CSV"
    problems = [] if whole.all() else [RowFault(numbers[span][~whole], "", cause)]
    texts = ([row[position] for row in compress(rows[span], whole)] for position in positions)
    cells = [Cells.of(pa.array(text, pa.string())) for text in texts]
    return Body(numbers[span][whole], cells, problems, margins)


def _regularity(rows: list[list[str]]) -> tuple[bool, int, int]:
    """Decimal commas cut rows evenly too, but leave them without a header of their width."""
    count, width = _evenness(rows)
    headed = any(
        len(row) == len(below) == width and has_figures(below) and not has_figures(row)
        for row, below in pairwise(filter(any, rows))
    )
    return headed, count, width


def _evenness(rows: list[list[str]]) -> tuple[int, int]:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _records(file: str, text: str) -> list[str]:
    """The text of each row. A quoted cell may run over several lines."""
    limit_rows(file, text.count("\n"))
    lines = text.split("\n")
    if text.endswith("\n"):
        lines.pop()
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
    file: str,
    records: list[str],
    numbers: Ints,
    delimiter: str,
    header: int,
    positions: Sequence[int],
    find_margins: FindMargins,
) -> Body:
    def row(index: int) -> list[str]:
        return _split(file, records[index], delimiter)

    margins = find_margins(numbers, row, header)
    span = range(header + 1, len(records) - margins.rows_below)
    rows, headings = numbers[span.start : span.stop], row(header)
    columns = _regular_columns(records[span.start : span.stop], delimiter, len(headings), positions)
    if columns is not None:
        with ThreadPoolExecutor() as pool:
            return Body(rows, list(pool.map(Cells.of, columns)), margins=margins)

    texts: list[list[str]] = [[] for _ in positions]
    lengths, spills = np.zeros(len(span), int), np.zeros(len(span), bool)
    for place, cells in enumerate(map(row, span)):
        lengths[place], spills[place] = len(cells), any(cells[filled_width(headings) :])
        for text, position in zip(texts, positions, strict=True):
            text.append(cells[position] if position < len(cells) else "")
    # A delimiter that ends every row is harmless; in only some rows it has shifted their cells.
    too_long = (lengths > len(headings)) & (spills | (lengths > lengths.min(initial=10**9)))
    cause = f"has more cells than the header; put quotation marks round any value that holds {delimiter!r}"
    problems = [RowFault(rows[too_long], "", cause)] if too_long.any() else []
    return Body(rows, [Cells.of(pa.array(text, pa.string())) for text in texts], problems, margins)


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
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=[str(place) for place in range(width)], block_size=1 << 22),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())
            ),
        )
    except pa.ArrowInvalid:
        return None
    return [table[str(position)] for position in positions] if len(table) == len(records) else None
