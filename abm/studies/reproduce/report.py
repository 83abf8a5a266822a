"""The report of `ltcsim reproduce`."""

from typing import Any

import numpy as np
import pandas as pd

from abm.output.result import Result
from abm.present.report import Answer, Report
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.reproduce.study import FAILED, KNOWN_DISCREPANCY

_COLUMNS = ("Paper", "Ours", "Difference", "Tolerance", "Verdict")
_COUNTS = "Reproduced: {reproduced}. Known discrepancies: {known_discrepancies}. Failed: {failed}."


def report(result: Result) -> Report:
    checks = result.checks
    failed = checks[checks["verdict"] == FAILED]
    sentences = [
        _COUNTS.format_map(result.summary),
        *(f"Out of tolerance: {row.figure.strip()} ({row.source})." for row in failed.itertuples()),
    ]
    groups = checks.groupby(["source", "title"], sort=False)
    return Report(
        (),
        Answer("Do the published figures reproduce?", sentences, []),
        tables=lambda: [_table(f"{title} ({source})", rows) for (source, title), rows in groups],
    )


def _table(title: str, checks: pd.DataFrame) -> Table:
    reasons = list(checks.loc[checks["verdict"] == KNOWN_DISCREPANCY, "note"].unique())
    notes = [
        f"From {'; '.join(checks['citation'].unique())}.",
        *(f"[{number}] {reason}" for number, reason in enumerate(reasons, 1)),
    ]
    return Table(
        title,
        "\n".join(notes),
        pd.DataFrame([_cells(row, reasons) for row in checks.itertuples()], columns=["Figure", *_COLUMNS]),
        {"Figure": "Figure"},
        [Figures(heading, heading, str) for heading in _COLUMNS],
        terminal_rows=EVERY_ROW,
    )


def _cells(row: Any, reasons: list[str]) -> list[str]:
    if row.relative:
        gaps = [f"{row.difference:+z.2%}", f"{_figure(100 * row.tolerance)}%"]
    else:
        gaps = [("+" if row.difference > 0 else "") + _figure(row.difference, 2), _figure(row.tolerance)]
    verdict = row.verdict.upper() if row.verdict == FAILED else row.verdict
    if row.verdict == KNOWN_DISCREPANCY:
        verdict += f" [{reasons.index(row.note) + 1}]"
    return [row.figure, _figure(row.paper), _figure(row.ours), *gaps, verdict]


def _figure(value: float, digits: int = 5) -> str:
    """Whole numbers in full, and smaller ones to so many significant digits."""
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return np.format_float_positional(round(value, 9) + 0.0, digits, fractional=False, trim="-")
