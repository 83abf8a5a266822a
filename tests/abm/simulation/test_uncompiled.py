"""With NUMBA_DISABLE_JIT=1 the rules are plain Python, for a debugger, and give the same figures."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import abm

SMALL = {"years": 6, "population.people": 400, "health.onset_scale": 3, "output.panel": True}
PHASED = [{"from_year": 2027, "preset": "england-2021-plan", "phase_in_years": 2}]
CASES = {
    "a reform": lambda: abm.run(SMALL | {"choice.rule": "segment", "policy.reforms": PHASED}),
    # It reads the choice tables that the compiled run has left, as solving them uncompiled takes minutes.
    "the utility rule": lambda: abm.run(SMALL | {"years": 2, "choice.considers_at_retirement": 1}),
    "a saving plan": lambda: abm.quote({"choice.covers": (1,)}, age=85, income=500, savings=300_000),
}


def tables(case):
    result = CASES[case]()
    return {name: result[name] for name in result.tables}


@pytest.fixture(scope="module")
def both_ways(tmp_path_factory):
    def in_a_process(disabled):
        file = tmp_path_factory.mktemp("tables") / "tables"
        command = [sys.executable, "-W", "error::RuntimeWarning", __file__, file]
        subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": disabled}, check=True, timeout=600)
        return pickle.loads(file.read_bytes())

    return in_a_process("0"), in_a_process("1")


@pytest.mark.parametrize("case", CASES)
def test_uncompiled_rules_give_the_same_tables(both_ways, case):
    compiled, uncompiled = (each[case] for each in both_ways)
    assert compiled and compiled.keys() == uncompiled.keys()
    for name, table in compiled.items():
        pd.testing.assert_frame_equal(
            uncompiled[name], table, check_dtype=False, rtol=1e-9, atol=1e-4, obj=name
        )


if __name__ == "__main__":
    from inspect import isfunction

    from abm.rules.care.bill import weekly_bill
    from calibration.population import england

    england._REFERENCE_PEOPLE = 2000  # or else drawing them would take most of the time
    assert isfunction(weekly_bill) == (os.environ["NUMBA_DISABLE_JIT"] == "1")
    Path(sys.argv[1]).write_bytes(pickle.dumps({case: tables(case) for case in CASES}))
