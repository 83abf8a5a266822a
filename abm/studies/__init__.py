"""The studies. Each folder here but `shared` answers one question, and imports no other study.

study.py    the function, which returns a `Result`
command.py  its flags, and the `HEADING` under which help lists it
report.py   `report`, the one description of a result for the terminal, the page, the workbook and the app

A long report is helped by `sentences.py`, `exhibits.py` (its tables) and `charts.py`. The rest calculates.
"""

import pkgutil
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from abm.output.result import Result
    from abm.present.report import Report


def study_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if module.name != "shared"]


def part_of(study: str, module: str) -> ModuleType:
    return import_module(f"{__name__}.{study}.{module}")


def report_of(result: "Result") -> "Report":
    """The study's own, or else a bare one that lists the keys in the table of its name."""
    from abm.present.report import Report

    if result.kind not in study_names() or not find_spec(f"{__name__}.{result.kind}.report"):
        return Report(sections=(result.kind,))
    report: Report = part_of(result.kind, "report").report(result)
    return report


def notebook_view(result: "Result") -> str:
    from abm.present.page import notebook_page

    return notebook_page(result, report_of(result))
