"""A run's results for each council or region."""

import pandas as pd

from abm.output.measures import YEAR_COLUMNS
from abm.output.result import Result
from abm.present.formats import count, financial_year, rough_pounds
from abm.present.table import Figures, Table
from abm.scenario.prices import price_year
from abm.simulation.areas import Areas
from abm.simulation.tables import ERROR_COLUMNS, Totals, measures_by_area, years_and_errors
from abm.studies.run.views import with_errors
from abm.studies.shared.area_views import PLANNING_YEAR, area_table, council_of
from abm.studies.shared.areas import in_areas, stacked
from abm.studies.shared.baselines import BASELINE_COLUMNS, baseline_table

AREA_TABLES = {
    "areas": in_areas(YEAR_COLUMNS),
    "area_standard_errors": in_areas(ERROR_COLUMNS),
    "area_baselines": BASELINE_COLUMNS,
}
_SHOWN = (
    Figures("In care homes", "care_home", count, error=True),
    Figures("Paid care at home", "paid_care_at_home", count, error=True),
    Figures("Supported by the council", "council_supported", count, error=True),
    Figures("Net spending", "council_paid", rough_pounds, error=True),
)


def area_tables(totals: Totals, areas: Areas) -> dict[str, pd.DataFrame]:
    by_area, world = measures_by_area(totals), totals.world
    each = [
        years_and_errors({name: values[:, place] for name, values in by_area.items()}, world.params)
        for place in range(len(areas.each))
    ]
    years, errors = (stacked(areas, tables) for tables in zip(*each, strict=True))
    baselines = baseline_table(areas, world.lives.population.councils, by_area, world.params)
    return {"areas": years, "area_standard_errors": errors, "area_baselines": baselines}


def by_area(result: Result) -> Table:
    """The first year."""
    rows, year = _with_errors(result), result.scenario.start_year
    rows = rows[rows["year"] == year]
    rows = rows.assign(
        **{f"each{end}": rows[f"council_paid{end}"] / rows["people"] for end in ("", "_standard_error")}
    )
    each = Figures("Net spending for each person aged 65+", "each", rough_pounds, error=True)
    title = f"People in care and spending, by {result.summary['by']}, {financial_year(year)}"
    return area_table(result, title, _note(result), rows, (each, *_SHOWN))


def by_year(result: Result) -> Table:
    """Of one council."""
    rows = _with_errors(result).query(
        "year <= @last", local_dict={"last": max(PLANNING_YEAR, result.scenario.start_year)}
    )
    return Table(
        f"People in care and spending in {council_of(result)}",
        f"People are counted each April. {_note(result)}",
        rows.assign(year=rows["year"].map(financial_year)),
        {"year": "Year"},
        (Figures("People aged 65+", "people", count), *_SHOWN),
    )


def _note(result: Result) -> str:
    prices = financial_year(price_year(result.scenario))
    return f"Net spending is councils' on long-term care at 65+, less clients' charges, in {prices} prices."


def _with_errors(result: Result) -> pd.DataFrame:
    return with_errors(result.areas, result.area_standard_errors)
