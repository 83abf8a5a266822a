"""What a reform costs each council or region."""

from typing import Any

import pandas as pd

from abm.output.columns import REAL
from abm.scenario.prices import to_price_year
from abm.scenario.schema import Scenario
from abm.simulation.areas import Areas
from abm.studies.shared.areas import AREA_COLUMNS, in_areas, stacked
from abm.studies.shared.baselines import published
from abm.studies.shared.difference import (
    Outcome,
    difference_table,
    headline_mean,
    headline_years,
    in_real_terms,
)
from abm.studies.shared.sampling import estimate_columns
from calibration.infrastructure.arrays import Bools, Floats
from calibration.population.parameters import Councils
from calibration.sampling_error import ratio

_COUNCIL_TAX_YEAR = 2026
AREA_COST_COLUMNS = in_areas(
    estimate_columns(
        (
            "baseline_spending",
            REAL,
            "`council_paid` without the reform: a year's mean over the headline years.",
        ),
        ("council_cost", REAL, "What the reform adds to that."),
        ("cost_per_person", REAL, "That cost for each person aged 65+."),
        ("share_of_spending", "share", "That cost over `baseline_spending`."),
        ("share_of_council_tax", "share", "That cost over the councils' own council tax in 2026-27."),
    )
)


def area_tables(
    areas: Areas, councils: Councils, runs: tuple[Outcome, Outcome], scenario: Scenario, from_year: int
) -> dict[str, pd.DataFrame]:
    """`runs` are the baseline and the reform."""
    each = [(runs[0].in_area(place), runs[1].in_area(place)) for place in range(len(areas.each))]
    headline = headline_years(runs[0], scenario, from_year)
    taxes = published(areas, councils, "council_tax") * to_price_year(scenario, _COUNCIL_TAX_YEAR)
    rows = [
        area._asdict() | _costs(*pair, headline, tax)
        for area, pair, tax in zip(areas.each, each, taxes, strict=True)
    ]
    return {
        "areas": stacked(areas, (difference_table(*pair) for pair in each)),
        "area_costs": pd.DataFrame(rows),
    }


def _costs(baseline: Outcome, reform: Outcome, headline: Bools, council_tax: float) -> dict[str, float]:
    before, after = (
        in_real_terms("council_paid", run.measures["council_paid"], run) for run in (baseline, reform)
    )
    row = headline_mean("baseline_spending", before, headline)
    row |= headline_mean("council_cost", after - before, headline)

    def over(name: str, base: Floats) -> dict[str, float]:
        estimate = ratio((after - before)[headline].sum(axis=0), base[headline].sum(axis=0))
        return dict(zip((name, f"{name}_standard_error"), estimate, strict=True))

    row |= over("cost_per_person", baseline.measures["people"]) | over("share_of_spending", before)
    return row | {
        f"share_of_council_tax{end}": row[f"council_cost{end}"] / council_tax
        for end in ("", "_standard_error")
    }


def for_one_council(costs: pd.DataFrame) -> dict[str, Any]:
    """Its scale, in place of the national one."""
    row: dict[str, Any] = costs.drop(columns=list(AREA_COLUMNS)).iloc[0].to_dict()
    return row | dict.fromkeys(("share_of_gdp", "cost_per_household", "pence_on_basic_rate"))
