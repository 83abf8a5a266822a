"""The one way in which a command runs its study, saves the result and prints it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from secrets import token_hex
from typing import TYPE_CHECKING, Annotated, TypeAlias

import typer

from abm.studies import report_of

if TYPE_CHECKING:
    from abm.output.result import Result

# Help lists the commands under these headings, in this order.
HEADINGS = SIMULATIONS, ONE_PERSON, STUDIES, EVIDENCE, RESULTS = (
    "Simulate England", "One person", "Studies", "Evidence", "Scenarios and results",
)  # fmt: skip

Study: TypeAlias = Callable[..., "Result"]


def describe(result: "Result") -> None:
    from abm.present.console import print_report

    print_report(report_of(result))


@dataclass
class Printing:
    as_json: Annotated[bool, typer.Option("--json", help="Write only JSON to standard output.")] = False

    def run(self, study: Study, doing: str = "") -> "Result":
        """Run a study and print its result. Given words for what it is `doing`, it is passed `progress`."""
        from abm.present import console

        if doing:
            with console.progress(doing) as advance:
                result = self._result(lambda: study(progress=advance))
        else:
            with console.compile_notice():
                result = self._result(study)
        console.show_result(result, self.as_json, describe)
        return result

    def _result(self, study: Study) -> "Result":
        return study()


@dataclass
class MaySave(Printing):
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the result in this folder.")] = None
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result there.")] = False

    def _result(self, study: Study) -> "Result":
        from abm.studies.shared.publish import publish

        return publish(lambda _: study(), self.out, self.overwrite) if self.out else study()


@dataclass
class Saving(MaySave):
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The result folder. By default, a new one in runs/.")
    ] = None

    def into(self, command: str) -> MaySave:
        """With the folder asked for, or else a new one, which no run started at the same time shares."""
        new = Path("runs", f"{command}-{datetime.now():%Y%m%d-%H%M%S}-{token_hex(3)}")
        return MaySave(self.as_json, self.out or new, self.overwrite)

    def run_into_folder(self, command: str, study: Study, doing: str) -> "Result":
        """For a study that writes as it goes, and so takes `out` and `overwrite` itself."""
        folder = self.into(command).out
        return Printing(self.as_json).run(partial(study, out=folder, overwrite=self.overwrite), doing)
