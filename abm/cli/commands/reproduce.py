"""`ltcsim reproduce`."""

from typing import Annotated

import typer

from abm.cli.options import Json

Sources = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[SOURCE]...", help="Only these, such as care-annuity or bundles.", show_default=False
    ),
]


def command(sources: Sources = None, as_json: Json = False) -> None:
    """Recompute the papers' figures. Exits with 1 if one is out of tolerance without a known reason."""
    from abm.cli.console import progress, show_result
    from abm.cli.views.reproduce import describe
    from abm.studies.reproduce.runner import reproduce

    with progress("Recomputing the published figures") as advance:
        result = reproduce(*(sources or ()), progress=advance)
    show_result(result, as_json, describe)
    if result.summary["failed"]:
        raise typer.Exit(1)
