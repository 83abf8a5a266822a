"""Recomputing the published figures and judging each one."""

import pkgutil
from collections.abc import Callable
from importlib import import_module

import pandas as pd

from abm.output.columns import Column
from abm.output.result import Result
from abm.scenario.schema import Scenario
from abm.studies.reproduce import papers
from calibration.evidence import Check, Discrepancy
from calibration.infrastructure.errors import unknown

REPRODUCED, KNOWN_DISCREPANCY, FAILED = "reproduced", "known discrepancy", "failed"

_AS_FIGURE = "the figure's own"
_COLUMNS = {
    "source": Column("", "The name that selects this group of figures."),
    "title": Column("", "What the group is about."),
    "figure": Column("", "What was published."),
    "paper": Column(_AS_FIGURE, "The published value."),
    "ours": Column(_AS_FIGURE, "The value recomputed."),
    "difference": Column("see `relative`", "Ours less the paper's."),
    "tolerance": Column("see `relative`", "The largest difference that counts as reproduced."),
    "relative": Column("", "Whether the difference and tolerance are shares of the published value."),
    "verdict": Column("", f"One of: {REPRODUCED}, {KNOWN_DISCREPANCY}, {FAILED}."),
    "note": Column("", "Why the figure is not expected to reproduce."),
    "citation": Column("", "Where it was published."),
}


def source_names() -> list[str]:
    """The groups of figures that can be recomputed."""
    return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(papers.__path__))


def reproduce(*sources: str, progress: Callable[[float], None] | None = None) -> Result:
    """Recompute the figures of these sources, or of all. The table `checks` has a row for each figure."""
    available = source_names()
    chosen = list(dict.fromkeys(name.lower().replace("_", "-") for name in sources)) or available
    for name in chosen:
        if name not in available:
            raise unknown("source", name, available)
    rows = []
    for done, name in enumerate(chosen, 1):
        module = import_module(f"{papers.__name__}.{name.replace('-', '_')}")
        rows += [_row(name, module.TITLE, check) for check in module.checks()]
        if progress:
            progress(done / len(chosen))
    checks = pd.DataFrame(rows, columns=list(_COLUMNS))
    verdicts = list(checks["verdict"])
    summary = {
        "reproduced": verdicts.count(REPRODUCED),
        "known_discrepancies": verdicts.count(KNOWN_DISCREPANCY),
        "failed": verdicts.count(FAILED),
        "checks": checks,
    }
    return Result(
        "reproduce",
        Scenario(),
        {"checks": checks},
        {"checks": _COLUMNS},
        summary=summary,
        arguments={"sources": chosen},
    )


def verdict(check: Check) -> str:
    """A known discrepancy fails if it leaves its recorded value, even for the published one."""
    if isinstance(check, Discrepancy):
        return KNOWN_DISCREPANCY if check.as_recorded else FAILED
    return REPRODUCED if check.within_tolerance else FAILED


def _note(check: Check) -> str:
    if isinstance(check, Discrepancy) and not check.as_recorded:
        return f"Ours has moved from its recorded value, {check.recorded:,.10g}. {check.known_discrepancy}"
    return check.known_discrepancy


def _row(source: str, title: str, check: Check) -> dict[str, object]:
    return {
        "source": source,
        "title": title,
        "figure": check.figure,
        "paper": float(check.published),
        "ours": float(check.ours),
        "difference": float(check.difference),
        "tolerance": float(check.tolerance),
        "relative": check.relative,
        "verdict": verdict(check),
        "note": _note(check),
        "citation": check.source,
    }
