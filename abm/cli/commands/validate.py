"""`ltcsim validate`."""

from pathlib import Path
from typing import Annotated

import typer

from abm.cli import options


def command(
    scenario: options.ScenarioFile = None,
    people: options.People = None,
    years: options.Years = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    sets: options.Sets = None,
    threads: options.Threads = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the table in this folder.")] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Set the baseline beside England's published figures."""
    chosen = options.scenario_from(scenario, sets, people=people, years=years, seed=seed, engine=engine)

    from functools import partial

    from abm.cli.console import progress, show_result
    from abm.cli.views.validate import describe
    from abm.studies.validate import validate

    with progress("Validating") as advance:
        study = partial(validate, chosen, threads=threads, progress=advance)
        result = options.saved(study, out, "validate", overwrite) if out else study()
    show_result(result, as_json, describe)
