"""Running one function over many independent tasks. Where they run never changes the results."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, TypeVar, cast

from loky import cpu_count

from abm.cluster import MOST_WORKERS
from abm.cluster.job import Job, R, TaskOutcome
from abm.cluster.local import on_processes
from abm.cluster.remote import on_cluster
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_input

T = TypeVar("T")


class TasksFailed(InputError):
    """Some tasks failed. `outcomes` holds every task's outcome, in order."""

    def __init__(self, outcomes: Sequence[TaskOutcome[Any]]) -> None:
        failed = [outcome for outcome in outcomes if outcome.error]
        super().__init__(f"{failed[0].error} ({len(failed)} of {len(outcomes)} tasks failed.)")
        self.outcomes = list(outcomes)
        if failed[0].trace:
            self.add_note(failed[0].trace)


def run_tasks(
    function: Callable[[T], R],
    tasks: Sequence[T],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
    files: Iterable[str | Path] = (),
) -> list[R]:
    """`function` of each task, in task order. If any fails, the rest still run; then `TasksFailed` is raised.

    `progress` is called with the share done. The other options are those of `finished_tasks`.
    """
    outcomes = []
    with closing(finished_tasks(function, tasks, workers=workers, scheduler=scheduler, files=files)) as done:
        for outcome in done:
            outcomes.append(outcome)
            if progress:
                progress(len(outcomes) / len(tasks))
    outcomes.sort(key=lambda outcome: outcome.index)
    if any(outcome.error for outcome in outcomes):
        raise TasksFailed(outcomes)
    return [cast(R, outcome.value) for outcome in outcomes]


def finished_tasks(
    function: Callable[[T], R],
    tasks: Sequence[T],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    files: Iterable[str | Path] = (),
) -> Generator[TaskOutcome[R], None, None]:
    """Each task's outcome as it finishes, a failure included. Closing the generator ends the work.

    Tasks run on `workers` local processes (by default one for each core; 1 means this process), or on the
    Dask cluster at `scheduler`. `files` are the paths that `function` reads through
    `calibration.infrastructure.inputs`: their contents travel with each task.
    """
    check_placement(workers, scheduler)
    job = Job(function, {str(path): read_input(path) for path in files})
    processes = process_count(len(tasks), workers)
    if scheduler is not None:
        yield from on_cluster(job, tasks, scheduler)
    elif processes > 1:
        yield from on_processes(job, tasks, processes)
    else:
        yield from (job.attempt(index, task) for index, task in enumerate(tasks))


def check_placement(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("Give --workers or --scheduler, not both: a cluster has its own workers.")
    if workers is not None and not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"workers should be from 1 to {MOST_WORKERS} (got {workers}).")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler needs an address, as in tcp://HOST:8786.")


def process_count(tasks: int, workers: int | None) -> int:
    """How many local processes that many tasks are given."""
    return min(tasks, workers or int(cpu_count()))
