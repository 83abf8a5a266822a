"""`ltcsim portfolio`."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from abm.studies.shared.commands import SIMULATIONS, Saving
from abm.studies.shared.options import (
    IgnoredColumns,
    SimulationKeys,
    Threads,
    WorkerOptions,
    amount,
)
from calibration.infrastructure.errors import InputError

HEADING = SIMULATIONS


def command(
    *,
    policies: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your policies in force, in place of those simulated.")
    ] = None,
    valued_on: Annotated[
        str | None, typer.Option(metavar="DATE", help="The day to value them on, such as 2026-12-31.")
    ] = None,
    group_by: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Add up their values by this column. Repeatable."),
    ] = None,
    ignore_column: IgnoredColumns = None,
    sales_years: Annotated[
        int | None,
        typer.Option(metavar="N", help="Years of simulated sales. By default all, or none with --policies."),
    ] = None,
    run_off: Annotated[bool, typer.Option("--run-off", help="No sales after the first day.")] = False,
    scenarios: Annotated[
        int | None, typer.Option(metavar="N", help="Random futures; 0 leaves them out.")
    ] = None,
    level: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Of VaR and CTE, such as 0.995.")
    ] = None,
    capital: Annotated[
        str | None, amount("Capital at the start, for the chance of ruin, such as 500m.")
    ] = None,
    keys: SimulationKeys,
    placement: WorkerOptions,
    threads: Threads = None,
    output: Saving,
) -> None:
    """Project a book's cash flows, reserves, profit and capital."""
    from abm.scenario.values import parse_number
    from abm.studies.portfolio.study import portfolio

    if run_off and sales_years is not None:
        raise InputError("Give --run-off or --sales-years, not both.")
    scenario = keys.scenario(
        "portfolio",
        policies=policies,
        valued_on=valued_on,
        group_by=group_by or None,
        ignored_columns=ignore_column or None,
        sales_years=sales_years,
        capital=capital and parse_number(capital, "--capital"),
        **{"risk.scenarios": scenarios, "risk.level": level},
    )
    if run_off:  # a simulated book is sold on the first day
        scenario = scenario.changed({"portfolio.sales_years": int(not scenario.portfolio.policies)})
    study = partial(portfolio, scenario, threads=threads, **asdict(placement))
    output.into("portfolio").run(study, "Projecting")
