"""Charts of an insurer's books, from a `portfolio` or a `run`."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from abm.output.result import Result
from abm.present import style
from abm.present.formats import about, financial_year
from abm.present.style import Chart
from abm.studies.shared.insurer_money import money_basis, shown_money
from calibration.infrastructure.arrays import Floats

# Each one's label, sign and colour.
_FLOWS = {
    "premiums": ("Premiums", 1, "premiums"),
    "home_sales": ("From homes", 1, "from_homes"),
    "claims": ("Care benefits", -1, "claims"),
    "expenses": ("Expenses", -1, "expenses"),
    "annuities": ("Annuities", -1, "annuities"),
    "death_benefits": ("Death benefits", -1, "death_benefits"),
}
_VALUES = {
    "active_life_reserve": "Active-life reserve",
    "claims_reserve": "Claims reserve",
    "equity_assets": "Equity shares and loans",
    "invested_assets": "Invested assets",
}
_SPENT = 0.002  # of the most policies in force: later years are too small to see


def cash_flows(result: Result) -> Chart:
    """Receipts above the line, and payments below it."""
    years = drawn_years(result)
    flows = {name: flow for name, flow in _FLOWS.items() if name in years and years[name].any()}
    paid = years[[name for name, (_, sign, _) in flows.items() if sign < 0]].sum(axis=1)
    figure, (axes,) = style.new_figure(
        _peak(result, "payments", paid, years, " a year"),
        data=years[["year", *flows]],
        note="Receipts are above the line, and payments below it.",
    )
    stacks: dict[int, Floats] = {1: np.zeros(len(years)), -1: np.zeros(len(years))}
    for name, (label, sign, colour) in flows.items():
        stacks[sign] = style.layer(
            axes, years["year"], stacks[sign], sign * years[name], style.COLOURS[colour], label
        )
    label_peak(axes, years, -paid)
    axes.plot(years["year"], stacks[1] + stacks[-1], color=style.INK, linewidth=1.2, label="Net")
    axes.use_sticky_edges = False
    axes.margins(y=0.1)
    style.year_axis(axes.xaxis)
    style.money_axis(axes.yaxis, "Cash flow", f"a year, {money_basis(result)}")
    style.legend(figure)
    return figure


def reserves(result: Result) -> Chart:
    """The reserves, and the assets that back them."""
    years = drawn_years(result)
    if result.kind == "portfolio":
        years = years.assign(
            equity_assets=years["equity_shares"] + years["equity_loans"] - years["guarantee"]
        )
    figure, (axes,) = style.new_figure(
        _peak(result, "year-end reserves", years["active_life_reserve"] + years["claims_reserve"], years),
        data=years[["year", *_VALUES]],
        note="The active-life reserve is for policies not yet on claim, and the title adds the two "
        "reserves. Values are at each year's end, without shareholders' capital or dividends.",
    )
    for name, label in _VALUES.items():
        if years[name].any():
            dashes, marker = "--" if "assets" in name else "-", "o" if len(years) < 3 else ""
            axes.plot(
                years["year"], years[name], dashes, color=style.COLOURS[name], label=label, marker=marker
            )
            label_peak(axes, years, years[name])
    axes.margins(y=0.1)
    axes.axhline(0, color=style.MUTED, linewidth=0.8)
    style.year_axis(axes.xaxis)
    style.money_axis(axes.yaxis, "Value", money_basis(result))
    style.legend(figure)
    return figure


def _peak(result: Result, subject: str, values: pd.Series, years: pd.DataFrame, period: str = "") -> str:
    top, year = values.max(), years["year"][values.idxmax()]
    verb = "reach" if year == years["year"].max() else "peak at"
    if result.kind == "run":
        return (
            f"If care insurance were on sale, {subject} would {verb} {about(top)}{period} in "
            f"{financial_year(year)}"
        )
    return f"The book's {subject} {verb} {about(top)}{period} in {financial_year(year)}"


def label_peak(axes: Axes, years: pd.DataFrame, values: pd.Series) -> None:
    row = values.abs().idxmax()
    point, up = (years["year"][row], values[row]), values[row] >= 0
    look: dict[str, Any] = {"ha": "center", "va": "bottom" if up else "top", "size": 9, "color": style.INK}
    axes.annotate(about(values[row]), point, (0, 3 if up else -3), textcoords="offset points", **look)


def drawn_years(result: Result) -> pd.DataFrame:
    if result.kind == "portfolio":
        years = shown_money(result, "years")
        return years.loc[: years.index[years["policies"] >= _SPENT * years["policies"].max()][-1]]
    totals = shown_money(result, "insurer").drop(columns="method").groupby("year", as_index=False).sum()
    return totals.rename(columns={"equity_receipts": "home_sales", "cash": "invested_assets"})
