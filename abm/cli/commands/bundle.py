"""`ltcsim bundle`."""

from pathlib import Path
from typing import Annotated

import typer

from abm.cli.options import Json, Overwrite, ScenarioFile, Seed, Sets, scenario_from


def command(
    file: ScenarioFile = None,
    age: Annotated[int | None, typer.Option(metavar="N", help="Age at purchase; 60 by default.")] = None,
    start_state: Annotated[
        int | None, typer.Option(metavar="N", help="Health state at purchase; 1, healthy, by default.")
    ] = None,
    intensity_scale: Annotated[
        float | None, typer.Option(metavar="X", help="Multiplies every transition intensity.")
    ] = None,
    policies: Annotated[int | None, typer.Option(metavar="N", help="Size of the book; 1 by default.")] = None,
    theta: Annotated[
        float | None, typer.Option(metavar="X", help="Stand-alone annuitants' death rates over standard.")
    ] = None,
    basis: Annotated[
        str | None,
        typer.Option(
            metavar="paper|scenario", help="The paper's health model, or the scenario's: England's."
        ),
    ] = None,
    sex: Annotated[str | None, typer.Option(metavar="female|male", help="On the scenario's basis.")] = None,
    trials: Annotated[int | None, typer.Option(metavar="N", help="Times the book is simulated.")] = None,
    seed: Seed = None,
    sets: Sets = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the result in this folder.")] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Risk margins of care cover sold with an annuity or with life cover."""
    from abm.cli.console import progress, show_result
    from abm.cli.views.bundle import describe
    from abm.output.publish import publish
    from abm.studies.bundle import bundle

    flags = {
        "age": age,
        "start_state": start_state,
        "intensity_scale": intensity_scale,
        "policies": policies,
        "theta": theta,
        "basis": basis,
        "sex": sex,
        "trials": trials,
    }
    scenario = scenario_from(file, sets, seed=seed).changed(
        {f"bundle.{name}": value for name, value in flags.items() if value is not None}
    )
    with progress("Simulating the book") as advance:
        if out:
            result = publish(lambda _: bundle(scenario, progress=advance), out, overwrite)
        else:
            result = bundle(scenario, progress=advance)
    show_result(result, as_json, describe)
