"""The chart of the starting population by income and assets."""

import numpy as np
from scipy.ndimage import gaussian_filter

from abm.output.result import Result
from abm.present import style
from abm.present.formats import percent
from abm.present.style import Chart
from abm.present.words import SEGMENT_NAMES
from abm.scenario.prices import price_year, to_price_year
from abm.studies.shared.wealth_map import ASSET_BAND, INCOME_BAND

_MOST_INCOME, _MOST_ASSETS = 50_000, 700_000
_ENCLOSED = (0.9, 0.7, 0.5, 0.25)


def wealth_map(result: Result) -> Chart:
    """Income against assets at the start, as contours for each segment. Takes a `run` or a `market`."""
    cells, year, scale = result.wealth_map, price_year(result.scenario), to_price_year(result.scenario)
    figure, (axes,) = style.new_figure(
        f"{percent(cells['share'][cells['segment'].isin(['C', 'D'])].sum(), 0)} of people aged 65+ own a "
        f"home, and {percent(cells['share'][cells['segment'] == 'D'].sum(), 0)} own one but have a lower "
        "income",
        data=cells,
        note="Contours hold the densest 25%, 50%, 70% and 90% of each segment's people on the chart. "
        "Amounts are each person's, with a couple's halved. "
        "The dashed line divides lower incomes from higher.",
        height=4.5,
    )
    incomes, assets = (
        np.arange(0, _MOST_INCOME + 1, INCOME_BAND) * scale,
        np.arange(0, _MOST_ASSETS + 1, ASSET_BAND) * scale,
    )
    for segment, meaning in SEGMENT_NAMES.items():
        rows = cells[cells["segment"] == segment]
        density = gaussian_filter(
            np.histogram2d(rows["assets"], rows["income"], [assets, incomes], weights=rows["share"])[0], 1.2
        )
        axes.fill_between(
            [],
            [],
            color=style.COLOURS[segment],
            alpha=0.6,
            label=f"{segment}: {meaning} ({percent(rows['share'].sum(), 0)})",
        )
        if density.any():
            ordered = np.sort(density.ravel())[::-1]
            levels = np.unique(np.interp(_ENCLOSED, ordered.cumsum() / ordered.sum(), ordered))
            grid = (incomes[:-1] + incomes[1] / 2, assets[:-1] + assets[1] / 2, density)
            for level in levels[levels < ordered[0]]:
                axes.contourf(*grid, [level, np.inf], colors=[style.COLOURS[segment]], alpha=0.17)
            axes.contour(*grid, levels, colors=[style.COLOURS[segment]], linewidths=0.7)
    axes.axvline(result.summary["income_line"], color=style.MUTED, linestyle="--", linewidth=1)
    axes.set(xlim=(0, incomes[-1]), ylim=(0, assets[-1]))
    style.money_axis(axes.xaxis, "Pensions before tax", style.in_prices(year))
    style.money_axis(axes.yaxis, "Savings and home", style.in_prices(year, yearly=False))
    style.legend(figure)
    return figure
