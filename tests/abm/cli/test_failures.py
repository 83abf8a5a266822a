"""No traceback reaches a user, and ordinary values are accepted."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import abm
from calibration.infrastructure.errors import InputWarning

SMALL = {"years": 2, "population.people": 500, "choice.rule": "none"}
FILES = {
    "deep.toml": "a = " + "[" * 2000 + "]" * 2000,
    "tables.toml": "[policy." + ".".join("a" * 2000) + "]",
    "deep.json": "[" * 100_000,
    "self.toml": "self = 1",
    "huge.toml": "seed = " + "9" * 5000,
}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("run", "deep.toml"), "nested too deeply"),
        (("run", "tables.toml"), "nested too deeply"),
        (("run", "deep.json"), "nested too deeply"),
        (("compare", "--reform", "deep.toml"), "nested too deeply"),
        (("run", "--set", "seed=" + "[" * 2000), "nested too deeply"),
        (("run", "--set", "a." * 2000 + "a=1"), "Unknown key"),
        (("run", "self.toml"), "Unknown key 'self'"),
        (("run", "huge.toml"), "not valid"),
        (("run", "--out", "x" * 300), "too long"),
        *(
            ((*command, "~nosuchuser/x"), "no such user")
            for command in [
                ("run",),
                ("run", "--out"),
                ("report",),
                ("init",),
                ("utilisation",),
                ("compare", "--reform"),
                ("portfolio", "--policies"),
                ("calibrate", "--counts"),
                ("sweep", "--vary", "seed=1", "--out"),
            ]
        ),
    ],
    ids=lambda value: str(value)[:40],
)
def test_odd_input_gets_one_short_line(cli, arguments, cause):
    for name, text in FILES.items():
        Path(name).write_text(text)
    ended = cli(*arguments)
    (line,) = [line for line in ended.err.splitlines() if not line.endswith("...")]
    assert ended.code == 2 and cause in line and len(line) < 500


def test_a_fault_of_our_own_is_one_line_too(cli, monkeypatch):
    def broken(every_key):
        raise EOFError("ran out\nof input")

    monkeypatch.setattr("abm.scenario.template.scenario_template", broken)
    ended = cli("init")
    assert ended.code == 3 and ended.err.startswith("Error: EOFError: ran out (This is a fault in ltcsim")
    monkeypatch.setenv("LTCSIM_TRACEBACK", "1")
    assert "This is a fault" not in cli("init").err


@pytest.mark.parametrize(
    ("encoding", "arguments", "shown"),
    [
        ("cp1252", ("bundle", "--trials", "1000"), "theta = 1"),
        ("ascii", ("run", "welsh.toml", "--people", "300", "--years", "1"), "Ty gofal"),
    ],
)
def test_any_console_can_print(tmp_path, encoding, arguments, shown):
    (tmp_path / "welsh.toml").write_text('name = "Tŷ gofal"\n[choice]\nrule = "none"', encoding="utf-8")
    ended = subprocess.run(
        [sys.executable, "-m", "abm", *arguments],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
    )
    assert ended.returncode == 0 and shown in ended.stdout.decode(encoding)


def test_numpy_values_and_paths_stand_for_plain_ones(tmp_path):
    plain = abm.compare(SMALL, {"lifetime_cap": 9_000}, from_year=2027)
    keys = SMALL | {"years": np.int64(2), "population.new_cohorts": np.True_}
    found = abm.compare(keys, {"lifetime_cap": np.int32(9_000)}, from_year=np.int64(2027))
    assert found.summary == plain.summary and found.save(tmp_path / "saved")
    swept = abm.sweep(SMALL, {"lifetime_cap": np.array([9_000])}, from_year=np.int64(2027), workers=1)
    assert swept.points["policy.lifetime_cap"].tolist() == [9_000]
    assert abm.Scenario(population={"file": Path("people.csv")}).population.file == "people.csv"


def test_a_study_takes_the_path_of_a_scenario(tmp_path):
    (file := tmp_path / "x.toml").write_text('years = 2\npopulation.people = 500\nchoice.rule = "none"')
    assert abm.run(str(file)).years.equals(abm.run(SMALL).years)
    assert abm.CareModel(file).scenario.years == 2


def test_a_name_that_may_be_in_another_code_page_is_not_garbled_in_silence(tmp_path):
    (file := tmp_path / "czech.toml").write_text('name = "Dobře"', encoding="cp1250")
    with pytest.warns(InputWarning, match="its name was read as 'Dobøe'"):
        abm.load_scenario(file)
