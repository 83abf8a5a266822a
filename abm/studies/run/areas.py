"""A run's results for each council or region."""

import pandas as pd

from abm.output.measures import YEAR_COLUMNS
from abm.simulation.areas import Areas
from abm.simulation.tables import ERROR_COLUMNS, Totals, measures_by_area, years_and_errors
from abm.studies.shared.areas import in_areas, stacked
from abm.studies.shared.baselines import BASELINE_COLUMNS, baseline_table

AREA_TABLES = {
    "areas": in_areas(YEAR_COLUMNS),
    "area_standard_errors": in_areas(ERROR_COLUMNS),
    "area_baselines": BASELINE_COLUMNS,
}


def area_tables(totals: Totals, areas: Areas) -> dict[str, pd.DataFrame]:
    by_area, world = measures_by_area(totals), totals.world
    each = [
        years_and_errors({name: values[:, place] for name, values in by_area.items()}, world.params)
        for place in range(len(areas.each))
    ]
    years, errors = (stacked(areas, tables) for tables in zip(*each, strict=True))
    baselines = baseline_table(areas, world.lives.population.councils, by_area, world.params)
    return {"areas": years, "area_standard_errors": errors, "area_baselines": baselines}
