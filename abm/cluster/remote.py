"""Tasks on a Dask cluster."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from abm.cluster.job import WORKER_LOST, Job, R, TaskOutcome, failure
from calibration.infrastructure.errors import InputError

CONNECT_SECONDS = 5.0
NO_WORKER_SECONDS = 30.0


def on_cluster(job: Job[R], tasks: Sequence[object], address: str) -> Iterator[TaskOutcome[R]]:
    """Each outcome as it comes. Dask gives the task of a worker that dies to another."""
    waiting = iter(enumerate(tasks))
    running: dict[Any, int] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    with _connected(address) as client:
        last_staffed = time.monotonic()
        while True:
            threads = sum(client.nthreads().values())
            if threads:
                last_staffed = time.monotonic()
            elif time.monotonic() - last_staffed > NO_WORKER_SECONDS:
                raise InputError(f"The scheduler has no workers. Start some with: dask worker {address}")
            # Dask blames a death on every task sent to that worker, so none is sent to wait its turn.
            for index, task in islice(waiting, max(0, max(threads, 1) - len(running))):
                parcel = _Parcel(job, index, task, version("ltcsim"))
                future = client.submit(parcel.open, key=f"ltcsim-{client.id}-{index}")
                running[future] = index
                future.add_done_callback(finished.put)
            if not running:
                return
            with suppress(Empty):
                future = finished.get(timeout=1)
                yield _outcome(running.pop(future), future)


class _Parcel:
    """One call, wrapped so that Dask does not read a task's tuples and strings as parts of a graph."""

    def __init__(self, job: Job[Any], index: int, task: object, release: str) -> None:
        self.job, self.index, self.task, self.release = job, index, task, release

    def open(self) -> TaskOutcome[Any]:
        if (installed := version("ltcsim")) != self.release:
            return TaskOutcome(self.index, error=f"Its worker has ltcsim {installed}, not {self.release}.")
        return self.job.attempt(self.index, self.task)


def _outcome(index: int, future: Any) -> TaskOutcome[Any]:
    if future.cancelled():
        raise ConnectionError("the scheduler dropped a task")
    error = future.exception()
    if error is None:
        outcome: TaskOutcome[Any] = future.result()
        return outcome
    lost = isinstance(error, _distributed().KilledWorker)
    return TaskOutcome(index, error=WORKER_LOST) if lost else failure(index, error)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    dask = _distributed()
    # Dask logs tracebacks for the failures that are reported here in a line.
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)
    try:
        try:
            client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"Cannot use '{address}' as a scheduler's address: {error}.") from None
        except OSError:
            raise InputError(
                f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
                "or leave out --scheduler to run on this machine."
            ) from None
        try:
            yield client
        except Exception as error:
            if isinstance(error, InputError) or (
                client.status == "running" and not isinstance(error, OSError)
            ):
                raise
            raise InputError(f"Lost the connection to the scheduler at {address}.") from None
        finally:
            with suppress(OSError):
                client.close(timeout=2)
    finally:
        log.setLevel(level)


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In the ltcsim folder, run: pip install '.[cluster]'"
        ) from None
    return distributed
