from pathlib import Path

import pytest

from calibration.infrastructure.files.readings import readings_of


@pytest.fixture
def cases():
    """The folder of small made-up files that were once misread."""
    return Path(__file__).parent / "cases"


@pytest.fixture
def saved(tmp_path):
    """Save some text, and give its path."""

    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return save


@pytest.fixture
def left_out():
    """How many rows of a file were left out, by reason. They and the rows used must make up the rows read."""

    def counts(path):
        (reading,) = readings_of([path])
        assert reading.rows_read == reading.rows_used + sum(each.count for each in reading.left_out)
        return {each.reason: each.count for each in reading.left_out}

    return counts
