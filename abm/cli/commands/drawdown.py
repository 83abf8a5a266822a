"""`ltcsim drawdown`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from abm.cli.options import Json, Out, Overwrite, ScenarioFile, Seed, Sets, Years, out_folder, scenario_from

if TYPE_CHECKING:
    from abm.output.result import Result


def command(
    scenario: ScenarioFile = None,
    wealth: Annotated[
        str | None, typer.Option(metavar="AMOUNT", help="Wealth at the start, in Australian dollars.")
    ] = None,
    care_share: Annotated[
        str | None, typer.Option(metavar="SHARE", help="The share spent on care cover, such as 0.1.")
    ] = None,
    death_share: Annotated[
        str | None, typer.Option(metavar="SHARE", help="The share put in the death benefit, such as 0.2.")
    ] = None,
    target_volatility: Annotated[
        str | None, typer.Option(metavar="RATE", help="The volatility that the fund aims at, such as 0.2.")
    ] = None,
    people: Annotated[
        str | None, typer.Option("--people", "--lives", metavar="N", help="Lives simulated.")
    ] = None,
    years: Years = None,
    seed: Seed = None,
    sets: Sets = None,
    out: Out = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Simulate target-volatility drawdown with care and death riders."""
    flags = {
        "wealth": wealth,
        "care_share": care_share,
        "death_share": death_share,
        "target_volatility": target_volatility,
        "lives": people,
        "years": years,
    }
    given = [f"drawdown.{name}={value}" for name, value in flags.items() if value is not None]
    chosen = scenario_from(scenario, [*(sets or []), *given], seed=seed)

    from abm.charts.drawdown import charts
    from abm.charts.style import save
    from abm.cli.console import progress, show_result
    from abm.cli.views.drawdown import describe
    from abm.output.publish import publish
    from abm.studies.drawdown import drawdown

    def study(stage: Path) -> "Result":
        with progress("Simulating") as advance:
            result = drawdown(chosen, progress=advance)
        for name, figure in charts(result).items():
            save(figure, stage / f"{name}.png")
        return result

    show_result(publish(study, out_folder(out, "drawdown"), overwrite), as_json, describe)
