"""The report of `ltcsim validate`."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from abm.output.result import Result
from abm.present.formats import plain_value
from abm.present.report import Answer, Headline, Report, simulation_sections
from abm.present.table import EVERY_ROW, Figures, Table
from abm.present.words import insurance_in_study
from abm.studies.validate.study import MATCHES

_TWO_PLACES = "{:.2f}".format


def report(result: Result) -> Report:
    checks = result.checks
    counts = {
        str(use): f"{matches.sum()} of {len(matches)}"
        for use, matches in (checks["verdict"] == MATCHES).groupby(checks["use"], sort=False)
    }
    return Report(
        simulation_sections(result, "immediate"),
        Answer(
            "Does the model match England?",
            [f"Figures within tolerance: {', '.join(f'{count} {use}' for use, count in counts.items())}."],
            [Headline(f"Within tolerance, {use}", count) for use, count in counts.items()],
        ),
        tables=lambda: _tables(result),
        subject=[insurance_in_study(result.summary["choice_rule"])],
        findings=[note for note in checks["note"].unique() if note],
        notes=[f"[{number}] {source}" for number, source in enumerate(checks["source"].unique(), 1)],
    )


def _tables(result: Result) -> Iterator[Table]:
    yield from check_tables(result.checks)
    if "costings" in result.tables:  # an older result has none
        yield costing_table(result.costings)
        yield gap_table(result.costing_gaps)


def check_tables(checks: pd.DataFrame) -> list[Table]:
    """One for each use. Sources are numbered in the order in which they first appear."""
    shown = checks.assign(
        source=[f"[{place + 1}]" for place in checks["source"].factorize()[0]],
        ours_standard_error=checks["standard_error"],
        difference=[
            format(row.difference, "+z.1%" if row.relative else "+z.2g") for row in checks.itertuples()
        ],
        tolerance=list(map(_tolerance, checks.to_dict("records"))),
    )
    labels = {"figure": "Figure", "source": "Source"}
    columns = [
        Figures("Published", "published", plain_value),
        Figures("Ours", "ours", plain_value, error=True),
        *(Figures(name.capitalize(), name, str) for name in ("difference", "tolerance", "verdict")),
    ]
    return [
        Table(str(use).capitalize(), "", rows, labels, columns, terminal_rows=EVERY_ROW)
        for use, rows in shown.groupby("use", sort=False)
    ]


def costing_table(costings: pd.DataFrame) -> Table:
    differences = [
        ", ".join(f"{ours / row.published - 1:+z.0%}" for ours in (row.councils, row.net))
        for row in costings.itertuples()
    ]
    return Table(
        "Published costings",
        "Money is in 2023-24 prices. Nothing is fitted to these costings.",
        costings.assign(differences=differences),
        {"figure": "Figure", "source": "Source"},
        [
            Figures("Published", "published", _TWO_PLACES),
            Figures("Ours, councils", "councils", _TWO_PLACES, error=True),
            Figures("Ours, net", "net", _TWO_PLACES, error=True),
            Figures("Differences", "differences", str),
        ],
    )


def gap_table(gaps: pd.DataFrame) -> Table:
    return Table(
        "The larger gaps, with one assumption changed",
        "These are the costings from which ours differ by more than 15%.",
        gaps.rename(columns={"figure": "title"}),
        {"title": "Figure", "assumption": "Assumption"},
        [Figures(name.capitalize(), name, _TWO_PLACES, error=True) for name in ("councils", "net")],
        terminal_rows=EVERY_ROW,
    )


def _tolerance(check: dict[str, Any]) -> str:
    if pd.notna(check.get("aim_low")):  # an older result has no ranges
        return f"{plain_value(check['aim_low'])} to {plain_value(check['aim_high'])}"
    return format(check["tolerance"], ".0%" if check["relative"] else "g")
