"""`ltcsim optimise`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from abm.cli.options import Json, Out, Overwrite, ScenarioFile, Seed, Sets, out_folder, scenario_from

if TYPE_CHECKING:
    from abm.output.result import Result


def command(
    scenario: ScenarioFile = None,
    liquid: Annotated[str | None, typer.Option(metavar="AMOUNT", help="Liquid wealth at the start.")] = None,
    house: Annotated[
        str | None, typer.Option(metavar="AMOUNT", help="The house's value; 0 for none.")
    ] = None,
    preset: Annotated[
        str | None, typer.Option(metavar="paper|england", help="The paper's US basis, or England's.")
    ] = None,
    grid: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B", help="Also solve for these values of an optimise key. Repeatable."),
    ] = None,
    seed: Seed = None,
    sets: Sets = None,
    out: Out = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Find a homeowner's best mix of annuity and care cover."""
    flags = {"liquid": liquid, "house": house, "preset": preset and preset.lower()}
    given = [f"optimise.{name}={value}" for name, value in flags.items() if value is not None]
    chosen = scenario_from(scenario, [*(sets or []), *given], seed=seed)

    from abm.charts.optimise import charts
    from abm.charts.style import save
    from abm.cli.console import progress, show_result
    from abm.cli.views.optimise import describe
    from abm.output.publish import publish
    from abm.studies.optimise import optimise
    from abm.studies.planning.life_cycle_grid import parse_grid

    varied = parse_grid(grid or [])

    def study(stage: Path) -> "Result":
        with progress("Solving") as advance:
            result = optimise(chosen, grid=varied, progress=advance)
        for name, figure in charts(result).items():
            save(figure, stage / f"{name}.png")
        return result

    show_result(publish(study, out_folder(out, "optimise"), overwrite), as_json, describe)
