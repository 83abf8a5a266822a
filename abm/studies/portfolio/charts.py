"""Charts of a `portfolio`'s risks."""

import pandas as pd

from abm.output.result import Result
from abm.present import style
from abm.present.formats import about, financial_year, rough_pounds
from abm.present.style import Chart
from abm.studies.portfolio.exhibits import RISKS
from abm.studies.portfolio.sentences import valuation_day
from abm.studies.shared.insurer_charts import drawn_years, label_peak


def capital_by_risk(result: Result) -> Chart:
    """What each of the standard formula's stresses would cost on the valuation day."""
    capital = result.summary["capital"]
    rows = pd.DataFrame(
        [(label, capital[name]) for name, label in RISKS.items() if name in capital],
        columns=["risk", "capital"],
    )
    rows = rows.sort_values("capital", ascending=False)
    figure, (axes,) = style.new_figure(
        f"{rows['risk'].iloc[0]} is the largest risk in a capital requirement of "
        f"{rough_pounds(capital['capital_requirement'])}",
        data=rows,
        note="The loss under each stress of the standard formula. The requirement is less than their sum, "
        "because they are unlikely to strike together.",
        height=3.2,
    )
    style.label_bars(axes, axes.barh(rows["risk"], rows["capital"], 0.7, color=style.MUTED), rough_pounds)
    style.sideways(axes)
    style.money_axis(axes.xaxis, "Loss", valuation_day(result.summary))
    return figure


def fan(result: Result) -> Chart:
    """A portfolio's benefits and net cash flow over its random futures.

    It is always in cash, because each future has its own inflation.
    """
    shown = result.fan[result.fan["year"] <= drawn_years(result)["year"].max()]
    benefits = shown[shown["measure"] == "benefits_paid"]
    peak = benefits.loc[benefits["p50"].idxmax()]
    figure, panels = style.new_figure(
        f"In nine futures out of ten, benefits in {financial_year(peak['year'])} are between "
        f"{about(peak['p5'])} and {about(peak['p95'])}",
        columns=2,
        data=shown,
        note=f"Over {result.summary['risk']['scenarios']:,} random futures of the economy, mortality, "
        "disability and each life.",
    )
    colour = style.COLOURS["range"]
    for axes, (measure, label) in zip(
        panels, (("benefits_paid", "Benefits"), ("net_cash_flow", "Net cash flow")), strict=True
    ):
        rows = shown[shown["measure"] == measure]
        style.band(axes, rows["year"], rows["p5"], rows["p95"], colour, "90% of futures")
        axes.fill_between(
            rows["year"],
            rows["p25"],
            rows["p75"],
            color=colour,
            alpha=0.4,
            linewidth=0,
            label="50% of futures",
        )
        axes.plot(rows["year"], rows["p50"], color=colour, label="Median")
        label_peak(axes, rows, rows["p50"])
        style.year_axis(axes.xaxis)
        style.money_axis(axes.yaxis, label, "a year, in cash")
    style.legend(figure)
    return figure
