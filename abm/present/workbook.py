"""A result as an Excel workbook: a first sheet to forward, and then the tables."""

from io import BytesIO
from typing import Any

import pandas as pd
from openpyxl import Workbook

from abm.output.columns import Columns
from abm.output.measures import YEAR_COLUMNS
from abm.output.result import Result
from abm.present.assumptions import assumptions, limits
from abm.present.formats import Show, year_if_any
from abm.present.report import Report, answer_of, name_of
from abm.present.sheet import Worksheet
from abm.present.table import Table

MOST_ROWS = 50_000
_POUNDS, _MILLIONS, _WHOLE = "£#,##0;-£#,##0", '£#,##0,,"m";-£#,##0,,"m"', "#,##0"
_IN_MILLIONS = 1e8  # a column that reaches this
_LABEL_WIDTH, _FIGURE_WIDTH, _FEWEST_COLUMNS, _WIDEST = 30, 16, 7, 60


def workbook(result: Result, report: Report) -> bytes:
    """The answer, each table of up to `MOST_ROWS` rows, the columns' meanings and the assumptions."""
    book = Workbook(write_only=True)
    _first_sheet(book, result, report)
    for name in result.tables:
        if result.rows(name) <= MOST_ROWS:
            _table_sheet(book, name, result[name], result.columns[name])
    meanings = [
        (table, name, *column) for table in result.tables for name, column in result.columns[table].items()
    ]
    keys = [(*key[:5], "yes" * key.changed) for key in assumptions(result, report.sections)]
    for name, headings, rows in (
        ("Columns", {"Table": 22, "Column": 40, "Unit": 30, "Meaning": 80}, meanings),
        (
            "Assumptions",
            {"Key": 42, "Value": 20, "Unit": 22, "Meaning": 60, "Source": 45, "Changed": 11},
            keys,
        ),
    ):
        sheet = Worksheet(book, name, list(headings.values()), frozen=True)
        sheet.headings(list(headings))
        for row in rows:
            sheet.row(row)
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def _first_sheet(book: Any, result: Result, report: Report) -> None:
    answer, tables = answer_of(result, report), [*list(report.tables())[:1], *filter(None, [report.years()])]
    columns = max([_FEWEST_COLUMNS, *(len(table.headings) for table in tables)])
    labels = max([1, *(len(table.labels) for table in tables)])
    sheet = Worksheet(book, "Summary", [_LABEL_WIDTH] * labels + [_FIGURE_WIDTH] * (columns - labels))
    sheet.paragraph(answer.question, size=15)
    for text in (name_of(result, report), " ".join(answer.sentences), *report.subject):
        sheet.paragraph(text)
    for warning in result.warnings:
        sheet.paragraph(f"Warning: {warning}")
    for table in tables:
        _figures(sheet, table)
    long = [
        f"The table {name} has {result.rows(name):,} rows, so it is not here. Use its Parquet file, or --csv."
        for name in result.tables
        if result.rows(name) > MOST_ROWS
    ]
    sources = [
        "The ltcsim model. The sheet Assumptions gives the source of each assumption. The other sheets hold "
        "the full results with their standard errors, and the sheet Columns explains them.",
        *report.notes,
        *report.sources,
        *(reading["text"] for reading in result.readings),
        *long,
    ]
    figures = [] if tables else [f"{label}: {value} {spread}" for label, value, spread in answer.figures]
    for heading, sentences in (
        ("More findings", [*figures, *report.findings]),
        report.to_paste or ("", ()),
        ("What is not counted", report.not_counted),
        ("Notes", limits(result, report.sections)),
        ("Sources", sources),
    ):
        if sentences:
            sheet.section(heading)
        for sentence in sentences:
            sheet.paragraph(sentence)


def _figures(sheet: Worksheet, table: Table) -> None:
    sheet.section(table.title)
    sheet.headings(table.headings, labels=len(table.labels))
    largest = table.data[[column.name for column in table.figures]]
    largest = largest.apply(pd.to_numeric, errors="coerce").abs()
    for place, row in enumerate(table.records()):
        formats = [
            _format_like(
                column.shower(row), (largest[column.name] if column.show else largest.iloc[place]).max()
            )
            for column in table.figures
        ]
        values = [row[name] for name in table.labels] + [
            year_if_any(row[column.name]) if column.shower(row) is year_if_any else row[column.name]
            for column in table.figures
        ]
        sheet.row(values, ["General"] * len(table.labels) + formats, bold=row.get("is_total") is True)
    sheet.paragraph(table.note)


def _format_like(show: Show, largest: float) -> str:
    sample = show(0.125)
    if sample.endswith("%"):
        return "0.0%"
    if sample.startswith("£"):
        return _MILLIONS if largest >= _IN_MILLIONS else "£#,##0.00" if "." in sample else _POUNDS
    return "#,##0.00" if "." in sample else _WHOLE


def _table_sheet(book: Any, name: str, table: pd.DataFrame, columns: Columns) -> None:
    formats = pd.DataFrame({column: _formats(table, column, columns[column].unit) for column in table})
    sheet = Worksheet(book, name, [_width(table[column]) for column in table], frozen=True)
    sheet.filter(len(table))
    sheet.headings(list(table))
    for values, row_formats in zip(table.astype(object).to_numpy(), formats.to_numpy(), strict=True):
        sheet.row(values, row_formats)


def _formats(table: pd.DataFrame, column: str, unit: str) -> pd.Series:
    """Of each cell. In a table of measures, the unit is that of each row's measure."""
    values, units = table[column], pd.Series(unit, table.index)
    if not pd.api.types.is_float_dtype(values):
        return pd.Series("General", table.index)
    if unit.startswith("the measure's"):
        units = (
            table["measure"]
            .astype(str)
            .map({name: each.unit for name, each in YEAR_COLUMNS.items()})
            .fillna("")
        )
    money = units.str.startswith("GBP") & ~units.str.contains(";")
    weekly = money & (values.abs().max() < 10_000)
    formats = pd.Series("0.000", table.index).mask(
        values.abs().ge(100) | units.str.match("people|policies"), _WHOLE
    )
    return formats.mask(units == "share", "0.0%").mask(money, _POUNDS).mask(weekly, "£#,##0.00;-£#,##0.00")


def _width(values: pd.Series) -> int:
    """Enough for the longest cell, and for the heading with its filter button."""
    if pd.api.types.is_float_dtype(values):
        largest = values.abs().replace(float("inf"), 0).fillna(0).max() if len(values) else 0
        longest = len(f"-£{largest:,.0f}.00")
    else:
        longest = int(values.astype(str).str.len().fillna(0).max()) if len(values) else 0
    return min(max(longest + 2, int(1.1 * len(str(values.name))) + 4), _WIDEST)
