"""A code for a missing value is never taken for a state of health."""

import numpy as np
import pytest

from calibration import InputError
from calibration.health.settings import HealthSettings
from calibration.health.user_data.counts import fit_counts
from calibration.health.user_data.panel import fit_panel
from calibration.infrastructure.files.readings import readings_of

COUNTS = "age,from,to,count,exposure\n" + "".join(
    f"{age},{state},{state + 1},{age - 40},1000\n" for state in (1, 2, 3) for age in (70, 75)
)


@pytest.fixture
def panel(cases):
    return (cases / "panel_missing_code.csv").read_text()


@pytest.mark.parametrize("code", ["-1", "-8", "99", "NA", ".", ""])
def test_the_rows_with_a_code_are_named(saved, panel, code):
    with pytest.raises(InputError, match=r"rows 69, 72, 75, 78, column 'state': .*health\.missing_states"):
        fit_panel(saved(panel.replace("-1", code)), HealthSettings(), degree=0)


@pytest.mark.parametrize("code", [-1, 99, "NA"])
def test_a_listed_code_is_left_out_and_invents_no_recovery(saved, panel, left_out, code):
    path = saved(panel.replace("-1", str(code)))
    found = fit_panel(path, HealthSettings(missing_states=(code,)), degree=0).coefficients
    rates = dict(zip(found["from"] + found["to"], np.exp(found["coefficient"]), strict=True))
    assert "31" not in rates
    assert [rates[move] for move in ("12", "23", "34")] == pytest.approx([0.221, 0.317, 0.200], abs=5e-4)
    assert left_out(path) == {"with a state in health.missing_states": 4}


def test_sightings_that_show_no_interval_are_named(saved, panel, left_out):
    path = saved(panel + "27,80,1\n22,83,4\n")
    fit_panel(path, HealthSettings(missing_states=(-1,)), degree=0)
    assert left_out(path) == {
        "with a state in health.missing_states": 4,
        "of someone seen only once": 1,
        "of someone already dead": 1,
    }


def test_a_high_number_is_death_if_no_other_state_can_be_with_a_warning_until_the_user_says_so(saved):
    path = saved(COUNTS.replace("3,4,", "3,9,"))
    for codes, warnings in ((None, 1), ((), 0)):
        assert fit_counts(path, HealthSettings(missing_states=codes)).parameters.states == (
            "1",
            "2",
            "3",
            "9",
        )
        assert len(readings_of([path])[0].doubts) == warnings


def test_the_meaning_given_to_numbered_states_is_reported_with_the_rows_left_out(saved):
    fit_counts(path := saved(COUNTS + "80,1,2,0,0\n"), HealthSettings())
    assert str(readings_of([path])[0]).endswith(
        "used 6, taking state 1 as none, 2 as at_home, 3 as care_home, 4 as dead. "
        "Left out row 8, with no exposure."
    )


def test_states_that_differ_only_by_a_sign_stay_apart(saved):
    path = saved(
        COUNTS.replace(",1,2,", ",well,2 ADL,")
        .replace(",2,3,", ",2 ADL,2+ ADL,")
        .replace(",3,4,", ",2+ ADL,dead,")
    )
    fit = fit_counts(path, HealthSettings(at_home_states=("2 ADL",), care_home_states=("2+ ADL",)))
    assert fit.parameters.states == ("well", "2_adl", "2+_adl", "dead")
