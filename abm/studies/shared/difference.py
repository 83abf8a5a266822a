"""A reform against its baseline, year by year."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from abm.output.columns import NOMINAL, REAL, Column
from abm.output.measures import PRICE_INDEX, PUBLIC_COSTS, YEAR, YEAR_COLUMNS
from abm.scenario.schema import Scenario
from abm.simulation.areas import Areas
from abm.simulation.running import Progress, simulate_each
from abm.simulation.tables import measures_by_area, measures_by_group
from abm.studies.shared.sampling import estimate_columns
from abm.world.lives import Lives
from abm.world.world import World
from calibration.infrastructure.arrays import Bools, Floats, Records
from calibration.population.records import GROUPS
from calibration.sampling_error import standard_error

_UNIT = "the measure's, as in years.parquet"
REFORM = Column("", "The reform's name.")
DIFFERENCE_COLUMNS = {
    "year": YEAR,
    "measure": Column("", "A column of years.parquet."),
    "baseline": Column(_UNIT, "Without the reform. Money is nominal."),
    "value": Column(_UNIT, "With it, for the same lives."),
    "difference": Column(_UNIT, "`value` less `baseline`."),
    "standard_error": Column(_UNIT, "Of the difference, from sampling."),
    "price_index": PRICE_INDEX,
    "real_difference": Column(_UNIT, "The difference with money in real terms."),
    "real_standard_error": Column(_UNIT, "Its standard error."),
}
COST_PARTS = ("public_cost", *PUBLIC_COSTS)
COST_COLUMNS = {
    "part": Column("", "`public_cost`, or a part of it. More inheritance tax is a negative cost."),
    "years": Column("years", "The headline years, from the reform's start."),
    **estimate_columns(
        ("yearly_cost", REAL, "The mean extra cost a year over the headline years."),
        ("total_cost", REAL, "Their total."),
        ("present_value", REAL, "The extra cost of every simulated year, discounted to the first."),
    ),
}


class Outcome(NamedTuple):
    """A run's measures `[year, group]` and its parameters, with any measures `[year, area, group]`."""

    measures: dict[str, Floats]
    params: Records
    by_area: Mapping[str, Floats] = MappingProxyType({})

    def in_area(self, place: int) -> "Outcome":
        return Outcome({name: values[:, place] for name, values in self.by_area.items()}, self.params)


def outcome(
    scenario: Scenario,
    lives: Lives,
    threads: int | None,
    progress: Progress | None = None,
    areas: Areas | None = None,
) -> Outcome:
    return outcomes([scenario], lives, threads, progress, areas)[0]


def outcomes(
    policies: Iterable[Scenario],
    lives: Lives,
    threads: int | None,
    progress: Progress | None,
    areas: Areas | None,
) -> list[Outcome]:
    runs = simulate_each([World(policy, lives) for policy in policies], threads, progress, areas)
    return [Outcome(measures_by_group(each), each.world.params, measures_by_area(each)) for each in runs]


def difference_table(baseline: Outcome, reform: Outcome) -> pd.DataFrame:
    years, prices = baseline.params["year"], baseline.params["price_index"]
    names = ["price_index", *baseline.measures]
    (before, real_before), (after, real_after) = (_by_measure(run) for run in (baseline, reform))
    gap, real_gap = after - before, real_after - real_before
    figures = [  # each `[year, measure]`
        years[:, None],
        np.array(names),
        *(each.sum(axis=-1) for each in (before, after, gap)),
        standard_error(gap),
        prices[:, None],
        real_gap.sum(axis=-1),
        standard_error(real_gap),
    ]
    table = pd.DataFrame(
        dict(zip(DIFFERENCE_COLUMNS, map(np.ravel, np.broadcast_arrays(*figures)), strict=True))
    )
    table.loc[table["measure"] == "price_index", ["standard_error", "real_standard_error"]] = 0.0
    return table


def _by_measure(run: Outcome) -> tuple[Floats, Floats]:
    """In cash and in real terms, `[year, measure, group]`. The first is the price index, all in one group."""
    measures = {"price_index": np.outer(run.params["price_index"], np.eye(GROUPS)[0]), **run.measures}
    real = [in_real_terms(name, values, run) for name, values in measures.items()]
    return np.stack(list(measures.values()), axis=1), np.stack(real, axis=1)


def costs(baseline: Outcome, reform: Outcome, scenario: Scenario, from_year: int) -> list[dict[str, Any]]:
    """Each part of the extra public cost, in real terms: its headline average, and its present value."""
    headline = headline_years(baseline, scenario, from_year)
    weights = {
        "yearly_cost": headline / headline.sum(),
        "total_cost": headline * 1.0,
        "present_value": (1 + scenario.compare.discount_rate) ** -(np.arange(len(headline)) + 0.5),
    }
    rows = []
    for part in COST_PARTS:
        gap = in_real_terms(part, reform.measures[part], reform) - in_real_terms(
            part, baseline.measures[part], baseline
        )
        row: dict[str, Any] = {"part": part, "years": int(headline.sum())}
        for name, weight in weights.items():
            by_group = PUBLIC_COSTS.get(part, 1) * (weight @ gap) + 0.0
            row |= {name: by_group.sum(), f"{name}_standard_error": float(standard_error(by_group))}
        rows.append(row)
    return rows


def headline_mean(name: str, by_year_and_group: Floats, headline: Bools) -> dict[str, float]:
    by_group = by_year_and_group[headline].mean(axis=0)
    return {name: float(by_group.sum()), f"{name}_standard_error": float(standard_error(by_group))}


def headline_years(run: Outcome, scenario: Scenario, from_year: int) -> Bools:
    since = run.params["year"] - from_year
    return np.asarray((since >= 0) & (since < scenario.compare.headline_years))


def in_real_terms(name: str, values: Floats, run: Outcome) -> Floats:
    return values / run.params["price_index"][:, None] if YEAR_COLUMNS[name].unit == NOMINAL else values
