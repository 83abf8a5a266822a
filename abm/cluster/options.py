"""Options of the commands that spread work over processes."""

from typing import Annotated

import typer

MOST_WORKERS = 256

Workers = Annotated[
    int | None,
    typer.Option(
        "--workers",
        metavar="N",
        min=1,
        max=MOST_WORKERS,
        help="Local processes to use. By default, one for each core.",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, as in tcp://HOST:8786."),
]
