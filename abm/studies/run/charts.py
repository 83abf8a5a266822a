"""Charts of a `run`."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from abm.output.result import Result
from abm.present import style
from abm.present.formats import Show, about, count, financial_year, percent, rough_pounds
from abm.present.style import Chart
from abm.scenario.prices import price_year
from abm.studies.run.exhibits import real_years
from calibration.infrastructure.arrays import Floats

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
