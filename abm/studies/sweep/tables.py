"""A sweep's points as a result."""

from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import REAL, Column
from abm.output.result import Result
from abm.scenario.prices import price_year
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import SIMULATION_CONDITIONS, Condition, simulation_reads
from abm.studies.shared.caveats import caveats, outside_the_model, reform_caveats, uncosted_stages
from abm.studies.shared.context import StudyContext
from abm.studies.shared.difference import COST_COLUMNS, DIFFERENCE_COLUMNS
from abm.studies.sweep import plans
from abm.studies.sweep.payers import payer_warnings
from abm.studies.sweep.points import Point, Runner, Task
from abm.studies.sweep.sales import SEGMENT_SALES_COLUMNS, sales_table
from abm.studies.sweep.unused_keys import idle_axis_warnings
from abm.world.world import World
from calibration.infrastructure.errors import InputError

_SALES = Condition(
    ("portfolio.experience",),
    lambda scenario: scenario.choice.rule == "utility",
    "only sales by the utility rule are valued",
)
_READS = simulation_reads("compare.discount_rate", "compare.headline_years", *_SALES.keys)._replace(
    conditions=(*SIMULATION_CONDITIONS, _SALES)
)
_POINT = {"point": Column("", "Numbers the points from 1.")}
_HEADLINES = {
    **{
        name: COST_COLUMNS[name] for name in COST_COLUMNS if name.startswith(("yearly_cost", "present_value"))
    },
    "council_cost": Column(REAL, "The councils' part of `yearly_cost`."),
}


def sweep_result(
    context: StudyContext, findings: plans.Findings, runner: Runner, arguments: dict[str, Any]
) -> Result:
    scenario, tables = runner.scenario, runner(findings.points)
    if all(isinstance(table, str) for table in tables):
        raise InputError(f"Every point failed. The first: {tables[0]}")
    keys = list(dict.fromkeys(name for point in findings.points for name in point))
    points = pd.DataFrame(
        {
            "point": np.arange(len(tables)) + 1,
            **{name: _values(name, findings.points, scenario) for name in keys},
        }
    )
    ran = {number: table for number, table in enumerate(tables, 1) if not isinstance(table, str)}
    rows = pd.concat(ran, names=["point", None]).reset_index("point")
    tidy = points.merge(rows[["point", *DIFFERENCE_COLUMNS]], on="point")
    sales = {"sales": points.merge(sold, on="point")} if len(sold := sales_table(rows)) else {}
    points = points.merge(rows[["point", *_HEADLINES]].drop_duplicates("point"), on="point", how="left")
    points["error"] = [table if isinstance(table, str) else "" for table in tables]

    varied = _POINT | {name: Column("the key's", f"The value of `{name}`.") for name in keys}
    columns = {
        "sweep": varied | DIFFERENCE_COLUMNS,
        "points": varied | _HEADLINES | {"error": Column("", "Why the point failed; empty if it ran.")},
        "sales": varied | SEGMENT_SALES_COLUMNS,
        "sensitivity": plans.SENSITIVITY_COLUMNS,
    }
    failures = [
        f"Point {number} ({', '.join(f'{name}={value}' for name, value in point.items())}) failed: {table}"
        for number, (point, table) in enumerate(zip(findings.points, tables, strict=True), 1)
        if isinstance(table, str)
    ]
    summary: dict[str, Any] = {
        "name": scenario.name,
        "kind": arguments["kind"],
        "reform": runner.reform.name,
        "from_year": runner.reform.from_year,
        "years": min(
            scenario.compare.headline_years, scenario.start_year + scenario.years - runner.reform.from_year
        ),
        "price_year": price_year(scenario),
        "choice_rule": scenario.choice.rule,
        "keys": keys,
        "failed": len(failures),
        "resumed": runner.resumed,
        **findings.summary,
        "points": points.to_dict("records"),
    }
    costed = [(findings.points[number - 1], table) for number, table in ran.items()]
    variants = [Task(scenario, runner.reform, point).scenarios()[1] for point, _ in costed]
    # Only the workers have read the files, so each set is read here too, for what its readers have to say.
    by_files = {tuple(each.input_files()): each for each in [*variants, scenario]}
    return context.result(
        {"sweep": tidy, "points": points, **sales, **findings.tables},
        columns,
        reads=_READS,
        summary=summary,
        arguments=arguments,
        warnings=[
            *failures,
            *findings.warnings,
            *(caveat for each in by_files.values() for caveat in caveats(World(each))),
            *reform_caveats(scenario, [runner.reform]),
            *uncosted_stages(scenario, [runner.reform]),
            *payer_warnings(
                costed, range(runner.reform.from_year, runner.reform.from_year + summary["years"])
            ),
            *outside_the_model(scenario, variants),
            *idle_axis_warnings(costed, has_reform=bool(runner.reform.name)),
        ],
        variants=variants,
    )


def _values(name: str, points: list[Point], scenario: Scenario) -> list[Any]:
    """A key's value at each point, as text unless they are all of one plain kind."""
    values = [point[name] if name in point else scenario.get(name) for point in points]
    kinds = {float if type(value) is int else type(value) for value in values}
    return values if kinds in ({float}, {bool}, {np.float64}) else [str(value) for value in values]
