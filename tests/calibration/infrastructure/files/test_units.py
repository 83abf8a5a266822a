"""Figures in the wrong unit are refused with a hint, or get a warning if they could be meant."""

import pandas as pd
import pytest

from abm import run
from calibration import InputError
from calibration.economy.curve import read_forward_rates
from calibration.health.settings import HealthSettings
from calibration.health.user_data.life_table import read_life_table
from calibration.health.user_data.prevalence import fit_prevalence
from calibration.health.user_data.transitions import read_transitions
from calibration.infrastructure.files.readings import readings_of
from calibration.infrastructure.files.tables import InputColumn, read_table
from products.utilisation.claims import read_claims

MOVES = "age,from,to,{}\n70,healthy,care home,{}\n70,healthy,dead,{}\n70,care home,dead,{}\n"
CLAIM = "claim_id,start,end,paid,{}\nC1,2025-01-01,2025-01-31,3720,{}\n"
READERS = {
    "transitions": lambda path: read_transitions(path, HealthSettings()),
    "curve": lambda path: read_forward_rates(path, 5),
    "life table": read_life_table,
    "prevalence": lambda path: fit_prevalence(path, None),
    "claims": lambda path: read_claims(path, 150, 0, False),
}


@pytest.mark.parametrize(
    ("reader", "text", "hint"),
    [
        ("transitions", MOVES.format("intensity", 0.4, 0.9, 30), "If they are in per cent"),
        ("transitions", MOVES.format("probability", 0.4, 0.9, 30), "with its % sign"),
        ("curve", "term,rate\n1,3.8\n5,4.2\n", "with its % sign"),
        ("curve", "term,rate (%)\n1,0.038\n5,0.042\n", "though the heading says %"),
        ("life table", "age,male,female\n65,12.2,7.8\n", "per 1,000"),
        ("life table", "Males,,Females,\nage,qx,age,qx\n65,12.2,65,7.8\n", "per 1,000"),
        ("prevalence", "age,care_at_home,care_home\n80,10,4\n", "with its % sign"),
        ("prevalence", "age,care_at_home,care_home\n65,0.9,0.3\n", "with its % sign"),
        ("claims", CLAIM.format("indexation", 3), "with its % sign"),
        ("claims", CLAIM.format("indexation (%)", 0.03), "though the heading says %"),
    ],
)
def test_the_wrong_unit_is_refused(saved, reader, text, hint):
    with pytest.raises(InputError, match=hint):
        READERS[reader](saved(text))


@pytest.mark.parametrize(
    ("key", "text", "warning"),
    [
        ("health.transitions", MOVES.format("intensity", 0.01, 0.4, 0.5), "life expectancy at 65 of 3.0"),
        ("economy.interest_curve", "term,rate\n1,0.15\n5,0.15\n", "reach 15% a year"),
        ("care.regional_fees", "region,nursing_market_fee\nLondon,8500\n", "Fees must be weekly"),
        ("care.regional_fees", "region,at_home_council_rate\nLondon,24\n", "Fees must be weekly"),
    ],
)
def test_a_figure_that_is_possible_but_unlikely_is_read_with_a_warning(saved, key, text, warning):
    result = run({"years": 1, "population.people": 100, "choice.rule": "none", key: saved(text)})
    assert warning in result.warnings[-1]


def test_the_same_intensities_as_fractions_are_read_and_rows_of_staying_are_named(saved, left_out):
    path = saved(MOVES.format("intensity", 0.004, 0.009, 0.3) + "70,healthy,healthy,-0.013\n")
    assert READERS["transitions"](path).intensities(0, 70.0, 2026)[0, -1] == pytest.approx(0.009)
    assert left_out(path) == {"of staying, which follows from the moves": 1}


def test_a_high_rate_is_read_with_its_sign(saved):
    assert read_forward_rates(saved("term,rate\n1,15%\n"), 1) == pytest.approx([0.15])


def test_dates_may_be_excels_day_numbers(saved):
    claim = READERS["claims"](path := saved("claim_id,start,end,paid\nC1,45658,45688.75,3720\n")).iloc[0]
    assert (claim["start"], claim["end"]) == (pd.Timestamp("2025-01-01"), pd.Timestamp("2025-01-31"))
    assert "numbers in 'start' as Excel's days" in readings_of([path])[0].assumed


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A"])
def test_an_error_in_a_workbook_does_not_take_the_default(tmp_path, error):
    pd.DataFrame({"id": ["a"], "weight": [error]}).to_excel(tmp_path / "book.xlsx", index=False)
    with pytest.raises(InputError, match="row 2, column 'weight': expected a number"):
        read_table(tmp_path / "book.xlsx", [InputColumn("id", "text"), InputColumn("weight", default=1.0)])
