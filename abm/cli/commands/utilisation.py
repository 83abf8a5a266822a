"""`ltcsim utilisation`."""

from pathlib import Path
from typing import Annotated

import typer

from abm.cli.options import Json, Overwrite, amount, given


def command(
    claims: Annotated[
        Path, typer.Argument(metavar="CLAIMS", help="Payments, with claim_id, start, end and paid.")
    ],
    daily_benefit: Annotated[str | None, amount("The daily maximum at the policy's start.")] = None,
    indexation: Annotated[float, typer.Option(metavar="RATE", help="Its yearly growth, such as 0.03.")] = 0.0,
    group_by: Annotated[
        str, typer.Option(metavar="current|starting", help="Group by this care setting.")
    ] = "current",
    adjudication: Annotated[
        str | None,
        typer.Option(metavar="daily|weekly|monthly", help="Work out payments from the cost of care."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Save the result, which `portfolio` takes as a scenario."),
    ] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Measure how much of their benefit claimants use."""
    from abm.cli.console import compile_notice, show_result
    from abm.cli.views.utilisation import describe
    from abm.studies.utilisation import utilisation

    with compile_notice():
        result = utilisation(
            claims, **given(daily_benefit=daily_benefit), indexation=indexation, group_by=group_by,
            adjudication=adjudication,
        )  # fmt: skip
    if out:
        result.save(out, overwrite=overwrite)
    show_result(result, as_json, describe)
