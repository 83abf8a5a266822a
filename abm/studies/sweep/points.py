"""One point of a sweep: some keys' values, costed against a baseline."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pandas as pd

from abm.cluster.tasks import finished_tasks
from abm.scenario.reforms import NamedReform, policy_keys
from abm.scenario.schema import Scenario, file_keys
from abm.simulation.running import Progress
from abm.studies.shared.difference import Outcome, costs, difference_table, outcome
from abm.studies.sweep.sales import sales_at_launch
from abm.studies.sweep.store import PointStore
from abm.world.lives import Lives

Point = Mapping[str, Any]


@dataclass(frozen=True)
class Task:
    """`[policy]` keys join the reform. Any others are assumptions, which the baseline shares if there is
    one."""

    scenario: Scenario
    reform: NamedReform
    point: Point
    threads: int | None = 1

    def scenarios(self) -> tuple[Scenario, Scenario]:
        """The baseline and the point."""
        levers = {name: value for name, value in self.point.items() if name.startswith("policy.")}
        assumed = self.scenario.changed({name: self.point[name] for name in self.point if name not in levers})
        reform = self.reform.with_changes(policy_keys(levers))
        if reform.changes or reform.later:
            return assumed, reform.applied_to(assumed)
        return self.scenario, assumed


def cost_point(task: Task) -> pd.DataFrame:
    """The point's `difference` rows, with its headline cost, and any sales of cover, beside each."""
    baseline, point = task.scenarios()
    lives, before = _baseline(baseline, baseline.inputs_digest(), task.threads)
    after = outcome(point, lives if lives.suits(point) else Lives(point), task.threads)
    total, councils = costs(before, after, baseline, task.reform.from_year)[:2]
    headline = {name: total[name] for name in total if name.startswith(("yearly_cost", "present_value"))}
    if point.choice.rule == "utility":
        headline |= sales_at_launch(point, task.reform.from_year, task.threads)
    return difference_table(before, after).assign(**headline, council_cost=councils["yearly_cost"])


@lru_cache(maxsize=2)
def _baseline(scenario: Scenario, inputs: str, threads: int | None) -> tuple[Lives, Outcome]:
    """Each worker draws the people and lives the baseline once for all the points that share them."""
    lives = Lives(scenario)
    return lives, outcome(scenario, lives, threads)


@dataclass
class Runner:
    """Costs points wherever the work is placed, never twice, and keeps each one as it finishes."""

    scenario: Scenario
    reform: NamedReform
    store: PointStore | None
    workers: int | None
    scheduler: str | None
    progress: Progress | None
    resumed: int = 0
    _done: dict[str, pd.DataFrame | str] = field(default_factory=dict)

    def __call__(self, points: Sequence[Point]) -> list[pd.DataFrame | str]:
        """Each point's table, or else why it failed."""
        waiting = {}
        for point in points:
            if repr(point) not in self._done:
                if self.store and (stored := self.store.get(point)) is not None:
                    self._done[repr(point)] = stored
                    self.resumed += 1
                else:
                    waiting[repr(point)] = point
        threads = None if len(waiting) == 1 and self.workers is None else 1
        tasks = [Task(self.scenario, self.reform, point, threads) for point in waiting.values()]
        placement: dict[str, Any] = {"workers": self.workers, "scheduler": self.scheduler}
        with closing(finished_tasks(cost_point, tasks, files=self._files(points), **placement)) as outcomes:
            for count, done in enumerate(outcomes, 1):
                point = tasks[done.index].point
                self._done[repr(point)] = done.error if done.error else done.value
                if self.store and not done.error:
                    self.store.put(point, done.value)
                if self.progress:
                    self.progress(count / len(tasks))
        return [self._done[repr(point)] for point in points]

    def _files(self, points: Sequence[Point]) -> list[str]:
        return list(dict.fromkeys([*self.scenario.input_files(), *point_files(points)]))


def point_files(points: Sequence[Point]) -> list[str]:
    keys = set(file_keys())
    return [value for point in points for name, value in point.items() if name in keys]
