import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest


def _released_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def _dask(folder, *arguments):
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "dask", *map(str, arguments), *loopback]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def _cluster(folder, workers):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    port = _released_port()
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def add_worker():
            options = ["--nthreads", 1, "--no-nanny", "--local-directory", folder]
            return stack.enter_context(_dask(folder, "worker", address, *options))

        scheduler = stack.enter_context(_dask(folder, "scheduler", "--port", port))
        for _ in range(workers):
            add_worker()
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            if workers:
                client.wait_for_workers(workers, timeout=120)
        yield SimpleNamespace(address=address, scheduler=scheduler, add_worker=add_worker)


@pytest.fixture
def closed_address():
    """An address on this machine at which nothing listens."""
    return f"tcp://127.0.0.1:{_released_port()}"


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """A real `dask scheduler` and two `dask worker` processes on loopback."""
    with _cluster(tmp_path_factory.mktemp("cluster"), workers=2) as started:
        yield started


@pytest.fixture
def empty_cluster(tmp_path):
    """A scheduler with no workers."""
    with _cluster(tmp_path, workers=0) as started:
        yield started
