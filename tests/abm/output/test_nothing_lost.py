"""Commands delete only what ltcsim wrote."""

import json
import os
import shutil
from datetime import datetime
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

from abm import Result, run
from abm.studies.shared import commands
from calibration.infrastructure.errors import InputWarning

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"
SMALL = ("--people", 500, "--years", 2, "--set", "choice.rule=none")
COUNTS = "age,from,to,moves,exposure\n70,1,2,10,100\n70,1,3,5,100\n70,2,3,20,100\n"


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def test_overwriting_replaces_our_exports_and_keeps_those_that_were_edited(cli):
    cli("run", *SMALL, "--out", "result")
    fresh = names("result")
    assert cli("report", "result", "--excel", "--csv").err == ""
    assert cli("report", "result", "--excel", "--csv").err == ""
    for name in ("report.html", "report-years.csv"):
        Path("result", name).write_text("edited")
    ended = cli("run", *SMALL, "--out", "result", "--overwrite")
    assert ended.code == 0 and "report.kept-1.html" in ended.err and "report-years.csv" in ended.err
    assert names("result") == sorted([*fresh, "report.kept-1.html", "report-years.csv"])
    assert Path("result/report.kept-1.html").read_text() == "edited"


def test_a_file_that_was_kept_once_holds_its_name(cli):
    cli("run", *SMALL, "--out", "result")
    for text in ("first", "second"):
        Path("result/report.html").write_text(text)
        cli("run", *SMALL, "--out", "result", "--overwrite")
    kept = {path.name: path.read_text() for path in Path("result").glob("*.kept-*")}
    assert kept == {"report.kept-1.html": "first", "report.kept-2.html": "second"}


def test_a_report_keeps_a_workbook_that_it_did_not_write(cli):
    shutil.copytree(FORMAT_1, "result")
    for text in ("first", "second"):
        Path("result/report.xlsx").write_text(text)
        assert "has been kept as" in cli("report", "result", "--excel").err
    assert [Path(f"result/report.kept-{number}.xlsx").read_text() for number in (1, 2)] == ["first", "second"]


def test_a_result_of_format_1_is_replaced_with_its_report(cli):
    shutil.copytree(FORMAT_1, "result")
    record = Path("result/run.json").read_bytes()
    cli("report", "result")
    Path("result/run.json").write_bytes(record)  # that format did not list its report
    assert "ept" not in cli("run", *SMALL, "--out", "result", "--overwrite").err


@pytest.fixture(scope="module")
def small():
    return run({"population.people": 500, "years": 2, "choice.rule": "none"}, threads=1)


@pytest.fixture(params=["format-1", "format-2", "today"])
def stored(request, small, tmp_path):
    """A result as each release left it, some time ago."""
    folder = tmp_path / "result"
    if request.param == "today":
        small.save(folder)
    else:
        shutil.copytree(FORMAT_1.with_name(request.param), folder)
    for path in folder.iterdir():
        os.utime(path, (1e9, 1e9))
    return folder


def kept_on_overwriting(result, folder):
    with pytest.warns(InputWarning):
        result.save(folder, overwrite=True)
    assert Result.load(folder).years.equals(result.years)
    return {path.name: path.read_bytes() for path in folder.glob("*.kept-*")}


@pytest.mark.filterwarnings("error")
def test_an_unedited_result_of_any_format_leaves_nothing_behind(small, stored):
    assert names(small.save(stored, overwrite=True)) == names(small.save(stored.with_name("fresh")))


@pytest.mark.parametrize("editor", ["keeps units", "keeps the date"])
def test_an_edited_table_is_kept(small, stored, editor):
    table = stored / "years.parquet"
    if editor == "keeps units":
        pq.write_table(pq.read_table(table).slice(1), table)
    else:
        pd.read_parquet(table).assign(mine=1).to_parquet(table)
        os.utime(table, (1e9, 1e9))
    edited = table.read_bytes()
    assert kept_on_overwriting(small, stored) == {"years.kept-1.parquet": edited}


def test_drawing_a_report_of_format_1_does_not_hide_an_earlier_edit(cli, small):
    folder = shutil.copytree(FORMAT_1, Path("result"))
    for path in folder.iterdir():
        os.utime(path, (1e9, 1e9 + 60 * (path.name == "years.parquet")))
    assert cli("report", folder).code == 0
    assert list(kept_on_overwriting(small, folder)) == ["years.kept-1.parquet"]


def test_a_record_with_a_note_added_is_kept(small, stored):
    record = stored / "run.json"
    record.write_text(edited := json.dumps(json.loads(record.read_text()) | {"note": "for the board"}))
    assert kept_on_overwriting(small, stored) == {"run.kept-1.json": edited.encode()}


def test_a_report_keeps_a_record_whose_warnings_were_edited(cli, small):
    record = small.save("result") / "run.json"
    record.write_text(edited := json.dumps(json.loads(record.read_text()) | {"warnings": ["Draft"]}))
    assert "run.kept-1.json" in cli("report", "result", "--csv").err
    assert [path.read_text() for path in Path("result").glob("*.kept-*")] == [edited]


def test_init_replaces_its_own_template_but_keeps_an_edited_one(cli):
    cli("init", "--all")
    assert cli("init", "--overwrite").err == "" and names(".") == ["scenario.toml"]
    Path("scenario.toml").write_text("years = 3")
    assert "scenario.kept-1.toml" in cli("init", "--overwrite").err
    assert Path("scenario.kept-1.toml").read_text() == "years = 3"


def test_calibrate_replaces_only_a_parameter_file(cli):
    Path("counts.csv").write_text(COUNTS)
    Path("mine.json").write_text('{"mine": 1}')
    fit = ("calibrate", "--counts", "counts.csv", "--degree", 0, "--overwrite", "--out")
    states = ("--set", "health.no_care_states=[1]", "--set", "health.care_home_states=[2]")
    assert "is an input of this fit" in cli(*fit, "counts.csv", *states).err
    for _ in range(2):
        assert cli(*fit, "mine.json", *states).code == 0
    assert names(".") == ["counts.csv", "mine.json", "mine.kept-1.json"]
    assert Path("counts.csv").read_text() == COUNTS and Path("mine.kept-1.json").read_text() == '{"mine": 1}'


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_runs_started_in_one_second_have_their_own_folders(monkeypatch, command):
    class Stopped(datetime):
        @classmethod
        def now(cls):
            return datetime(2026, 4, 1)

    monkeypatch.setattr(commands, "datetime", Stopped)
    assert len({commands.Saving().into(command).out for _ in range(3)}) == 3
