import errno
import os

import pandas as pd
import pytest

from abm.studies.sweep.store import PointStore, latest_unfinished
from calibration.infrastructure.errors import InputError

TABLE = pd.DataFrame({"year": [2026, 2027], "value": [0.1, 1e9 / 3]})


@pytest.fixture
def store(tmp_path):
    store = PointStore(tmp_path / "grid", {"scenario": {"seed": 1}})
    store.put({"cap": 1}, TABLE)
    return store


def test_a_finished_point_comes_back_exactly_and_no_other_does(store, tmp_path):
    assert store.get({"cap": 1}).equals(TABLE)
    assert store.get({"cap": 2}) is None
    assert latest_unfinished(tmp_path) == tmp_path / "grid"


def test_a_changed_scenario_is_refused_by_name(store):
    store.check_same()
    changed = PointStore(store.out, {"scenario": {"seed": 2}})
    with pytest.raises(InputError, match=r"scenario\.seed has changed from 1 to 2"):
        changed.check_same()
    assert changed.get({"cap": 1}) is None


def test_a_damaged_point_counts_as_unfinished(store):
    (file,) = store.folder.glob("*.parquet")
    file.write_bytes(file.read_bytes()[:-20])
    assert store.get({"cap": 1}) is None


def test_a_full_disk_loses_only_the_point_being_written(store, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        store.put({"cap": 2}, TABLE)
    assert store.get({"cap": 2}) is None
    assert store.get({"cap": 1}).equals(TABLE)


def test_clearing_leaves_a_file_that_is_not_a_point(store):
    (store.folder / "notes.parquet").write_text("mine")
    store.clear()
    assert [path.name for path in store.folder.iterdir()] == ["notes.parquet"]
