"""Interest-rate curves, the Bank of England's among them."""

import numpy as np
import openpyxl
import pytest

from calibration import InputError
from calibration.economy.curve import read_forward_rates

BANK = ",UK nominal spot curve\nMaturity\nyears:,0.5,1,2\n02 Oct 25,,4,5\n01 Oct 25,3,3,3\n03 Oct 25,,,\n"


def test_a_term_of_zero_is_named_and_the_rest_are_read(cases, left_out):
    rates = read_forward_rates(path := str(cases / "curve_term_zero.csv"), 5)
    assert (rates[0], np.prod(1 + rates)) == pytest.approx((0.04, 1.042**5))
    assert left_out(path) == {"a term of 0, over which nothing is earned": 1}


def test_the_banks_layout_gives_its_latest_day_with_rates_continuously_compounded(saved, left_out):
    assert read_forward_rates(path := saved(BANK), 2) == pytest.approx(np.expm1([0.04, 0.06]))
    assert list(left_out(path).items())[1:] == [
        ("with no rates", 1),
        ("before the latest day, 2025-10-02", 1),
    ]


@pytest.mark.parametrize(
    "title", ["implied real spot", "implied inflation spot", "instantaneous nominal forward"]
)
def test_the_banks_other_curves_are_refused(saved, title):
    with pytest.raises(InputError, match="nominal spot curve is needed"):
        read_forward_rates(saved(BANK.replace("nominal spot", title)), 2)


def test_the_banks_workbook_gives_the_discount_factors_of_its_cells(shared):
    path = shared / "data" / "publishers" / "boe_nominal_curve_2025_10.xlsx"
    rows = list(openpyxl.load_workbook(path, data_only=True)["4. spot curve"].values)
    cells, terms = dict(zip(rows[3], rows[11], strict=True)), np.arange(1, 41)
    spot = 100 * np.log1p(read_forward_rates(str(path), 40)).cumsum() / terms
    assert spot == pytest.approx([cells[term] for term in terms], rel=1e-12)
    assert spot[9] == pytest.approx(4.8086, abs=5e-5)
