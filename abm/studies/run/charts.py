"""Charts of a `run`."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.ndimage import gaussian_filter

from abm.output.result import Result
from abm.present import style
from abm.present.formats import Show, about, count, financial_year, percent, rough_pounds
from abm.present.style import Chart
from abm.present.words import SEGMENT_NAMES
from abm.scenario.prices import price_year, to_price_year
from abm.studies.run.views import real_years
from calibration.infrastructure.arrays import Floats

_MOST_INCOME, _MOST_ASSETS, _INCOME_BAND, _ASSET_BAND = 50_000, 700_000, 1_000, 10_000
_ENCLOSED = (0.9, 0.7, 0.5, 0.25)
_SETTINGS = {
    "In care homes": {
        "supported_in_care_home": ("Council-supported", "councils"),
        "nhs_funded": ("NHS-funded", "nhs"),
        "self_funding_in_care_home": ("Self-funding", "people"),
    },
    "At home": {
        "supported_at_home": ("Council-supported", "councils"),
        "self_funding_at_home": ("Self-funding", "people"),
        "family_care": ("Cared for by a partner", "partner"),
        "other_family_care": ("By other family", "family"),
        "unmet_need": ("No care", "unmet"),
    },
}


def wealth_map(result: Result) -> Chart:
    """Income against assets at the start, as contours for each segment. Takes a `run` or a `market`."""
    cells, year, scale = result.wealth_map, price_year(result.scenario), to_price_year(result.scenario)
    figure, (axes,) = style.new_figure(
        f"{percent(cells['share'][cells['segment'].isin(['C', 'D'])].sum(), 0)} of people aged 65+ own "
        "a home, and "
        f"{percent(cells['share'][cells['segment'] == 'D'].sum(), 0)} own one but have a lower income",
        data=cells,
        note="Contours hold the densest 25%, 50%, 70% and 90% of each segment's people on the chart. "
        "Amounts are each person's, with a couple's halved. "
        "The dashed line divides lower incomes from higher.",
        height=4.5,
    )
    incomes, assets = (
        np.arange(0, _MOST_INCOME + 1, _INCOME_BAND) * scale,
        np.arange(0, _MOST_ASSETS + 1, _ASSET_BAND) * scale,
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


def who_pays(result: Result) -> Chart:
    """The cost of paid care in each year, by payer."""
    years = real_years(result)
    payers = {
        "council_paid": ("Councils", "councils"),
        "nhs_paid": ("NHS", "nhs"),
        "person_paid": ("People themselves", "people"),
    }
    first, last = years.iloc[0], years.iloc[-1]
    own = percent(first["person_paid"] / first["care_cost"] if first["care_cost"] else 0.0, 0)
    figure, (axes,) = style.new_figure(
        f"People pay {own} of the cost of their "
        f"care{_growth(years, 'care_cost', ', and the whole cost', rough_pounds)}",
        data=years[["year", *payers]],
        note="People's own payments include what they pay from benefits and insurance.",
    )
    _stack(axes, years, payers)
    tops = last[list(payers)].cumsum() - last[list(payers)] / 2
    style.label_ends(
        axes,
        last["year"] + 0.5,
        [(tops[name], f"{label}\n{about(last[name])}", style.INK) for name, (label, _) in payers.items()],
    )
    style.money_axis(axes.yaxis, "Cost of paid care", style.in_prices(price_year(result.scenario)))
    return figure


def people_in_care(result: Result) -> Chart:
    """People with care needs in each year, by setting and funding."""
    years = result.years
    settings = {
        title: {name: part for name, part in parts.items() if name in years}
        for title, parts in _SETTINGS.items()
    }
    growth = _growth(years, "care_home", "The number of people in care homes", count)
    figure, panels = style.new_figure(
        growth or f"{about(years['care_home'].iloc[0], count)} people live in care homes",
        columns=2,
        data=years[["year", *(name for parts in settings.values() for name in parts)]],
        note="How many people at home have no paid care rests on assumptions.",
    )
    top = 1.05 * max(years["care_home"].max(), years["care_at_home"].max(), 1)
    for axes, (title, parts) in zip(panels, settings.items(), strict=True):
        _stack(axes, years, parts)
        axes.set_ylim(0, top)
        last = years.iloc[-1][list(parts)]
        labels = zip(last.cumsum() - last / 2, last, strict=True)
        style.label_ends(
            axes, years["year"].max() + 0.5, [(at, about(size, count), style.INK) for at, size in labels]
        )
        style.panel_title(axes, title)
    style.count_axis(panels[0].yaxis, "People aged 65+, each April")
    panels[1].tick_params(labelleft=False)
    style.legend(figure)
    return figure


def _growth(years: pd.DataFrame, name: str, subject: str, show: Show) -> str:
    """Nothing if there is only one year."""
    first, last = years[name].iloc[[0, -1]]
    change = f"{'rises' if last >= first else 'falls'} from {about(first, show)} to {about(last, show)}"
    return f"{subject} {change} by {financial_year(int(years['year'].max()))}" * (len(years) > 1)


def _stack(axes: Axes, years: pd.DataFrame, parts: dict[str, tuple[str, str]]) -> None:
    """`parts` are a label and the name of a colour for each column."""
    below: Floats = np.zeros(len(years))
    for name, (label, colour) in parts.items():
        below = style.layer(axes, years["year"], below, years[name], style.COLOURS[colour], label)
    axes.set_xlim(years["year"].min() - 0.5, years["year"].max() + 0.5)
    style.year_axis(axes.xaxis)
