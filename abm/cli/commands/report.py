"""`ltcsim report`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result's folder.")],
    excel: Annotated[bool, typer.Option("--excel", help="Also write report.xlsx.")] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Also write each table as report-NAME.csv.")] = False,
) -> None:
    """Draw a result's report again, and export its tables."""
    from abm.cli.console import say
    from abm.reports.files import report

    for path in report(folder, excel=excel, csv=csv):
        say(f"Wrote {path}")
