"""The report of `ltcsim calibrate`."""

import json
from collections.abc import Iterator

import pandas as pd

from abm.output.result import Result
from abm.present.formats import NORMAL_INTERVAL, estimate, plain_value
from abm.present.report import Answer, Report, ScenarioText
from abm.present.table import EVERY_ROW, Figures, Table

_FITS = {
    "folder": "Every parameter was fitted to the official tables in",
    "counts": "A health model was fitted to the counts in",
    "panel": "A health model was fitted to the panel in",
    "prevalence": "A health model was fitted to the shares of people in care in",
}
_MOVE = {"sex": "Sex", "from": "From", "to": "To"}


def report(result: Result) -> Report:
    source, file = result.summary["source"], result.summary["file"]
    keys = [f"{name} = {json.dumps(value)}" for name, value in result.summary["keys"].items()]
    return Report(
        (),
        Answer("Which parameters fit the data?", [f"{_FITS[source]} {result.arguments[source]}."], []),
        tables=lambda: _tables(result),
        to_paste=ScenarioText(f"Wrote {file}. To use it, begin a scenario with:", keys) if file else None,
    )


def _tables(result: Result) -> Iterator[Table]:
    if len(fit := result.fit):  # a panel has no rates to compare with
        yield Table(
            "Fit against target",
            "",
            fit.assign(difference=fit["fitted"] / fit["target"].where(fit["target"] != 0) - 1),
            {"figure": "Figure"},
            [
                Figures("Target", "target", plain_value),
                Figures("Fitted", "fitted", plain_value),
                Figures("Difference", "difference", lambda gap: "" if pd.isna(gap) else f"{gap:+z.1%}"),
            ],
            terminal_rows=EVERY_ROW,
        )
    if "coefficients" in result.tables:
        moves = result.coefficients.groupby(list(_MOVE), sort=False)
        rows = [(*move, len(terms) - 1, _polynomial(terms)) for move, terms in moves]
        labels = _MOVE | {"degree": "Degree", "coefficients": "Coefficients"}
        yield Table(
            "Log intensities, in powers of (age - 75)/10",
            "",
            pd.DataFrame(rows, columns=list(labels)),
            labels,
            [],
            terminal_rows=EVERY_ROW,
        )


def _polynomial(terms: pd.DataFrame) -> str:
    return "  ".join(
        estimate(term.coefficient, term.standard_error, "{:.3f}".format, NORMAL_INTERVAL)
        for term in terms.itertuples()
    )
