"""`ltcsim sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from abm.cli import options
from abm.cluster.options import Scheduler, Workers

_WIDEST_SOLUTION = 1_000_000


def command(
    scenario: options.ScenarioFile = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="An axis of the grid: 1,2,3 or START:STOP:STEP. Repeatable."),
    ] = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Cost a reform over the uncertain assumptions.")
    ] = False,
    uncertain: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=LOW:HIGH", help="Ranges in place of the usual four assumptions. Repeatable."
        ),
    ] = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="Runs across those ranges.")] = None,
    solve: Annotated[
        str | None,
        typer.Option(metavar="KEY[=LOW:HIGH]", help="Find the value of this key that costs --budget."),
    ] = None,
    budget: Annotated[
        str | None, options.amount("Extra public cost a year, in real terms, such as 1bn.")
    ] = None,
    reforms: options.Reforms = None,
    changes: options.Changes = None,
    from_year: options.FromYear = None,
    as_announced: options.AsAnnounced = False,
    people: options.People = None,
    years: options.Years = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    sets: options.Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with a sweep that was stopped.")] = False,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Cost a grid of reforms, test a cost's assumptions, or find what a budget buys."""
    chosen = options.scenario_from(scenario, sets, people=people, years=years, seed=seed, engine=engine)

    from abm.cli.console import progress, show_result
    from abm.cli.views.sweep import describe
    from abm.studies.sweep.store import latest_unfinished
    from abm.studies.sweep.study import sweep
    from abm.studies.sweep.values import parse_axes, parse_bounds, parse_number
    from calibration.errors import InputError

    if len(reforms or []) > 1:
        raise InputError("A sweep takes one --reform. To try several presets, use --vary policy.preset=A,B.")
    if solve and "=" not in solve:
        if not solve.strip().endswith("upper_capital_limit"):
            raise InputError(f"Give the range to search, as in --solve {solve}=LOW:HIGH.")
        upper = chosen.policy.amount("upper_capital_limit")
        solve = f"{solve}={upper.value if upper else 0}:{_WIDEST_SOLUTION}"
    if resume and out is None and (out := latest_unfinished(Path("runs"))) is None:
        raise InputError("There is no unfinished sweep in runs/. Name its folder with --out.")
    with progress("Sweeping") as advance:
        result = sweep(
            chosen,
            parse_axes(vary or []),
            sensitivity=parse_bounds(uncertain or []) or sensitivity,
            samples=samples,
            solve=parse_bounds([solve]) if solve else None,
            budget=None if budget is None else parse_number(budget, "--budget"),
            reform=reforms[0] if reforms else None,
            changes=options.changes_from(changes),
            from_year=from_year,
            as_announced=as_announced,
            workers=workers,
            scheduler=scheduler,
            out=options.out_folder(out, "sweep"),
            overwrite=overwrite,
            resume=resume,
            progress=advance,
        )
    show_result(result, as_json, describe)
    if result.summary["failed"]:
        raise typer.Exit(1)
