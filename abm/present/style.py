"""The house style. Charts are plain `Figure` objects, so nothing here touches Matplotlib's global state.

figure, (axes,) = new_figure("What councils pay doubles by 2050", note="Bands are 95% intervals.", data=table)
axes.plot(years, paid, label="Baseline")
money_axis(axes.yaxis, "Council spending", "a year, 2026-27 prices")
year_axis(axes.xaxis)
legend(figure)
save(figure, folder / "council.png")
"""

import math
import textwrap
from collections.abc import Iterable, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator
from numpy.typing import ArrayLike

from abm.present.formats import SCALES, Show, about, financial_year
from abm.present.keys import capital
from calibration.infrastructure.arrays import Floats

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness. They are for
# things that have no colour of their own, such as the reforms in a comparison.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#F0E442")
SEQUENTIAL = "cividis"  # the colour map for ordered values
INK, MUTED, FAINT = "#222222", "#666666", "#E3E3E3"
# Each of these has the same colour in every chart, and shares it with nothing else in its report.
COLOURS = {
    "councils": "#0072B2", "people": "#E69F00", "nhs": "#009E73",
    "partner": "#7B7B7B", "family": "#A9A9A9", "unmet": "#D5D5D5",
    "premiums": "#332288", "from_homes": "#88CCEE", "claims": "#AA4499", "expenses": "#DDCC77",
    "annuities": "#882255", "death_benefits": "#661100",
    "active_life_reserve": "#CC6677", "claims_reserve": "#994F00",
    "equity_assets": "#44AA99", "invested_assets": "#117733",
    "range": "#5B6B82", "barrier": "#CC6677",
    "A": "#88CCEE", "B": "#332288", "C": "#117733", "D": "#DDCC77",
}  # fmt: skip

_NARROW, _WIDE, _ROW_HEIGHT, _MARGINS = 6.4, 9.0, 2.7, 0.8  # inches; a narrow chart fits a phone
_TITLE_LINE, _NOTE_LINE, _LEGEND_LINE, _PADDING = 0.23, 0.15, 0.2, 0.1
_TITLE_CHARACTERS, _NOTE_CHARACTERS, _LEGEND_CHARACTERS = 8.5, 14.5, 15  # to the inch
_DOTS = 150  # to the inch
_LABEL_GAP = 0.06  # of the height of a panel, between labels


class Chart(Figure):
    """A figure that a notebook shows without pyplot. `margins` are the inches that its `title` and its `note`
    take up, and `data` the figures that it draws."""

    title: str
    note: str
    margins: tuple[float, float]
    data: pd.DataFrame

    @property
    def is_wide(self) -> bool:
        return self.get_figwidth() > _NARROW

    def _repr_png_(self) -> bytes:
        return image(self)


def new_figure(
    title: str,
    rows: int = 1,
    columns: int = 1,
    *,
    data: pd.DataFrame,
    note: str = "",
    height: float | None = None,
    wide: bool = False,
) -> tuple[Chart, list[Axes]]:
    """A figure and its axes, row by row. `title` states the finding, and `note` goes underneath with the
    source. `height` is in inches, without those two."""
    width, note = (
        (_WIDE + max(columns - 2, 0) if wide or columns > 1 else _NARROW),
        f"{note} Source: the ltcsim model.".strip(),
    )
    heading = textwrap.wrap(title, int(width * _TITLE_CHARACTERS))
    footing = textwrap.wrap(note, int(width * _NOTE_CHARACTERS))
    above, below = _PADDING + _TITLE_LINE * len(heading), _PADDING + _NOTE_LINE * len(footing)
    inner = height or _MARGINS + _ROW_HEIGHT * rows
    whole = above + inner + below
    figure = Chart(figsize=(width, whole), layout=_within(above, below, whole))
    figure.title, figure.note, figure.margins, figure.data = title, note, (above, below), data
    look: dict[str, Any] = {"x": 0.01, "ha": "left", "parse_math": False}
    figure.suptitle("\n".join(heading), y=1 - _PADDING / 2 / whole, size=13, weight="bold", color=INK, **look)
    figure.supxlabel("\n".join(footing), y=_PADDING / 2 / whole, size=8.5, color=MUTED, **look)
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.set_prop_cycle(color=PALETTE)
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(MUTED)
        axes.tick_params(color=MUTED, labelcolor=INK, labelsize=9)
        axes.grid(axis="y", color=FAINT)
        axes.set_axisbelow(True)
    return figure, panels


def _within(above: float, below: float, whole: float) -> ConstrainedLayoutEngine:
    """A layout that leaves so many inches clear."""
    return ConstrainedLayoutEngine(rect=(0, below / whole, 1, 1 - (above + below) / whole))


def panel_title(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", size=10.5, color=INK, parse_math=False)


def money_axis(axis: Axis, label: str, basis: str, symbol: str = "£") -> None:
    """Ticks such as £1.2bn. `basis` is the period and the prices, as in "a year, 2026-27 prices"."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_text(value, symbol)))
    label_axis(axis, f"{label}\n({symbol}{' ' if basis.startswith('a ') else ', '}{basis})")


def count_axis(axis: Axis, label: str) -> None:
    """Ticks such as 1.2m and 250,000. `label` names what is counted."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_text(value)))
    label_axis(axis, label)


def percent_axis(axis: Axis, label: str) -> None:
    """Fractions as ticks such as 12.5%."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{tick_text(100 * value)}%"))
    label_axis(axis, label)


def whole_axis(axis: Axis, label: str) -> None:
    """Whole numbers, such as ages."""
    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axis.set_major_formatter("{x:.0f}")
    label_axis(axis, label)


class _Years(Locator):
    """As many years as there is room for, from the first that is drawn, and none after the last."""

    def __call__(self) -> Sequence[float]:
        assert isinstance(self.axis, Axis)
        first, last = self.axis.get_data_interval()
        years, room = range(math.ceil(first), math.floor(last) + 1), max(self.axis.get_tick_space() / 1.9, 1)
        return years[:: next(step for step in (1, 2, 3, 5, 10, 20, 50, 200) if len(years) / step <= room)]


def year_axis(axis: Axis) -> None:
    """Ticks such as 2026-27."""
    axis.set_major_locator(_Years())
    axis.set_major_formatter(FuncFormatter(lambda value, _: financial_year(round(value))))
    label_axis(axis, "Financial year")


def label_axis(axis: Axis, label: str) -> None:
    axis.set_label_text(label, size=9.5, color=INK, parse_math=False)


def tick_text(value: float, symbol: str = "") -> str:
    """£1.2bn, -£86,000, 0.25: with no trailing zeros, yet enough digits that neighbouring ticks differ."""
    size, suffix = next((scale for scale in SCALES if abs(value) >= scale[0]), (1.0, ""))
    digits = f"{abs(value) / size:,.6f}".rstrip("0").rstrip(".")
    return f"{'-' if value < 0 and digits != '0' else ''}{symbol}{digits}{suffix}"


def band(
    axes: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = PALETTE[0], label: str = ""
) -> None:
    """Shade a range, to go behind a line of the same colour."""
    axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0, label=label)


def label_ends(axes: Axes, x: float, labels: Iterable[tuple[float, str, str]]) -> None:
    """Write each `(height, text, colour)` to the right of `x`, moved apart where they would overlap."""
    low, high = axes.get_ylim()
    if not (drawn := sorted(label for label in labels if math.isfinite(label[0]))):
        return
    heights, texts, colours = zip(*drawn, strict=True)
    lines = np.array([text.count("\n") + 1 for text in texts]) * _LABEL_GAP * (high - low)
    stacked = lines.cumsum() - lines / 2
    places = np.maximum.accumulate(np.array(heights) - stacked)
    places = np.minimum(places, high - lines.sum()) + stacked
    for place, text, ink in zip(places, texts, colours, strict=True):
        axes.annotate(
            text, (x, place), (5, 0), textcoords="offset points", va="center", size=9, color=ink,
            parse_math=False, annotation_clip=False,
        )  # fmt: skip


def label_bars(axes: Axes, bars: BarContainer, show: Show) -> None:
    """Write each bar's value beyond its end, and beyond its interval if it has one."""
    axes.bar_label(
        bars, [about(value, show) for value in np.asarray(bars.datavalues)], padding=3, size=8.5, color=INK
    )


def sideways(axes: Axes) -> None:
    """For bars that run across: the first at the top, and room for their values."""
    axes.invert_yaxis()
    axes.grid(False)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.margins(x=0.18)
    axes.locator_params(axis="x", nbins=4)


def legend_label(title: str) -> str:
    """Matplotlib leaves out a label that starts with an underscore."""
    return capital(title).replace("_", " ")[:120]


def legend(figure: Chart) -> None:
    """One legend for all the panels, above them. A label that several use appears once."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if not entries:
        return
    width, whole = figure.get_size_inches()
    columns = max(int(width * _LEGEND_CHARACTERS / (max(map(len, entries)) + 6)), 1)
    height, (above, below) = _PADDING + _LEGEND_LINE * math.ceil(len(entries) / columns), figure.margins
    height = min(height, (whole - above - below) / 2)
    figure.set_layout_engine(_within(above + height, below, whole))
    corner = (0.0, 1 - above / whole)
    key = figure.legend(
        entries.values(),
        entries,
        loc="upper left",
        bbox_to_anchor=corner,
        ncols=columns,
        frameon=False,
        fontsize=9,
    )
    for text in key.get_texts():
        text.set_parse_math(False)


def save(figure: Figure, target: Path | BinaryIO, kind: str = "png", dots: int = _DOTS) -> None:
    """Write a chart as "png", "svg" or "pdf". Text between dollar signs stays text."""
    for text in figure.findobj(Text):
        text.set_parse_math(False)
    figure.savefig(target, format=kind, dpi=dots, facecolor="white")


def image(figure: Figure, kind: str = "png", dots: int = _DOTS) -> bytes:
    content = BytesIO()
    save(figure, content, kind, dots)
    return content.getvalue()


def colour(place: int) -> str:
    return PALETTE[place % len(PALETTE)]


def in_prices(year: int, yearly: bool = True) -> str:
    """The `basis` of real money."""
    return f"{'a year, ' * yearly}{financial_year(year)} prices"


def layer(axes: Axes, years: ArrayLike, below: Floats, values: ArrayLike, colour: str, label: str) -> Floats:
    """Stack each year's value on `below`, and return the new tops."""
    tops, middles = below + np.asarray(values), np.asarray(years)
    edges = np.append(middles - 0.5, middles[-1] + 0.5)
    axes.stairs(tops, edges, baseline=below, fill=True, color=colour, label=label, linewidth=0)
    return np.asarray(tops)
