"""The tables that a reader of a sweep sees."""

from functools import partial

import pandas as pd

from abm.output.result import Result
from abm.present.formats import about, count, percent, rough_pounds
from abm.present.keys import capital, key_words, value_words
from abm.present.table import Figures, Table
from abm.studies.sweep.sentences import SALES_BASIS, sweep_basis
from calibration.population.records import SEGMENTS

_TERMINAL_ROWS = 60


def sweep_table(result: Result) -> Table:
    return (_drivers if result.summary["kind"] == "sensitivity" else _points)(result)


def sales_tables(result: Result) -> list[Table]:
    """Buyers and profit at each point, by segment."""
    everyone = _in_words(result, result.sales.query("segment == 'all'").set_index("point"))
    tables = []
    for name, show in (("buyers", count), ("profit", rough_pounds)):
        rows = everyone.join(result.sales.pivot(index="point", columns="segment", values=name))
        figures = (
            *(Figures(segment, segment, show) for segment in SEGMENTS),
            Figures("All", name, show, error=True),
        )
        title = f"{capital(name)}, by segment"
        tables.append(Table(title, SALES_BASIS, rows, _labels(result), figures, terminal_rows=_TERMINAL_ROWS))
    return tables


def _in_words(result: Result, points: pd.DataFrame) -> pd.DataFrame:
    return points.assign(
        **{name: points[name].map(partial(value_words, name)) for name in result.summary["keys"]}
    )


def _labels(result: Result) -> dict[str, str]:
    return {name: capital(key_words(name)) for name in result.summary["keys"]}


def assumed_range(key: str, low: float, high: float) -> str:
    """ "0% to 3% a year", with its unit once."""
    return f"{value_words(key, low).split()[0]} to {value_words(key, high)}"


def _points(result: Result) -> Table:
    points, is_search = result.points, result.summary["kind"] == "solve"
    if is_search:
        # The search tries many points that are all but the same.
        shown = points["yearly_cost"].map(about)
        points = points[shown != shown.shift(-1)]
    figures = (
        Figures("Extra public cost", "yearly_cost", rough_pounds, error=True),
        Figures("Cost to councils", "council_cost", about),
    )
    note = sweep_basis(result) + " A point that failed shows n/a." * bool(result.summary["failed"])
    return Table(
        "The cost a year at each point",
        note,
        _in_words(result, points),
        _labels(result),
        figures,
        terminal_rows=0 if is_search else _TERMINAL_ROWS,
    )


def _drivers(result: Result) -> Table:
    rows = pd.DataFrame(result.summary["drivers"]).astype({"cost_at_low": float, "cost_at_high": float})
    rows = rows.assign(
        words=[capital(key_words(key)) for key in rows["key"]],
        range=list(map(assumed_range, rows["key"], rows["low"], rows["high"])),
    )
    figures = (
        Figures("Cost at low", "cost_at_low", about),
        Figures("Cost at high", "cost_at_high", about),
        Figures("Share of variance", "total_order", partial(percent, places=0)),
    )
    labels = {"words": "Assumption", "range": "Range"}
    return Table("The cost a year, with one assumption changed", sweep_basis(result), rows, labels, figures)
