"""Charts of a `sweep`."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.ticker import FuncFormatter

from abm.output.result import Result
from abm.present import style
from abm.present.formats import INTERVAL, about, count, rough_pounds
from abm.present.keys import capital, key_words, listed, setting_words, value_words
from abm.studies.sweep.exhibits import assumed_range
from abm.studies.sweep.sentences import SALES_BASIS, best_seller, sweep_basis, sweep_headline
from calibration.population.records import SEGMENTS

_MOST_LABELLED_CELLS, _MOST_TICKS, _MOST_BARS = 100, 12, 16


def sweep_costs(result: Result) -> style.Chart:
    """A line for one key, and a heat map for more. Any keys past the second are at their first values."""
    points, summary = result.points, result.summary
    keys = sorted(summary["keys"], key=lambda name: points[name].nunique() == 1)
    shown = keys[: 2 if len(keys) > 1 and points[keys[1]].nunique() > 1 else 1]
    held = points.iloc[0][[name for name in keys if name not in shown]]
    points = points[(points[held.index] == held).all(axis=1)]
    note = sweep_basis(result) + "".join(
        f" The {key_words(name)} is {value_words(name, value)}." for name, value in held.items()
    )
    return (
        _heat_map(result, points, shown, note) if len(shown) == 2 else _line(result, points, shown[0], note)
    )


def _line(result: Result, points: pd.DataFrame, key: str, note: str) -> style.Chart:
    figure, (axes,) = style.new_figure(
        _title(result, points, [key]), data=points, note=f"{note} Bars are 95% intervals of sampling error."
    )
    numeric = pd.api.types.is_numeric_dtype(points[key]) and not pd.api.types.is_bool_dtype(points[key])
    points = points.sort_values(key) if numeric else points
    places = points[key] if numeric else np.arange(len(points))
    errors = INTERVAL * points["yearly_cost_standard_error"]
    axes.errorbar(
        places, points["yearly_cost"], errors, marker="o", markersize=4, linestyle="-" if numeric else ""
    )
    if len(points) <= _MOST_TICKS and result.summary["kind"] != "solve":
        for place, cost, error in zip(places, points["yearly_cost"], errors, strict=True):
            axes.annotate(
                about(cost), (place, cost + error), (0, 4), textcoords="offset points", ha="center", size=9
            )
        axes.margins(x=0.08, y=0.12)
    if result.summary["kind"] == "solve":
        axes.axhline(result.summary["budget"], color=style.PALETTE[1], linestyle="--", label="Budget")
        axes.axvline(result.summary["value"], color=style.MUTED, linestyle=":", label="What it buys")
        style.legend(figure)
    axes.axhline(0, color=style.MUTED, linewidth=0.8)
    style.label_axis(axes.xaxis, capital(key_words(key)))
    if numeric:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: value_words(key, round(value, 9))))
        axes.locator_params(axis="x", nbins=6)
    else:
        axes.set_xticks(
            places, [textwrap.fill(capital(value_words(key, value)), 14) for value in points[key]]
        )
    style.money_axis(axes.yaxis, "Extra public cost", style.in_prices(result.summary["price_year"]))
    return figure


def _heat_map(result: Result, points: pd.DataFrame, keys: list[str], note: str) -> style.Chart:
    figure, (axes,) = style.new_figure(_title(result, points, keys), data=points, note=note, height=4.3)
    across, up = (points[key].unique() for key in keys)
    grid = (
        points.groupby(keys[::-1])["yearly_cost"]
        .first()
        .unstack()
        .reindex(index=up, columns=across)
        .to_numpy(float)
    )
    mesh = axes.imshow(grid, cmap=style.SEQUENTIAL, origin="lower", aspect="auto")
    if grid.size <= _MOST_LABELLED_CELLS:
        for (row, column), cost in np.ndenumerate(grid):
            dark = cost < np.interp(0.55, (0, 1), mesh.get_clim())
            text = about(cost) if np.isfinite(cost) else "failed"
            axes.text(
                column, row, text, ha="center", va="center", size=8.5, color="white" if dark else style.INK
            )
    for axis, key, values in ((axes.xaxis, keys[0], across), (axes.yaxis, keys[1], up)):
        every = -(-len(values) // _MOST_TICKS)
        axis.set_ticks(
            range(0, len(values), every),
            [capital(value_words(key, value)) for value in values[::every].tolist()],
        )
        style.label_axis(axis, capital(key_words(key)))
    axes.grid(False)
    scale = figure.colorbar(mesh, ax=axes)
    style.money_axis(scale.ax.yaxis, "Extra public cost", style.in_prices(result.summary["price_year"]))
    return figure


def tornado(result: Result) -> style.Chart:
    """A reform's cost with each uncertain assumption at each end of its range."""
    table, central = result.sensitivity, result.summary["yearly_cost"]
    figure, (axes,) = style.new_figure(
        f"The cost depends most on the {key_words(result.summary['drivers'][0]['key'])}",
        data=table,
        height=1.5 + 0.55 * len(table),
        wide=True,
        note="One assumption at a time, with the others as in the scenario. The ranges are assumed.",
    )
    table = table.loc[(table["cost_at_high"] - table["cost_at_low"]).abs().sort_values().index]
    labels = [
        f"{textwrap.fill(capital(key_words(row.key)), 40)}\n{assumed_range(row.key, row.low, row.high)}"
        for row in table.itertuples()
    ]
    for place, end in enumerate(("low", "high")):
        gaps = table[f"cost_at_{end}"] - central
        bars = axes.barh(
            labels, gaps, 0.6, left=central, color=style.colour(place), label=f"At its {end} end"
        )
        axes.bar_label(
            bars,
            [about(central + gap) if abs(gap) > gaps.abs().max() / 50 else "" for gap in gaps],
            padding=3,
            size=8.5,
        )
    axes.margins(x=0.15)
    axes.axvline(central, color=style.INK, linewidth=1)
    axes.use_sticky_edges = False
    axes.grid(False, axis="y")
    style.money_axis(axes.xaxis, "Extra public cost", style.in_prices(result.summary["price_year"]))
    style.legend(figure)
    return figure


def _title(result: Result, points: pd.DataFrame, keys: list[str]) -> str:
    if result.summary["kind"] == "solve":
        return sweep_headline(result).removesuffix(".")
    ran = points.dropna(subset="yearly_cost")
    if ran.empty:
        return "None of these points ran"
    dearest = ran.loc[ran["yearly_cost"].idxmax()]
    terms = listed([setting_words(key, dearest[key]) for key in keys])
    return f"The cost is highest, at {about(dearest['yearly_cost'])} a year, with {terms}"


def sales_by_segment(result: Result) -> style.Chart:
    """Buyers and profit at a grid's most profitable points, in the grid's order."""
    keys, everyone = result.summary["keys"], result.sales.query("segment == 'all'")
    shown = everyone.nlargest(_MOST_BARS, "profit").sort_values("point")
    figure, (buyers, profit) = style.new_figure(
        best_seller(result).removesuffix("."),
        columns=2,
        data=result.sales[result.sales["point"].isin(shown["point"])],
        note=SALES_BASIS
        + f" Only the {_MOST_BARS} most profitable points are shown." * (len(everyone) > _MOST_BARS),
    )
    labels = [", ".join(value_words(key, row[key]) for key in keys) for row in shown.to_dict("records")]
    for axes, name, show in ((buyers, "buyers", count), (profit, "profit", rough_pounds)):
        values = result.sales.pivot(index="point", columns="segment", values=name).loc[shown["point"]]
        gains, losses = np.zeros((2, len(shown)))
        for segment in SEGMENTS:
            part = values[segment].to_numpy()
            left = np.where(part < 0, losses, gains)
            axes.barh(
                range(len(part)), part, left=left, color=style.COLOURS[segment], label=f"Segment {segment}"
            )
            gains, losses = gains + np.maximum(part, 0), losses + np.minimum(part, 0)
        for place, (end, total) in enumerate(zip(gains, values["all"], strict=True)):
            axes.text(end, place, f" {about(total, show)}", va="center", size=8.5)
        axes.set_yticks(range(len(labels)), labels if axes is buyers else [""] * len(labels))
        style.sideways(axes)
    style.label_axis(buyers.yaxis, capital(listed([key_words(key) for key in keys])))
    style.count_axis(buyers.xaxis, "Buyers")
    style.money_axis(profit.xaxis, "Profit", style.in_prices(result.summary["price_year"], yearly=False))
    style.legend(figure)
    return figure
