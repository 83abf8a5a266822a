"""Tasks on this machine's processes."""

import os
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

import psutil
from loky import ProcessPoolExecutor

from abm.cluster.job import TRIES, WORKER_LOST, Job, R, TaskOutcome, failure

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def on_processes(job: Job[R], tasks: Sequence[object], workers: int) -> Iterator[TaskOutcome[R]]:
    """Each outcome as it comes. Every process is a pool of its own, since a death breaks a whole pool."""
    waiting = deque(range(len(tasks)))
    deaths: Counter[int] = Counter()
    pools = [_new_pool() for _ in range(workers)]
    running: dict[Future[TaskOutcome[R]], tuple[int, int]] = {}

    def start_next(place: int) -> None:
        if not waiting:
            return
        index = waiting.popleft()
        try:
            future = pools[place].submit(job.attempt, index, tasks[index])
        except BrokenExecutor:
            pools[place].shutdown()
            pools[place] = _new_pool()
            future = pools[place].submit(job.attempt, index, tasks[index])
        running[future] = place, index

    try:
        for place in range(workers):
            start_next(place)
        while running:
            future = wait(running, return_when=FIRST_COMPLETED).done.pop()
            place, index = running.pop(future)
            error = future.exception()
            died = isinstance(error, BrokenExecutor)
            deaths[index] += died
            again = died and deaths[index] < TRIES
            if again:
                waiting.appendleft(index)
            start_next(place)
            if error is None:
                yield future.result()
            elif not again:
                yield TaskOutcome(index, error=WORKER_LOST) if died else failure(index, error)
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=True)


def _new_pool() -> Any:
    # Unlike the standard library's pool, loky's does not run the user's script again in each process.
    return ProcessPoolExecutor(1, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD)


def _serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends its workers
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    """A parent that is killed outright cannot end its workers, so they watch for it."""
    try:
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    finally:
        os._exit(1)
