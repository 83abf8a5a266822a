import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest
from selenium import webdriver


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


@pytest.fixture
def browser(tmp_path):
    """Headless Chromium, which can resolve no name. `.problems()` gives console errors and outside
    requests."""
    if not (driver := shutil.which("chromedriver")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium and chromedriver")
    options = webdriver.ChromeOptions()
    flags = [
        "--headless=new",
        "--window-size=1300,1100",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(tmp_path)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as page:

        def problems(own):
            events = [json.loads(entry["message"])["message"] for entry in page.get_log("performance")]
            urls = [
                event["params"]["request"]["url"]
                for event in events
                if event["method"] == "Network.requestWillBeSent"
            ]
            errors = [entry["message"] for entry in page.get_log("browser") if entry["level"] == "SEVERE"]
            return errors + [url for url in urls if not url.startswith((own, "data:", "blob:", "chrome:"))]

        page.problems = problems
        yield page
