"""The one reader of users' tables: CSV, TSV, Excel, Parquet and Stata, told apart by their contents.

    claims = read_table(
        path,
        [
            InputColumn("claim_id", "text", aliases=("claim", "id")),
            InputColumn("start", "date"),
            InputColumn("end", "date"),
            InputColumn("paid", "money", minimum=0),
            InputColumn("care", "choice", choices={"home": ("home care",), "care_home": ()}, default="home"),
        ],
        checks=[
            unique("claim_id"),
            RowCheck("end", "is before the start", lambda rows: rows["end"] < rows["start"]),
        ],
    )

The result has the columns under their declared names, and is indexed by `row`: the number a spreadsheet
shows, or the record's number in Parquet and Stata. One `InputError` names all the bad rows. Only empty rows,
titles above the header, and notes or totals below the table are passed over, and `readings_of` names them. A
reader that leaves out more rows calls `read_tallied`, and tells the tally. `attrs["unused_columns"]` holds
the headings that were not asked for, and `attrs["titles"]` the titles and notes.

Kinds, and the types they give:

    number, money   float64. `£12,500`, `(40)` and `1.234,5` are read. A mark that stays in doubt is refused.
    share           float64. Also `5%`, or 5 under a heading with `%`. Set its limits yourself.
    integer         int64, or Int64 if it may be blank.
    date            datetime64[s]. ISO, day first, or Excel's day number. A two-digit year needs limits that
                    fix its century.
    text            string, trimmed.
    sex             category: "male", "female", so `.cat.codes` gives MALE and FEMALE. Numbers are refused
                    unless Stata labels them or `choices` does: `{"male": ("1",), "female": ("2",)}`.
    yes_no          bool, or boolean if it may be blank.
    choice          category. `choices` is the names, or a mapping from each name to its other spellings.

Options of an `InputColumn`:

    aliases           Other headings. Case, spaces and punctuation never matter.
    required=False    Cells may be blank, and the column may be absent: it is then absent from the result.
    blanks=True       The column must be there, but cells may be blank.
    default           Fills blank cells and an absent column.
    minimum, maximum  Inclusive limits.
    missing           Codes that count as blank, such as a survey's (-1, -8, -9). Stata's own always do.
    unit              Such as "years" or "per week in 2026 prices". Money is in pounds; shares are fractions.
                      A heading in another length of time or fraction is converted. Any other unit that a
                      heading, title or note states is refused, so declare this wherever one could apply.
    unit_keys         The scenario keys that set parts of the unit, for the error to name.

Only the declared columns are parsed, so a wide survey is cheap; `column_names` lists what there is. In a
workbook the one sheet with the required columns is read, unless `sheet` names it. `read_grid` and
`sheet_names` serve layouts that are not one table.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.cells import Cells, RowFault, refuse
from calibration.infrastructure.files.columns import BRACKETS, NUMERIC, InputColumn, simplified
from calibration.infrastructure.files.formats import open_sheets, read_grid, sheet_names, table_contents
from calibration.infrastructure.files.layout import Sheet, header_row, lacking, likely_header_row
from calibration.infrastructure.files.margins import MarginFinder, leave_out_text
from calibration.infrastructure.files.numbers import decimal_mark, matches
from calibration.infrastructure.files.readings import Tally
from calibration.infrastructure.files.stated_units import (
    Headed,
    check_heading,
    conversion,
    doubt_titles,
    month_first_problems,
    refused_unit,
    title_problems,
)
from calibration.infrastructure.files.units import units_in
from calibration.infrastructure.files.values import assumptions, final_type, parse_column

__all__ = [
    "InputColumn",
    "RowCheck",
    "check_rows",
    "column_names",
    "read_grid",
    "read_table",
    "read_tallied",
    "sheet_names",
    "unique",
]
_ABOUT_UNITS = re.compile(r"^(?!business).*(\b|_)units?$|compounding")


@dataclass(frozen=True)
class RowCheck:
    """`is_bad(rows)` marks the rows that break a rule. It is given only rows whose cells could all be read,
    and is not run if `column` is absent."""

    column: str
    cause: str
    is_bad: Callable[[pd.DataFrame], Any]


def unique(*names: str) -> RowCheck:
    """No two rows may agree in all these columns."""
    cause = "appears more than once" + (f" with the same {' and '.join(names[1:])}" if names[1:] else "")
    return RowCheck(names[0], cause, lambda rows: rows.duplicated(list(names), keep=False))


def read_table(
    path: str | Path,
    columns: Sequence[InputColumn],
    *,
    checks: Sequence[RowCheck] = (),
    sheet: str | None = None,
) -> pd.DataFrame:
    """The declared columns, typed and checked, indexed by each row's number in the file."""
    return read_tallied(path, columns, checks=checks, sheet=sheet)[0]


def read_tallied(
    path: str | Path,
    columns: Sequence[InputColumn],
    *,
    checks: Sequence[RowCheck] = (),
    sheet: str | None = None,
) -> tuple[pd.DataFrame, Tally]:
    """As `read_table`, with the tally of the file's rows."""
    data = table_contents(path, sheet)
    sheets = open_sheets(str(path), data, sheet)
    source, header, present = _locate(str(path), sheets, columns)
    file = f"{path} (sheet '{source.name}')" if source.name else str(path)
    headings = source.head[header]
    positions = _positions(file, headings, columns, present)
    body = source.body(header, positions, MarginFinder(present, positions))
    margins = body.margins
    around = {**margins.titles, **margins.notes}
    problems = [*margins.problems, *body.problems]
    headed = _headed(present, [headings[position] for position in positions], body.cells) if around else []
    unused = tuple(name for place, name in enumerate(headings) if name and place not in positions)
    problems += title_problems(around, headed, unused)
    problems += month_first_problems(around, present, body.cells)
    if not len(body.rows):
        refuse(file, problems)
        raise InputError(f"{file} has no rows below its header.")

    numeric = [
        cells.distinct for column, cells in zip(present, body.cells, strict=True) if column.kind in NUMERIC
    ]
    mark = decimal_mark(numeric, source.decimal_mark)
    frame = pd.DataFrame(index=pd.Index(body.rows, name="row"))
    for column, position, cells in zip(present, positions, body.cells, strict=True):
        values, faults = parse_column(column, headings[position], cells, body.rows, mark)
        frame[column.name] = values.array
        problems += faults
    for column in columns:
        if column not in present and column.default is not None:
            frame[column.name] = pd.Series([column.default], dtype=final_type(column)).array.repeat(
                len(frame)
            )

    if problems:
        frame = frame[~frame.index.isin(np.concatenate([problem.rows for problem in problems]))]
    types = {column.name: final_type(column) for column in columns if column.name in frame}
    frame = frame[list(types)].astype(types)
    named = {column.name: headings[position] for column, position in zip(present, positions, strict=True)}
    refuse(file, problems + _broken_rules(frame, checks, named))
    frame.attrs = {"unused_columns": _Headings(unused), "titles": " ".join(around.values())}

    names = sheet_names(path) if sheet else [each.name for each in sheets if each.name]
    tally = Tally(path, data, len(margins.titles) + len(frame) + margins.rows_below, source.name, names)
    for kind, texts in (("title", margins.titles), ("total", margins.totals), ("note", margins.notes)):
        leave_out_text(tally, texts, kind)
    doubt_titles(tally, around, headed)
    for column, cells in zip(present, body.cells, strict=True):
        for what in assumptions(column, named[column.name], cells, body.rows):
            tally.assume(what)
    for name in unused:
        if numeric and _ABOUT_UNITS.search(name.casefold()):
            tally.doubt(f"Its column '{name}' was not read. Put any unit in the heading that it applies to.")
    return frame, tally


def check_rows(path: str | Path, frame: pd.DataFrame, checks: Sequence[RowCheck]) -> None:
    """Apply more checks to a table already read, reporting as `read_table` does."""
    refuse(str(path), _broken_rules(frame, checks, {}))


def column_names(path: str | Path, *, sheet: str | None = None) -> list[str]:
    """The headings as the file writes them; in a workbook, those of `sheet` or else of the widest table."""
    sheets = open_sheets(str(path), table_contents(path, sheet), sheet)
    headers = [source.head[likely_header_row(source.head)] for source in sheets]
    return [name for name in (max(headers, key=len) if sheets[0].name else headers[0]) if name]


class _Headings(tuple[str, ...]):
    """pandas deep-copies `attrs` at every operation, which is slow for a survey's thousands of names."""

    def __deepcopy__(self, _: object) -> "_Headings":
        return self


def _locate(
    file: str, sheets: list[Sheet], columns: Sequence[InputColumn]
) -> tuple[Sheet, int, list[InputColumn]]:
    """The sheet that holds the table, its header's place, and the columns that it has."""
    options = [(sheet, *header_row(sheet.head, columns)) for sheet in sheets]
    whole = [option for option in options if option[2] and not lacking(columns, option[2])]
    names = [sheet.name for sheet, _, _ in whole if sheet.name]
    if len(names) > 1:
        raise InputError(
            f"{file} has such a table on several sheets: {', '.join(names)}. Choose or keep one."
        )
    sheet, header, present = max(whole or options, key=lambda option: len(option[2]))
    if whole:
        return sheet, header, present
    headings = [name for name in sheet.head[header] if name]
    wanted = [column.name for column in lacking(columns, present) or columns]
    shown = headings if len(headings) <= 20 else get_close_matches(wanted[0], headings, n=8, cutoff=0)
    listed = ", ".join(repr(name[:40]) for name in shown)
    raise InputError(
        f"{file} has no column {', '.join(map(repr, wanted))}. "
        f"Its {'columns' if shown is headings else 'nearest'} are: {listed}."
    )


def _positions(
    file: str, headings: list[str], columns: Sequence[InputColumn], present: list[InputColumn]
) -> list[int]:
    simple = [simplified(name) for name in headings]
    before_unit = [simplified(re.split(r"[(\[]", name)[0]) for name in headings]
    positions = []
    for column in columns:
        places = column.positions(simple if column in present else before_unit)
        if len(places) > 1:  # as for "Premium" beside "Premium (monthly)"
            places = [place for place in places if _in_own_unit(column, headings[place])] or places
        names = " and ".join(repr(headings[position]) for position in places)
        if places and column not in present:
            raise InputError(
                f"{file}: the unit of column {names} is not understood. Name it '{column.name}'."
            )
        if len(places) > 1:
            raise InputError(f"{file} has more than one column for '{column.name}': {names}. Keep one.")
        for position in places:
            check_heading(file, column, headings[position])
        positions += places
    return positions


def _in_own_unit(column: InputColumn, heading: str) -> bool:
    if column.kind not in NUMERIC or BRACKETS.search(column.name):  # such a name is a heading as it stands
        return units_in(heading) == units_in(column.name)
    return not (refused_unit(column, heading) or conversion(column, heading))


def _headed(columns: list[InputColumn], headings: list[str], cells: list[Cells]) -> list[Headed]:
    """The columns of numbers that have a value for a unit to change."""
    return [
        Headed(column, heading, bool(matches(each.distinct, "[1-9][^%]*$").any()))
        for column, heading, each in zip(columns, headings, cells, strict=True)
        if column.kind in NUMERIC and matches(each.distinct, "[1-9]").any()
    ]


def _broken_rules(
    frame: pd.DataFrame, checks: Sequence[RowCheck], headings: dict[str, str]
) -> list[RowFault]:
    problems = []
    for check in checks:
        if check.column not in frame or frame.empty:
            continue
        bad = pd.array(check.is_bad(frame), dtype="boolean").to_numpy(dtype=bool, na_value=False)
        if bad.any():
            first = frame[check.column].iloc[int(bad.argmax())]
            example = "" if pd.isna(first) else str(first).removesuffix(" 00:00:00").removesuffix(".0")
            heading = headings.get(check.column, check.column)
            problems.append(RowFault(frame.index.to_numpy()[bad], heading, check.cause, example))
    return problems
