"""A result folder appears whole or not at all, whatever happens to the process that writes it."""

import json
import signal
import subprocess
import sys

import pytest

from abm.output.folder import MANIFEST, restore_replaced, staged_folder
from calibration.errors import InputError

WRITER = """
import json, os, pathlib, resource, signal, sys, time
from abm.output.folder import staged_folder
from calibration.errors import InputError

target, fault = sys.argv[1:]
signal.signal(signal.SIGINT, signal.default_int_handler)
if fault == "full disk":
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
if fault.isdigit():
    rename, renames = pathlib.Path.rename, []
    def rename_then_die(path, to):
        renames.append(rename(path, to))
        if len(renames) == int(fault):
            os.kill(os.getpid(), signal.SIGKILL)
    pathlib.Path.rename = rename_then_die
try:
    with staged_folder(target, overwrite=True) as stage:
        (stage / "run.json").write_text(json.dumps({"files": ["table"]}))
        (stage / "table").write_text("new" * 1000)
        if fault == "wait":
            print("written", flush=True)
            time.sleep(600)
except InputError as error:
    print(error)
"""


def write(target, text, overwrite=False):
    with staged_folder(target, overwrite) as stage:
        (stage / "table").write_text(text)
        (stage / MANIFEST).write_text(json.dumps({"files": ["table"]}))


def writer(target, fault):
    command = [sys.executable, "-c", WRITER, target, fault]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


def looks_complete(folder):
    return sorted(path.parent.name for path in folder.glob(f"[!.]*/{MANIFEST}"))


@pytest.fixture
def earlier(tmp_path):
    write(tmp_path / "result", "old")
    return tmp_path / "result"


def test_a_full_disk_is_reported_and_the_earlier_result_is_kept(earlier):
    assert writer(earlier, "full disk").communicate()[0] == f"Cannot write {earlier}: file too large.\n"
    assert (earlier / "table").read_text() == "old"
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("name", ["result", "new"])
def test_a_stopped_run_leaves_no_result_and_harms_none(earlier, ending, name):
    target = earlier.with_name(name)
    with writer(target, "wait") as process:
        process.stdout.readline()
        process.send_signal(ending)
    assert looks_complete(earlier.parent) == ["result"]
    assert (earlier / "table").read_text() == "old"
    write(target, "next", overwrite=True)
    assert not list(earlier.parent.glob(".*"))


@pytest.mark.parametrize(("renames", "survivor"), [("1", "old"), ("2", "new" * 1000)], ids=["old", "new"])
def test_a_kill_while_replacing_leaves_one_whole_result(earlier, renames, survivor):
    with writer(earlier, renames) as process:
        assert process.wait() == -signal.SIGKILL
    restore_replaced(earlier)
    assert (earlier / "table").read_text() == survivor


def test_a_result_is_replaced_only_on_request(earlier):
    with pytest.raises(InputError, match="Add --overwrite"):
        write(earlier, "new")
    write(earlier, "new", overwrite=True)
    assert (earlier / "table").read_text() == "new"


def test_the_users_own_files_are_never_replaced(earlier):
    (earlier / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match=r"also holds notes\.txt"):
        write(earlier, "new", overwrite=True)
    with pytest.raises(InputError, match="not a result"):
        write(earlier.parent, "new", overwrite=True)


def test_of_two_runs_into_one_folder_the_second_to_finish_is_refused(tmp_path):
    with pytest.raises(InputError, match="already holds"), staged_folder(tmp_path / "result") as stage:
        (stage / "table").write_text("slow")
        write(tmp_path / "result", "quick")
    assert (tmp_path / "result" / "table").read_text() == "quick"
