"""Task functions are defined inside the tests, so that they travel by value to workers."""

import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

from abm.cluster import remote
from abm.cluster.job import WORKER_LOST
from abm.cluster.tasks import TasksFailed, finished_tasks, run_tasks
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_text, supplied_inputs


@pytest.fixture(params=["this process", "two processes", "dask"])
def place(request):
    if request.param == "dask":
        return {"scheduler": request.getfixturevalue("cluster").address}
    return {"workers": 1 if request.param == "this process" else 2}


def test_results_come_in_task_order_and_progress_reaches_one(place):
    def slower_first(task):
        time.sleep(0.2 if task == 0 else 0)
        return task * task

    shares = []
    assert run_tasks(slower_first, range(5), progress=shares.append, **place) == [0, 1, 4, 9, 16]
    assert shares == [0.2, 0.4, 0.6, 0.8, 1.0]


def test_no_tasks_give_no_results(place):
    assert run_tasks(abs, [], **place) == []


def test_a_failing_task_is_reported_and_the_others_are_kept(place):
    with pytest.raises(TasksFailed, match=r"ZeroDivisionError.*1 of 3 tasks failed") as failed:
        run_tasks(lambda task: 6 // task, [2, 0, 3], **place)
    assert [outcome.value for outcome in failed.value.outcomes] == [3, None, 2]


def test_input_files_travel_with_the_task(place, tmp_path):
    path = str(tmp_path / "on-no-disk.csv")
    with supplied_inputs({path: b"fee\n1400\n"}):
        assert run_tasks(read_text, [path, path], files=[path], **place) == ["fee\n1400\n"] * 2


@pytest.mark.parametrize("place", ["two processes", "dask"], indirect=True)
def test_a_killed_worker_costs_only_its_task(place, request, tmp_path):
    def dies_once(task):
        with (tmp_path / str(task)).open("a") as starts:
            starts.write("x")
        if task == 2 and (tmp_path / "2").read_text() == "x":
            os.kill(os.getpid(), signal.SIGKILL)
        return -task

    assert run_tasks(dies_once, range(6), **place) == [0, -1, -2, -3, -4, -5]
    starts = [len((tmp_path / str(task)).read_text()) for task in range(6)]
    assert starts[2] == 2
    assert sum(starts) <= 7 + ("scheduler" in place)  # Dask may not yet have sent back the task before
    if "scheduler" in place:
        request.getfixturevalue("cluster").add_worker()


def test_a_task_that_always_kills_its_worker_fails_alone():
    def fatal(task):
        return task or os.kill(os.getpid(), signal.SIGKILL)

    outcomes = {outcome.index: outcome for outcome in finished_tasks(fatal, [1, 0, 2], workers=2)}
    assert [outcomes[index].value for index in range(3)] == [1, None, 2]
    assert outcomes[1].error == WORKER_LOST


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_a_script_that_is_stopped(ending, tmp_path):
    script = tmp_path / "script.py"  # without a __main__ guard, as analysts write them
    script.write_text(
        "import os, signal, time\n"
        "from abm.cluster.tasks import run_tasks\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "run_tasks(lambda task: (os.write(1, b'%d\\n' % os.getpid()), time.sleep(600)), [1, 2], workers=2)\n"
    )
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        workers = [psutil.Process(int(run.stdout.readline())) for _ in range(2)]
        run.send_signal(ending)
    _, left = psutil.wait_procs(workers, timeout=10)
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in left)


def test_an_unreachable_scheduler_is_a_clear_error_within_15_seconds(closed_address):
    pytest.importorskip("distributed")
    start = time.monotonic()
    with pytest.raises(InputError, match=f"No Dask scheduler answers at {closed_address}"):
        run_tasks(abs, [1], scheduler=closed_address)
    assert time.monotonic() - start < 15


def test_a_scheduler_with_no_workers_or_that_dies_is_a_clear_error(empty_cluster, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(InputError, match="has no workers"):
        patch.setattr(remote, "NO_WORKER_SECONDS", 0.5)
        run_tasks(abs, [1], scheduler=empty_cluster.address)
    threading.Timer(2, empty_cluster.scheduler.kill).start()
    with pytest.raises(InputError, match=r"Lost the connection|No Dask scheduler answers"):
        run_tasks(abs, [1], scheduler=empty_cluster.address)


def test_a_worker_with_another_release_gives_no_result(cluster, monkeypatch):
    monkeypatch.setattr(remote, "version", lambda name: "0.0.1")
    with pytest.raises(TasksFailed, match=r"worker has ltcsim .*, not 0\.0\.1"):
        run_tasks(abs, [1], scheduler=cluster.address)


def test_a_missing_extra_gives_the_command_that_installs_it(closed_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install '.\[cluster\]'"):
        run_tasks(abs, [1], scheduler=closed_address)


def test_workers_and_a_scheduler_cannot_both_be_given(closed_address):
    with pytest.raises(InputError, match="not both"):
        run_tasks(abs, [1], workers=2, scheduler=closed_address)
