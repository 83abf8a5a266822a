"""The reforms that a study sets beside its baseline."""

from collections.abc import Iterable, Mapping
from typing import Any

from abm.output.columns import Column
from abm.scenario.reforms import NamedReform, ReformSpec, named_reforms
from abm.scenario.schema import Scenario
from abm.studies.shared.context import StudyContext

BASELINE = "baseline"
POLICY = Column("", f"`{BASELINE}`, or the reform's name.")


def reforms_asked(
    context: StudyContext,
    reforms: ReformSpec | Iterable[ReformSpec],
    changes: Mapping[str, Any] | None,
    from_year: int | None,
    as_announced: bool,
    names: str | Iterable[str] = (),
) -> list[NamedReform]:
    """Those that were named, or else those of the result that is being repeated."""
    named = named_reforms(context.scenario, reforms, changes, from_year, as_announced, names)
    context.also_reads(reform.file for reform in named)
    earlier = context.earlier.get("reforms", ())
    return named or named_reforms(context.scenario, earlier, None, from_year, as_announced, names)


def policies_of(scenario: Scenario, reforms: Iterable[NamedReform]) -> dict[str, Scenario]:
    return {BASELINE: scenario} | {reform.name: reform.applied_to(scenario) for reform in reforms}
