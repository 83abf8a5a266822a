"""A result knows what it is: damage is refused, and repeating it repeats the same study."""

import hashlib
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import abm
from abm import Result, Scenario
from calibration import InputError
from tests.speed import FEW_KINDS

SMALL = Scenario(years=3, population={"people": 1500}, choice={"rule": "none"})
FEES = "Fees in 2026\nregion,residential_council_rate\nLondon,{}\n"


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fees.csv").write_text(FEES.format(1100))
    return abm.run(SMALL.changed({"care.regional_fees": "fees.csv"})).save("result")


def edit_record(folder, edit):
    record = json.loads((folder / "run.json").read_text())
    edit(record)
    (folder / "run.json").write_text(json.dumps(record))


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 20] ^= 1
    path.write_bytes(content)


def test_the_record_has_the_hashes_of_the_tables_and_of_the_inputs_as_they_were_read(stored):
    def sha256(path):
        return f"sha256:{hashlib.sha256(path.read_bytes()).hexdigest()}"

    fees = Path("fees.csv").resolve()
    result, as_read = abm.run(stored), sha256(fees)
    fees.write_text(FEES.format(1200))
    record = json.loads((result.save("again") / "run.json").read_text())
    assert record["inputs"] == {str(fees): as_read}
    assert record["checksums"] == {path.name: sha256(path) for path in Path("again").glob("*.parquet")}


def test_rows_read_are_printed_stored_and_reported(stored, cli):
    said = "fees.csv: read 2 rows and used 1."
    ended = cli("run", stored, "--out", "again", "--json")
    assert said in ended.err and said in Path("again/report.html").read_text()
    assert ended.json()["readings"] == Result.load("again").readings
    assert [(each["rows_read"], each["rows_used"]) for each in ended.json()["readings"]] == [(2, 1)]


def test_a_damaged_table_is_refused_wherever_it_is_read(stored, cli):
    opened = Result.load(stored)
    flip_a_bit(stored / "years.parquet")
    ended = cli("report", stored)
    assert ended.code == 2 and "years.parquet is damaged" in ended.err
    for use in (lambda: opened.years, lambda: opened.save("copy")):
        with pytest.raises(InputError, match="damaged"):
            use()


@pytest.mark.parametrize(
    "edit",
    [
        lambda record: record.pop("summary"),
        lambda record: record.pop("checksums"),
        lambda record: record.update(tables=["../years"]),
        lambda record: record["summary"]["first_year"].update(care_cost=1.0),
        lambda record: record.update(format_version=1, summary={}),
    ],
)
def test_a_damaged_record_is_refused(stored, cli, edit):
    edit_record(stored, edit)
    ended = cli("report", stored)
    assert ended.code == 2 and "is damaged" in ended.err and len(ended.err.splitlines()) == 1


def test_a_result_opens_when_its_inputs_are_gone(stored):
    Path("fees.csv").unlink()
    assert len(Result.load(stored).years) == 3


def test_repeating_warns_only_if_an_input_or_the_version_differs(stored):
    def doubts():
        return [warning for warning in abm.run(stored).warnings if "may differ" in warning]

    assert doubts() == []
    edit_record(stored, lambda record: record["versions"].update(ltcsim="0.0.9"))
    Path("fees.csv").write_text(FEES.format(1200))
    changed_file, changed_version = doubts()
    assert "fees.csv has changed" in changed_file and "ltcsim 0.0.9" in changed_version


def test_an_input_edited_during_a_run_is_not_passed_off_as_the_one_that_was_read(stored):
    with pytest.raises(InputError, match=r"fees\.csv changed while"):
        abm.run(stored, progress=lambda _: Path("fees.csv").write_text(FEES.format(1200)))


STAGED = {"lifetime_cap": 9_000, "from_year": 2027, "reforms": [{"from_year": 2028, "lifetime_cap": 5_000}]}
STUDIES = {
    "compare": lambda: abm.compare(SMALL, ["wales", STAGED], as_announced=True),
    "market": lambda: abm.market(
        SMALL.changed(FEW_KINDS | {"choice.rule": None, "years": 2}), from_year=2027
    ),
    "sweep": lambda: abm.sweep(SMALL, {"lifetime_cap": [5_000, 9_000]}, from_year=2027, workers=1),
    "assess": lambda: abm.assess(income=300, savings=40_000, weeks=60, setting="at_home", partner=True),
    "quote": lambda: abm.quote(age=72, basis="pathways"),
    "optimise": lambda: abm.optimise(
        {"optimise.wealth_points": 50, "optimise.lives": 100}, grid={"liquid": [90_000]}
    ),
}


@pytest.mark.parametrize("command", STUDIES)
def test_a_command_given_its_own_result_repeats_the_study(command, cli):
    first = STUDIES[command]()
    again = cli(command, first.save("first"), *["--workers", 1] * (command == "sweep"), "--json").json()
    assert {name: again[name] for name in first.summary} == first.summary
    assert again["warnings"] == first.warnings


def test_a_solved_sweep_of_a_reform_is_repeated(tmp_path):
    solve = {"upper_capital_limit": (23_250, 400_000)}
    first = abm.sweep(SMALL, solve=solve, budget=4e8, reform={"lifetime_cap": 190_000}, workers=1)
    pd.testing.assert_frame_equal(abm.sweep(first.save(tmp_path / "first"), workers=1).points, first.points)


def test_a_stored_comparison_takes_new_reforms_and_says_when_its_own_are_left_out(tmp_path):
    folder = abm.compare(SMALL, "wales").save(tmp_path / "first")
    assert [each["reform"] for each in abm.compare(folder, "scotland").summary["reforms"]] == ["scotland"]
    assert "run takes only its baseline" in abm.run(folder).warnings[0]


def test_a_sweep_does_not_resume_over_an_edited_file(stored):
    shutil.copy("fees.csv", "other.csv")

    def stop(done):
        raise KeyboardInterrupt

    vary = {"care.regional_fees": ["fees.csv", "other.csv"]}
    with pytest.raises(KeyboardInterrupt):
        abm.sweep(SMALL, vary, workers=1, out="swept", progress=stop)
    Path("fees.csv").write_text(FEES.format(1200))
    with pytest.raises(InputError, match=r"Cannot resume, because .*fees\.csv has changed"):
        abm.sweep(SMALL, vary, workers=1, out="swept", resume=True)
    Path("fees.csv").write_text(FEES.format(1100))
    resumed = abm.sweep(SMALL, vary, workers=1, out="swept", resume=True)
    assert resumed.summary["resumed"] == 1 and len(resumed.readings) == 2


def test_repeating_a_result_of_format_1_takes_todays_defaults_where_their_meaning_has_changed():
    stored = Path(__file__).parent / "stored" / "format-1"
    repeated, today = abm.load_scenario(stored), abm.Scenario()
    assert Result.load(stored).scenario.care.cap_response == 0.05
    for name in ("care.cap_response", "policy.daily_living_costs"):
        assert repeated.get(name) == today.get(name)
