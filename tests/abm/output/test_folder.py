"""A result folder appears whole or not at all, whatever happens to the process that writes it."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from abm.output.folder import finish_replacing, staged_folder
from abm.output.manifest import MANIFEST, Manifest
from calibration.infrastructure.errors import InputError, InputWarning

RECORD = json.dumps(
    {"kind": "run", "warnings": [], "tables": ["table"]}
    | {part: {} for part in ("summary", "arguments", "scenario", "versions", "inputs")}
)
WRITER = """
import json, os, pathlib, resource, signal, sys, time
from abm.output.folder import staged_folder
from abm.output.manifest import Manifest
from calibration.infrastructure.errors import InputError

target, fault, record = sys.argv[1:]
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
        (stage / "table.parquet").write_text("new" * 1000)
        Manifest(**json.loads(record)).with_files(list(stage.iterdir())).write(stage)
        if fault == "wait":
            print("written", flush=True)
            time.sleep(600)
except InputError as error:
    print(error)
"""


def write(target, text, overwrite=False):
    with staged_folder(target, overwrite) as stage:
        (stage / "table.parquet").write_text(text)
        Manifest(**json.loads(RECORD)).with_files(list(stage.iterdir())).write(stage)


def writer(target, fault):
    command = [sys.executable, "-c", WRITER, target, fault, RECORD]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


def looks_complete(folder):
    return sorted(path.parent.name for path in folder.glob(f"[!.]*/{MANIFEST}"))


@pytest.fixture
def earlier(tmp_path):
    write(tmp_path / "result", "old")
    return tmp_path / "result"


def test_a_full_disk_is_reported_and_the_earlier_result_is_kept(earlier):
    assert writer(earlier, "full disk").communicate()[0] == f"Cannot write {earlier}: file too large.\n"
    assert (earlier / "table.parquet").read_text() == "old"
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("name", ["result", "new"])
def test_a_stopped_run_leaves_no_result_and_harms_none(earlier, ending, name):
    target = earlier.with_name(name)
    with writer(target, "wait") as process:
        process.stdout.readline()
        process.send_signal(ending)
    assert looks_complete(earlier.parent) == ["result"]
    assert (earlier / "table.parquet").read_text() == "old"
    write(target, "next", overwrite=True)
    assert not list(earlier.parent.glob(".*"))


def test_a_killed_run_is_cleared_by_a_run_into_any_folder_beside_it(earlier):
    with writer(earlier.with_name("killed"), "wait") as process:
        process.stdout.readline()
        write(earlier.with_name("meanwhile"), "next")
        (draft,) = earlier.parent.glob(".*")
        assert (draft / "table.parquet").exists()
        process.kill()
    (draft / "mine.docx").write_text("mine")
    look_alike = earlier.with_name(f".later.partial-{process.pid}-mine")
    look_alike.mkdir()
    (look_alike / "table.parquet").write_text("mine")
    write(earlier.with_name("later"), "next")
    assert [path.name for path in draft.iterdir()] == ["mine.docx"]
    assert (look_alike / "table.parquet").read_text() == "mine"


@pytest.mark.parametrize(
    ("renames", "survivor"), [("1", "old"), ("2", "new" * 1000), ("3", "new" * 1000)], ids=["1", "2", "3"]
)
def test_a_kill_while_replacing_leaves_one_whole_result_and_the_users_files(earlier, renames, survivor):
    for name in (".first", ".second"):
        (earlier / name).write_text("mine")
    with writer(earlier, renames) as process:
        assert process.wait() == -signal.SIGKILL
    finish_replacing(earlier)
    assert (earlier / "table.parquet").read_text() == survivor
    assert [path.read_text() for path in earlier.glob(".*")] == ["mine", "mine"]


def test_a_result_is_replaced_only_on_request(earlier):
    with pytest.raises(InputError, match="Add --overwrite"):
        write(earlier, "new")
    write(earlier, "new", overwrite=True)
    assert (earlier / "table.parquet").read_text() == "new"


def test_the_users_own_files_are_never_replaced(earlier):
    mine = ["report.docx", "report-drafts/one.txt", ".git/HEAD", "notes.txt", "other.parquet"]
    for name in mine:
        (earlier / name).parent.mkdir(exist_ok=True)
        (earlier / name).write_text(name)
    with pytest.warns(InputWarning, match=r"notes.txt, other.parquet, report-drafts, report.docx\."):
        write(earlier, "new", overwrite=True)
    assert [(earlier / name).read_text() for name in [*mine, "table.parquet"]] == [*mine, "new"]
    with pytest.raises(InputError, match="not a result"):
        write(earlier.parent, "new", overwrite=True)


def test_of_two_runs_into_one_folder_the_second_to_finish_is_refused(tmp_path):
    with pytest.raises(InputError, match="already holds"), staged_folder(tmp_path / "result") as stage:
        (stage / "table.parquet").write_text("slow")
        write(tmp_path / "result", "quick")
    assert (tmp_path / "result" / "table.parquet").read_text() == "quick"


def test_another_programs_record_is_not_taken_for_a_result(tmp_path):
    (tmp_path / MANIFEST).write_text('{"files": ["thesis.tex"]}')
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(InputError, match="cannot tell its files from yours"):
        write(tmp_path, "new", overwrite=True)


@contextmanager
def not_root():
    """Root may write anywhere, so it stands down for a while."""
    if os.geteuid():
        yield
        return
    os.setresuid(65534, 65534, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


@pytest.fixture
def open_folder():
    """One that any user can reach, which `tmp_path` is not."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name).resolve()


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("locked", ["result", "result/drafts", "."])
def test_a_result_that_cannot_be_replaced_is_refused_before_any_work(open_folder, locked):
    target = open_folder / "runs" / "result"
    with not_root():
        write(target, "old")
        (target / "drafts").mkdir()
        (target / "notes.txt").write_text("mine")
        before = contents(open_folder)
        (target.parent / locked).chmod(0o555)
        with pytest.raises(InputError, match=r"permission denied|read-only"), staged_folder(target, True):
            pytest.fail("the work began")
        assert contents(open_folder) == before


@pytest.mark.skipif(os.geteuid(), reason="needs two users")
@pytest.mark.parametrize("sticky", ["result", "."])
def test_another_users_files_in_a_shared_folder_are_refused_before_any_work(open_folder, sticky):
    write(target := open_folder / "result", "old")
    target.chmod(0o777)
    (open_folder / sticky).chmod(0o1777)
    with not_root(), pytest.raises(InputError, match="another user"), staged_folder(target, True):
        pytest.fail("the work began")


def test_a_mount_point_is_refused_before_any_work(earlier, monkeypatch):
    monkeypatch.setattr(os.path, "ismount", lambda path: path == earlier)
    with pytest.raises(InputError, match="Name a folder inside it"), staged_folder(earlier, True):
        pytest.fail("the work began")


def test_files_that_cannot_be_carried_over_are_pointed_to(open_folder):
    with not_root():
        for name in ("result", ".result.replaced"):
            write(open_folder / name, name)
        (open_folder / ".result.replaced").chmod(0o555)
        with pytest.warns(InputWarning, match=r"They are in .*\.result\.replaced"):
            finish_replacing(open_folder / "result")
