"""Charts of a `market`."""

import textwrap

import numpy as np
import pandas as pd

from abm.output.result import Result
from abm.present import style
from abm.present.formats import about, count, rough_pounds
from abm.present.style import Chart
from abm.present.words import SEGMENT_NAMES
from abm.studies.market.exhibits import barrier_table
from abm.studies.market.sentences import STAGE_LABELS, figures_of, largest_segment, under
from abm.studies.shared.reform_words import title_of
from calibration.population.records import SEGMENTS

_FROM_DATA = 3  # of the stages


def funnel(result: Result, policy: str = "baseline") -> Chart:
    """People at each stage in each segment, with the range of the last."""
    stock = figures_of(result, policy)["stock"]
    largest = largest_segment(stock)
    data = pd.DataFrame(stock).T.loc[list(SEGMENTS), [*STAGE_LABELS, "buy_low", "buy_high"]]
    figure, panels = style.new_figure(
        f"Segment {largest} has the most buyers{under(result, policy)}: "
        f"{about(stock[largest]['buy'], count)} "
        f"of {about(stock['all']['buy'], count)}",
        rows=2,
        columns=2,
        data=data.rename_axis("segment").reset_index(),
        note="Everyone aged 65+, offered cover once. Full colours rest mainly on data, and pale ones on "
        "assumed preferences and behaviour. The range on the last bar runs from low demand to high.",
        height=5.2,
    )
    for axes, (segment, row) in zip(panels, data.iterrows(), strict=True):
        people, low, high = row[list(STAGE_LABELS)].tolist(), row["buy_low"], row["buy_high"]
        colours = [
            (style.COLOURS[segment], 1.0 if place < _FROM_DATA else 0.45) for place in range(len(people))
        ]
        axes.barh(list(STAGE_LABELS.values()), people, color=colours)
        axes.plot([low, high], [len(people) - 1] * 2, color=style.INK, linewidth=1, marker="|")
        labels = [about(value, count) for value in people]
        labels[-1] += f" ({about(low, count)} to {about(high, count)})"
        for place, (end, label) in enumerate(zip([*people[:-1], max(high, people[-1])], labels, strict=True)):
            axes.text(end, place, f"  {label}", va="center", size=8.5)
        style.sideways(axes)
        axes.set_xlim(0, 1.2 * max(1, data["people"].max()))
        style.panel_title(axes, f"{segment}: {SEGMENT_NAMES[segment]}")
        style.count_axis(axes.xaxis, "People")
    return figure


def barriers(result: Result, policy: str = "baseline") -> Chart:
    """A waterfall from the insurable to the buyers."""
    steps = barrier_table(result, policy).data[["barrier", "removed", "removed_standard_error", "remaining"]]
    removed, remaining = steps["removed"].to_numpy(), steps["remaining"].to_numpy()
    figure, (axes,) = style.new_figure(
        f"The largest barrier{under(result, policy)} is that {about(removed.max(), count)} people "
        f"{steps['barrier'].iloc[removed.argmax()].lower()}",
        data=steps,
        note="Everyone aged 65+, offered cover once, on the central assumptions. Each barrier is added to "
        "those above it, so its size depends on the order.",
        height=4.2,
    )
    labels = ["Insurable", *(textwrap.fill(each, 26) for each in steps["barrier"]), "Buy"]
    widths, lefts = (
        np.array([removed[0] + remaining[0], *removed, remaining[-1]]),
        np.array([0, *remaining, 0]),
    )
    axes.barh(
        labels, widths, left=lefts, color=[style.INK, *[style.COLOURS["barrier"]] * len(removed), style.INK]
    )
    signs = ["", *("−" if each > 0 else "+" * bool(each) for each in removed), ""]
    for place, (sign, width, left) in enumerate(zip(signs, widths, lefts, strict=True)):
        axes.text(left + max(width, 0), place, f" {sign}{about(abs(width), count)}", va="center", size=8.5)
    style.sideways(axes)
    axes.set_xlim(0, 1.2 * max(widths[0], 1))
    style.count_axis(axes.xaxis, "People")
    return figure


def demand_curve(result: Result) -> Chart:
    """Buyers and a sole seller's profit against the loading."""
    policies = result.summary["policies"]
    curves = result.demand_curve.query("market == 'stock' and segment == 'all'").drop(
        columns=["market", "segment"]
    )
    curves = curves[curves["loading"] <= max(4, *(each["best_loading"] or 0 for each in policies))]
    best = policies[0]["best_loading"]
    figure, (buyers, profit) = style.new_figure(
        "No loading makes a profit"
        if best is None
        else f"A sole seller would make most profit at a loading of {best:.0%}",
        columns=2,
        data=curves,
        note="The loading is what the insurer adds to the expected cost of claims. Everyone aged 65+ is "
        "offered cover once, on the central assumptions.",
    )
    own = result.scenario.insurer.loading
    for place, (name, rows) in enumerate(curves.groupby("policy", sort=False), -1):
        colour, label = (
            style.MUTED if place < 0 else style.colour(place),
            style.legend_label(title_of(result, name)),
        )
        for axes, measure, show in ((buyers, "buyers", count), (profit, "profit", rough_pounds)):
            axes.plot(rows["loading"], rows[measure], marker="o", markersize=3, color=colour, label=label)
            row = (rows["loading"] - own).abs().idxmin() if measure == "buyers" else rows["profit"].idxmax()
            point = rows["loading"][row], rows[measure][row]
            axes.annotate(
                about(point[1], show), point, (5, 4), textcoords="offset points", size=9, color=colour
            )
    for axes in (buyers, profit):
        axes.axvline(
            own, color=style.INK, linestyle=":", linewidth=1, label=f"The scenario's loading, {own:.0%}"
        )
        axes.locator_params(axis="x", nbins=5)
        axes.margins(y=0.1)
        style.percent_axis(axes.xaxis, "Loading")
    buyers.set_ylim(bottom=0)
    style.count_axis(buyers.yaxis, "Buyers")
    style.money_axis(profit.yaxis, "Profit", style.in_prices(result.summary["price_year"], yearly=False))
    style.legend(figure)
    return figure
