"""What every study does first and last."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from abm.output.columns import Columns, in_prices_of
from abm.output.result import Result
from abm.scenario.doubts import setting_warnings
from abm.scenario.loading import ScenarioLike, as_scenario
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import KeysRead
from abm.studies.shared.prices import PRICE_KEY
from calibration.infrastructure.digests import input_digests
from calibration.infrastructure.errors import InputError


class StudyContext:
    """A study's scenario, with the files that it reads as they stood when it began.

    A study that adjusts the scenario sets `scenario` again, so that the result records what was really run.
    """

    def __init__(self, kind: str, scenario: ScenarioLike) -> None:
        self.kind, self.scenario = kind, as_scenario(scenario)
        self._origin = self.scenario._origin
        self.inputs = input_digests(self.scenario.input_files())

    @property
    def earlier(self) -> dict[str, Any]:
        """The study's arguments in the stored result that is being repeated, if there is one."""
        return dict(self._origin.arguments) if self._origin.kind == self.kind else {}

    def also_reads(self, files: Iterable[str | Path | None]) -> None:
        self.inputs |= input_digests(filter(None, files))

    def result(
        self,
        tables: Mapping[str, pd.DataFrame | Path],
        columns: Mapping[str, Columns],
        *,
        reads: KeysRead,
        summary: Mapping[str, Any],
        arguments: Mapping[str, Any] | None = None,
        warnings: Iterable[str] = (),
        variants: Sequence[Scenario] = (),
    ) -> Result:
        """`variants` are the other scenarios that were run, such as reforms: a key may matter only there."""
        scenarios = [self.scenario, *variants]
        all_warnings = [
            *self._origin.warnings,
            *self._other_kind(),
            *self._other_terms(arguments or {}),
            *warnings,
            *setting_warnings(self.kind, reads, scenarios),
        ]
        if year := self.scenario.output.price_year:
            columns = {name: in_prices_of(year, table) for name, table in columns.items()}
            if reads.why_unused(PRICE_KEY, scenarios) is None:
                summary = {**summary, "price_year": year}
        result = Result(
            self.kind,
            self.scenario,
            tables,
            columns,
            summary=summary,
            arguments=arguments,
            warnings=dict.fromkeys(all_warnings),
            input_files=self.inputs,
        )
        if changed := [path for path, before in self.inputs.items() if result._inputs[path] != before]:
            raise InputError(f"{changed[0]} changed while ltcsim was using it. Run the command again.")
        return result

    def _other_kind(self) -> list[str]:
        origin = self._origin
        has_reform = origin.arguments.get("reforms") or origin.kind == "sweep"
        if origin.kind == self.kind or not has_reform:
            return []
        return [
            f"{origin.folder} is a result of {origin.kind}, and {self.kind} takes only its baseline. "
            f"To repeat it, use `ltcsim {origin.kind}`."
        ]

    def _other_terms(self, arguments: Mapping[str, Any]) -> list[str]:
        """A new reform takes the place of a stored one whole, and does not keep its start or its amounts."""
        before, now = _reform_terms(self.earlier), _reform_terms(arguments)
        if not before or not now or before == now:
            return []
        year, announced = before
        return [
            f"{self._origin.folder} has a reform from {year}{', as announced' * announced}, and this one "
            f"starts in {now[0]}{', as announced' * now[1]}. To keep those terms, add --from {year}"
            f"{' --as-announced' * announced}."
        ]


def _reform_terms(arguments: Mapping[str, Any]) -> tuple[int, bool] | None:
    first = next(iter(arguments.get("reforms") or [arguments.get("reform")]))
    return (first["from_year"], first.get("amounts") == "as_announced") if first else None
