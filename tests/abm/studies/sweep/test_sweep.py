import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

from abm import Result, Scenario, compare, sweep
from calibration import InputError

SMALL = Scenario(years=4, population={"people": 4000})
GRID = {"upper_capital_limit": [10_000, 23_250, 90_000], "policy.lifetime_cap": ["none", 40_000]}


def test_a_grid_costs_each_point_as_compare_does_and_keeps_going_past_a_bad_one():
    result = sweep(SMALL, GRID, workers=1)
    points = result.points
    assert (points.error != "").tolist() == [True, True, False, False, False, False]
    assert "is above upper_capital_limit" in result.warnings[0]
    alone = compare(SMALL, {"upper_capital_limit": 90_000, "lifetime_cap": 40_000})
    assert points.yearly_cost.tolist()[2::3] == [0, alone.summary["reforms"][0]["yearly_cost"]]
    assert np.array_equal(result.sweep.query("point == 6").difference, alone.difference.difference)


def test_workers_and_a_cluster_change_nothing_and_need_no_shared_file(cluster, tmp_path):
    fees = tmp_path / "fees.csv"
    fees.write_text("region,residential_market_fee\nLondon,2500\n")
    scenario = SMALL.changed({"care.regional_fees": str(fees)})
    here = sweep(scenario, GRID, workers=1).sweep
    pd.testing.assert_frame_equal(here, sweep(scenario, GRID, workers=2).sweep, check_exact=True)
    pd.testing.assert_frame_equal(
        here, sweep(scenario, GRID, scheduler=cluster.address).sweep, check_exact=True
    )


def test_a_budget_buys_the_limit_that_costs_it():
    found = sweep(SMALL, solve={"upper_capital_limit": (23_250, 400_000)}, budget=5e8, workers=1).summary
    cost = compare(SMALL, {"upper_capital_limit": found["value"]}).summary["reforms"][0]["yearly_cost"]
    assert cost == pytest.approx(5e8, rel=0.01) and found["standard_error"] > 0


def test_a_sensitivity_analysis_finds_the_driver():
    bounds = {"care.residential_council_rate": (700, 1300), "economy.savings_interest": (0.029, 0.031)}
    found = sweep(SMALL, sensitivity=bounds, changes={"lifetime_cap": 20_000}, workers=1).summary
    assert (
        found["drivers"][0]["key"] == "care.residential_council_rate"
        and found["drivers"][0]["total_order"] > 0.95
    )
    assert found["percentile_5"] < found["yearly_cost"] < found["percentile_95"]


def test_a_killed_sweep_resumes_only_if_nothing_has_changed(tmp_path, cli):
    out, store = tmp_path / "swept", tmp_path / ".swept.unfinished"
    arguments = [
        "sweep",
        "--people",
        "30000",
        "--years",
        "10",
        "--vary",
        "lifetime_cap=30000:140000:10000",
        "--workers",
        "1",
        "--out",
        out,
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "abm", *map(str, arguments)], stderr=subprocess.DEVNULL
    ) as process:
        while len(list(store.glob("*.parquet"))) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    assert process.returncode == -signal.SIGKILL and not out.exists()
    done = len(list(store.glob("*.parquet")))

    assert "--resume" in cli(*arguments).err
    changed = cli(*arguments, "--resume", "--seed", 2)
    assert changed.code == 2 and "seed has changed" in changed.err
    assert cli(*arguments, "--resume", "--json").json()["resumed"] == done
    assert len(Result.load(out).points) == 12 and not store.exists()


def test_a_misspelt_key_is_refused_before_any_work():
    with pytest.raises(InputError, match="Did you mean"):
        sweep(SMALL, {"policy.lifetime_cpa": [1, 2]})


def test_where_generosity_saves_the_state_money_the_answer_names_who_pays(says):
    keys = {"years": 5, "population.people": 10_000}
    (warning,) = sweep(keys, {"maximum_charge_in_care_home": [1100, 1300]}, workers=1).warnings
    kinder, meaner = (
        compare(keys | {"compare.range": False}, {"maximum_charge_in_care_home": most}).summary["reforms"][0]
        for most in (1100, 1300)
    )
    says(
        warning,
        "of £1,100 a week than with a maximum charge in care home of £1,300 a week, yet the state pays £# a "
        "year less. These pay more or get less each year: care providers £#",
        meaner["yearly_cost"] - kinder["yearly_cost"],
        meaner["ledger"]["providers"]["gain"] - kinder["ledger"]["providers"]["gain"],
    )
    assert not sweep(keys, {"state_share": [0.5, 1]}, workers=1).warnings
