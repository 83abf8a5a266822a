"""What happens to the population, the councils and the insurer."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from abm.choice.supplied import ChoiceFunction
from abm.output.columns import Columns
from abm.output.measures import YEAR_COLUMNS
from abm.output.result import Result
from abm.output.stream import TableStream
from abm.scenario.keys.choice import DEFAULT_RULE
from abm.scenario.loading import ScenarioLike
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import simulation_reads, supplied_reads
from abm.simulation.areas import Areas
from abm.simulation.engine import Engine
from abm.simulation.memory import require_memory, rows_in_block
from abm.simulation.people import (
    PANEL_COLUMNS,
    PEOPLE_COLUMNS,
    POLICY_COLUMNS,
    people_table,
    policy_table,
    step_for_panel,
)
from abm.simulation.running import Progress, simulate
from abm.simulation.tables import ERROR_COLUMNS, INSURER_COLUMNS, SEGMENT_COLUMNS, Totals, yearly_tables
from abm.studies.run.areas import AREA_TABLES, area_tables
from abm.studies.shared.areas import area_summary, area_warnings, sized_for_areas
from abm.studies.shared.caveats import caveats, without_default_insurance
from abm.studies.shared.context import StudyContext
from abm.studies.shared.prices import Repricing, deflated
from abm.studies.shared.publish import publish
from abm.studies.shared.wealth_map import WEALTH_MAP_COLUMNS, wealth_map
from abm.world.world import World

if TYPE_CHECKING:
    from abm.simulation.agents import Retiree

COLUMNS: dict[str, Columns] = {
    "years": YEAR_COLUMNS,
    "standard_errors": ERROR_COLUMNS,
    "insurer": INSURER_COLUMNS,
    "segments": SEGMENT_COLUMNS,
    "wealth_map": WEALTH_MAP_COLUMNS,
    "people": PEOPLE_COLUMNS,
    "policies": POLICY_COLUMNS,
    "panel": PANEL_COLUMNS,
    **AREA_TABLES,
}


def run(
    scenario: ScenarioLike = None,
    *,
    choice_rule: ChoiceFunction | None = None,
    retiree_class: "type[Retiree] | None" = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario. With `out`, the result is saved there, and large tables are never held in memory.

    `choice_rule` is a function from a table of insurable people to their choices. `retiree_class` is a
    subclass of `Retiree`, which the agents engine then steps.
    """
    context = StudyContext("run", scenario)
    scenario = context.scenario = _with_defaults(
        context.scenario, supplied=bool(choice_rule or retiree_class)
    )
    world, areas = World(scenario), Areas.asked_for(scenario)

    def study(folder: Path | None) -> Result:
        output, lives = scenario.output, world.lives
        names = ["people", "policies"] * output.people + ["panel"] * output.panel
        if folder is None:
            rows_each = output.people + output.panel * min(world.years, 20) // 3
            require_memory(world, 1, table_rows=rows_in_block(world) * lives.blocks * rows_each)
        with ExitStack() as stack:
            streams = {name: stack.enter_context(TableStream(name, COLUMNS[name], folder)) for name in names}

            def finished(model: Engine) -> None:
                streams["people"].add(people_table(model))
                streams["policies"].add(policy_table(model))

            totals = simulate(
                world,
                choice_rule=choice_rule,
                retiree_class=retiree_class,
                threads=threads,
                progress=progress,
                step=(lambda model: streams["panel"].add(step_for_panel(model))) if output.panel else None,
                finished=finished if output.people else None,
                areas=areas,
            )
        tables = yearly_tables(totals) | {"wealth_map": wealth_map(lives.population, Repricing(scenario))}
        tables |= area_tables(totals, areas) if areas else {}
        rule = "supplied" if choice_rule or retiree_class else scenario.choice.rule or DEFAULT_RULE
        return context.result(
            tables | {name: stream.table for name, stream in streams.items()},
            COLUMNS,
            reads=(supplied_reads if rule == "supplied" else simulation_reads)("output"),
            summary=_summary(totals, tables, rule),
            warnings=_warnings(totals),
        )

    return study(None) if out is None else publish(study, out, overwrite)


def _with_defaults(asked: Scenario, supplied: bool) -> Scenario:
    scenario = sized_for_areas(asked)
    if scenario.population.council:
        return scenario if supplied else without_default_insurance(scenario)
    if scenario.population != asked.population and "people" not in scenario.output.model_fields_set:
        return scenario.changed({"output.people": False})  # millions of rows that nobody asked for
    return scenario


def _summary(totals: Totals, tables: dict[str, pd.DataFrame], rule: str) -> dict[str, Any]:
    population, prices = totals.world.lives.population, Repricing(totals.world.scenario)
    years, errors = tables["years"], tables["standard_errors"]
    if prices.year:
        index = years["price_index"]
        # The index becomes 1, so that whoever divides by it still has real money.
        years = deflated(years, YEAR_COLUMNS, index).assign(price_index=1.0)
        errors = deflated(errors, ERROR_COLUMNS, index)
    return {
        "name": totals.world.scenario.name,
        "simulated_people": population.people,
        **area_summary(totals.world.scenario),
        "choice_rule": rule,
        "prices": "real" if prices.year else "nominal",
        "income_line": population.income_line * prices.factor,
        "population_notes": population.notes,
        **{
            name: years.iloc[[row]].to_dict("records")[0]
            | {"standard_errors": errors.iloc[row].drop("year").to_dict()}
            for name, row in (("first_year", 0), ("last_year", -1))
        },
    }


def _warnings(totals: Totals) -> list[str]:
    declined = [
        f"The insurer declined {totals.declined:,} applications: savings "
        "too small for a single premium, or equity "
        "release without living alone in a home that is worth enough."
    ]
    return caveats(totals.world) + area_warnings(totals.world) + declined * bool(totals.declined)
