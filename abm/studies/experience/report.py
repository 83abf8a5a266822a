"""The report of `ltcsim experience`."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from abm.output.result import Result
from abm.present.report import Answer, Headline, Report
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.experience.charts import actual_over_expected
from abm.studies.experience.sentences import TITLES, comparison, duration_label, finding
from abm.studies.experience.tables import KEYS
from abm.studies.shared.pasting import keys_to_paste
from products.experience.estimates import FEWEST_EVENTS


def report(result: Result) -> Report:
    summary = result.summary
    count = f"{summary['policies']:,} {'policy' if summary['policies'] == 1 else 'policies'}"
    return Report(
        ("health", "immediate", "portfolio"),
        _answer(result),
        lambda: (actual_over_expected(result, event) for event in summary["events"]),
        notes=list(_notes(result)),
        tables=lambda: _tables(result),
        subject=[f"The file has {count}, studied from {summary['start']} to {summary['end']}."],
        to_paste=keys_to_paste("To value the book on its own experience", summary["basis"]),
    )


def _answer(result: Result) -> Answer:
    sentences, figures = [], []
    for event, row in result.summary["events"].items():
        value, interval = comparison(row)
        label = f"{TITLES[event]}{', actual over expected' * bool(row['expected'])}"
        figures.append(Headline(label, value, f"{interval} (95%), from {row['actual']:,.0f}"))
        sentences.append(f"{finding(event, row)} ({interval}).")
    if not result.summary["basis"]:
        sentences.append("The book has too few events to set any scale.")
    return Answer("How does the book compare with its basis?", sentences, figures)


def _tables(result: Result) -> Iterator[Table]:
    if len(scales := result.scales):
        yield Table(
            "The scales at which expected equals actual",
            "",
            scales.assign(interval=[f"{row.low:.3f} to {row.high:.3f}" for row in scales.itertuples()]),
            {"key": "Key"},
            [
                Figures("Now", "basis", "{:g}".format),
                Figures("Fitted", "fitted", "{:.3f}".format),
                Figures("95% interval", "interval", str),
            ],
        )
    for event, whole in result.summary["events"].items():
        rows = [row for row in result.summary["ratios"] if row["event"] == event and row["by"] != "year"]
        yield Table(
            TITLES[event],
            "",
            pd.DataFrame(map(_in_words, rows)),
            {"band": ""},
            [
                Figures("Exposure, years", "exposure", "{:,.1f}".format),
                Figures("Actual", "actual", "{:,.0f}".format),
                Figures("Expected", "expected", "{:,.1f}".format),
                Figures("Actual / expected" if whole["expected"] else "Rate", "comparison", str),
                Figures("95% interval", "interval", str),
            ],
            terminal_rows=EVERY_ROW,
        )


def _in_words(row: Mapping[str, Any]) -> dict[str, Any]:
    before = {"age": "Age ", "duration": f"{duration_label(row['event'])}: "}.get(row["by"])
    band = before + row["band"] if before else row["band"].capitalize()
    value, interval = comparison(row)
    return {**row, "band": band, "comparison": value, "interval": interval, "is_total": row["by"] == "all"}


def _notes(result: Result) -> Iterator[str]:
    yield "Intervals are at 95%, and for chance alone. A claim is a policy's first, dated when care began."
    if result.summary["lapses_on_anniversaries"]:
        yield (
            "Lapses fall on anniversaries, so their exposure is the number of anniversaries reached. "
            "Each lapse counts on the day of the first premium that went unpaid."
        )
    if {KEYS["mortality_scale"], KEYS["underwriting_scale"]} <= set(result.summary["basis"]):
        yield (
            "The underwriting scale is fitted on top of the mortality scale, and applies on every basis. "
            "So set that mortality scale in insurer.pricing and insurer.reserving too."
        )
    if left_out := [row["key"] for row in result.summary["scales"] if not row["usable"]]:
        yield (
            f"Left out of the basis, for fewer than {FEWEST_EVENTS} events or a value beyond the key's "
            f"limits: {', '.join(left_out)}."
        )
