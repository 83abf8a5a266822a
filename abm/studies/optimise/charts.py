"""Charts of the `optimise` study."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes

from abm.output.result import Result
from abm.present import style
from abm.present.formats import about, percent, pounds, whole
from abm.present.keys import capital, key_words
from abm.studies.optimise.tables import ALL_STATES, OFFERS, SYMBOLS
from abm.studies.shared.prices import chosen_year

_FEWEST_LIVES = 30  # fewer make a ragged line
_LINES = ((style.PALETTE[0], "-"), (style.PALETTE[3], "-"), (style.PALETTE[2], "--"), (style.INK, ":"))
_MEASURES = {
    "consumption": ("Consumption", "a year, "),
    "wealth": ("Wealth with the house", ""),
}


def charts(result: Result) -> dict[str, style.Chart]:
    """The result's charts, by file name."""
    figures = {"paths": paths_chart(result), "options": options_chart(result)}
    return figures | ({"grid": grid_chart(result)} if "grid" in result.tables else {})


def paths_chart(result: Result) -> style.Chart:
    """Consumption and wealth in each health state, after the best purchase."""
    paths = _well_sampled(result)
    paths = paths[paths["offered"] == "both"]
    opening = result.paths.query("offered == 'both' and measure == 'consumption'")["mean"].iloc[0]
    figure, panels = style.new_figure(
        f"After the best purchase, consumption starts at {_money(result, opening)} a year",
        columns=2,
        data=paths,
        note=f"Means and 5-95% bands. {_sample_note(result)}",
    )
    states = [state for state in result.paths["state"].unique() if state != ALL_STATES]
    for axes, (measure, (label, period)) in zip(panels, _MEASURES.items(), strict=True):
        for place, state in enumerate(states):
            rows = paths[(paths["measure"] == measure) & (paths["state"] == state)]
            colour = style.PALETTE[place % len(style.PALETTE)]
            style.band(axes, rows["age"], rows["p5"], rows["p95"], colour)
            axes.plot(rows["age"], rows["mean"], color=colour, label=state.replace("_", " ").capitalize())
        axes.set_ylim(bottom=0)
        _money_axis(axes, result, label, period)
        style.whole_axis(axes.xaxis, "Age")
    style.legend(figure)
    return figure


def options_chart(result: Result) -> style.Chart:
    """Mean consumption and wealth of the living, with each set of products on offer."""
    paths = _well_sampled(result)
    paths = paths[paths["state"] == ALL_STATES]
    gains = {row.offered: _money(result, row.gain) for row in result.options.itertuples()}
    figure, panels = style.new_figure(
        f"The two products together are worth {gains['both']} of extra wealth, the annuity alone "
        f"{gains['annuity']}, and cover alone {gains['cover']}",
        columns=2,
        data=paths,
        note=f"Means among the living. Lines coincide where a product is not bought. {_sample_note(result)}",
    )
    for axes, (measure, (label, period)) in zip(panels, _MEASURES.items(), strict=True):
        for (offered, name), (colour, dashes) in zip(OFFERS.items(), _LINES, strict=True):
            rows = paths[(paths["measure"] == measure) & (paths["offered"] == offered)]
            axes.plot(rows["age"], rows["mean"], dashes, color=colour, label=name)
        axes.set_ylim(bottom=0)
        _money_axis(axes, result, label, period)
        style.whole_axis(axes.xaxis, "Age")
    style.legend(figure)
    return figure


def grid_chart(result: Result) -> style.Chart:
    """The best purchase against the grid's first key, with a line for each combination of the others."""
    first, *others = result.arguments["grid"]
    grid = result.grid[result.grid["offered"] == "both"].sort_values([first, *others])
    lines = list(grid.groupby(others)) if others else [((), grid)]
    shown = lines[: len(style.PALETTE)]
    left_off = f"Only the first {len(shown)} of {len(lines)} lines are drawn." if lines[len(shown) :] else ""
    figure, panels = style.new_figure(
        f"With both on offer, the best purchase spends {_span(grid['annuity_share'])} of liquid wealth on "
        f"the annuity, and covers {_span(grid['cover'])} of care costs",
        columns=2,
        data=grid,
        note=left_off,
    )
    labels = {"annuity_share": "Liquid wealth spent on the annuity", "cover": "Care costs covered"}
    numeric = grid[first].dtype.kind in "if"
    for axes, (column, label) in zip(panels, labels.items(), strict=True):
        for values, rows in shown:
            name = ", ".join(f"{key} {_text(value)}" for key, value in zip(others, values, strict=True))
            axes.plot(rows[first] if numeric else rows[first].map(str), rows[column], "o-", label=name)
        axes.set_ylim(-0.03, 1.03)
        style.percent_axis(axes.yaxis, label)
        if numeric:
            axes.locator_params(axis="x", nbins=4)
        (style.count_axis if numeric else style.label_axis)(
            axes.xaxis, capital(key_words(f"optimise.{first}"))
        )
    if others:
        style.legend(figure)
    return figure


def _money(result: Result, amount: float) -> str:
    return about(amount, partial(pounds, symbol=SYMBOLS[result.summary["currency"]]))


def _span(shares: pd.Series) -> str:
    return " to ".join(dict.fromkeys(percent(end, 0) for end in (shares.min(), shares.max())))


def _money_axis(axes: Axes, result: Result, label: str, period: str) -> None:
    year = chosen_year(result)
    prices = style.in_prices(year, yearly=False) if year else "start-year prices"
    style.money_axis(axes.yaxis, label, period + prices, SYMBOLS[result.summary["currency"]])


def _text(value: object) -> str:
    return style.tick_text(value) if isinstance(value, float) else str(value)


def _well_sampled(result: Result) -> pd.DataFrame:
    return result.paths[result.paths["lives"] >= _FEWEST_LIVES]


def _sample_note(result: Result) -> str:
    lives = whole(result.scenario.optimise.lives)
    return f"{lives} simulated lives; ages with fewer than {_FEWEST_LIVES} are left off."
