"""How results by council or region are shown."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from abm.output.result import Result
from abm.present.formats import INTERVAL, about, count, percent, rough_pounds
from abm.present.table import Figures, Table
from abm.studies.shared.areas import AREA_COLUMNS
from calibration.population.geography import TINY_COUNCILS, everyday_name
from calibration.population.records import REGIONS

if TYPE_CHECKING:
    from abm.present.style import Chart

PLANNING_YEAR = 2040  # the last in a council's table of years


def council_of(result: Result) -> str | None:
    """The name of the one council that was simulated."""
    council = result.summary.get("council")
    return everyday_name(council) if council else None


def has_many_areas(result: Result) -> bool:
    return bool(result.summary.get("by")) and not council_of(result)


def area_table(
    result: Result, title: str, note: str, data: pd.DataFrame, figures: Sequence[Figures]
) -> Table:
    """In falling order of the first of the `figures`."""
    labels = (
        {"name": "Council", "region": "Region"} if result.summary["by"] == "council" else {"name": "Region"}
    )
    return Table(
        title, note, data.sort_values(figures[0].name, ascending=False), labels, figures, sortable=True
    )


def published_table(result: Result) -> Table:
    figures = (
        Figures("Clients in 2022, published", "published_clients", count),
        Figures("The model's", "clients", count, error=True),
        Figures("Net spending in 2021-22, published", "published_net_spending", rough_pounds),
        Figures("The model's", "net_spending", rough_pounds, error=True),
    )
    note = (
        "Clients and net spending are for long-term care at 65+, from NHS Digital. The model's are put in "
        "that year's population, fees and prices. No council is fitted to its own, so a gap shows local "
        "practice that the model cannot see."
    )
    title = f"The model against councils' returns, by {result.summary['by']}"
    return area_table(result, title, note, result.area_baselines, figures)._replace(terminal_rows=0)


def map_of(table: Table, column: int, subject: str) -> "Chart":
    """Its title is the `subject`, and then how that ranges over the areas."""
    from abm.present.tile_map import tile_map  # charts are slow to import

    figures = table.figures[column]
    show, errors = figures.shower({}), f"{figures.name}_standard_error"
    data = table.data[[*AREA_COLUMNS, figures.name, errors]]
    # The tiniest councils would always be at the ends, by chance.
    ranked = data[~data["name"].isin(TINY_COUNCILS)].dropna().sort_values(figures.name)
    ends = [f"{about(row[figures.name], show)} in {_place(row['name'])}" for row in ranked.to_dict("records")]
    title = f"{subject} from {ends[0]} to {ends[-1]}" if ends else figures.heading
    margin = about(INTERVAL * data[errors].median(), show).replace("%", " percentage points")
    note = f"{table.note} Half of the areas have a 95% interval within ± {margin}."
    return tile_map(title, note, data, figures.name, show, unit=figures.heading)


def _place(name: str) -> str:
    """As it follows "in"."""
    return "the " * (name in REGIONS and name.split()[0] not in ("London", "Yorkshire")) + everyday_name(name)


def against_published(result: Result) -> str:
    """One council's baseline, in a sentence."""
    row, name = result.area_baselines.iloc[0], council_of(result)
    gaps = []
    for figure, said, show in (
        ("clients", "{} long-term clients aged 65+", count),
        ("net_spending", "net spending of {} on their care", rough_pounds),
    ):
        if (published := row[f"published_{figure}"]) > 0:
            gap = row[figure] / published - 1
            ours = f"{show(row[figure])} ({percent(abs(gap), 0)} {'more' if gap > 0 else 'less'})"
            gaps.append(f"{said.format(show(published))}, where the model gives {ours}")
    if not gaps:
        return f"{name} made no return for 2021-22, so the model's baseline cannot be checked against it."
    return (
        f"For 2021-22, {name} reported {', and '.join(gaps)}. The model is not fitted to these, and cannot "
        "see local practice, so apply its percentages to your own budget."
    )
