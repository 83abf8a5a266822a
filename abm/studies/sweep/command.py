"""`ltcsim sweep`."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from abm.studies.shared.commands import SIMULATIONS, Saving
from abm.studies.shared.options import (
    Reforms,
    SimulationKeys,
    WorkerOptions,
    amount,
)
from calibration.infrastructure.errors import InputError

HEADING = SIMULATIONS


def command(
    *,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="An axis of the grid: 1,2,3 or START:STOP:STEP. Repeatable."),
    ] = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Cost a reform over the uncertain assumptions.")
    ] = False,
    uncertain: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=LOW:HIGH", help="Ranges in place of the usual assumptions. Repeatable."),
    ] = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="Runs across those ranges.")] = None,
    solve: Annotated[
        str | None,
        typer.Option(metavar="KEY[=LOW:HIGH]", help="Find the value of this key that costs --budget."),
    ] = None,
    budget: Annotated[str | None, amount("Extra public cost a year, in real terms, such as 1bn.")] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with a sweep that was stopped.")] = False,
    asked: Reforms,
    keys: SimulationKeys,
    placement: WorkerOptions,
    output: Saving,
) -> None:
    """Cost a grid of reforms, test a cost's assumptions, or find what a budget buys."""
    from abm.scenario.values import parse_number
    from abm.studies.sweep.store import latest_unfinished
    from abm.studies.sweep.study import sweep
    from abm.studies.sweep.values import parse_axes, parse_bounds, usual_range

    scenario = keys.scenario()
    if len(asked.reforms or []) > 1:
        raise InputError("A sweep takes one --reform. To try several presets, use --vary policy.preset=A,B.")
    if solve and "=" not in solve:
        solve = f"{solve}={usual_range(solve, scenario)}"
    if resume and output.out is None:
        output.out = latest_unfinished(Path("runs"))
        if output.out is None:
            raise InputError("There is no unfinished sweep in runs/. Name its folder with --out.")
    study = partial(
        sweep,
        scenario,
        parse_axes(vary or []),
        sensitivity=parse_bounds(uncertain or []) or sensitivity,
        samples=samples,
        solve=parse_bounds([solve]) if solve else None,
        budget=None if budget is None else parse_number(budget, "--budget"),
        reform=asked.reforms[0] if asked.reforms else None,
        resume=resume,
        **asked.terms(),
        **asdict(placement),
    )
    if output.run_into_folder("sweep", study, "Sweeping").summary["failed"]:
        raise typer.Exit(1)
