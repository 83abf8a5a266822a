from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from calibration.infrastructure.errors import InputError
from products.pathways.mortality import LAST_AGE, LOG_HAZARD, deaths_from, fit_log_hazard
from products.pathways.pricing import pathway_quote
from products.pathways.settings import PathwayBasis


@pytest.fixture
def women(shared):
    table = pd.read_csv(shared / "data/life_tables_england.csv")
    return table.query("period == '2010-2012' and sex == 'female'").set_index("age")


def test_the_shipped_curve_is_the_fit_to_the_life_table(women):
    assert fit_log_hazard(women.index, women.qx) == pytest.approx(LOG_HAZARD, rel=1e-6)


@pytest.mark.parametrize("age", [50, 65, 75, 90])
def test_the_curve_gives_the_life_tables_expectation_of_life(women, age):
    deaths = deaths_from(age)
    assert deaths.sum() == pytest.approx(1)
    assert deaths @ (np.arange(len(deaths)) + 0.5) == pytest.approx(women.ex[age], abs=0.15)


def test_the_single_premium_is_the_integral_of_the_discounted_benefits():
    basis = PathwayBasis(shares=(1.0,), years_at_home=(3,), years_in_care_home=(2,), death_timing=0.5)

    def paid(start, end):
        return quad(lambda time: (1.02 / 1.04) ** time, start, end)[0]

    ends = np.arange(75, LAST_AGE + 1) - 70 + 0.5
    values = [10_000 * paid(end - 5, end - 2) + 25_000 * paid(end - 2, end) for end in ends]
    assert pathway_quote(70, basis).single == pytest.approx(deaths_from(75) @ values, rel=1e-12)


def test_with_no_real_interest_the_single_premium_is_the_expected_benefit():
    quote = pathway_quote(65, PathwayBasis(inflation=0.04))
    assert quote.single == pytest.approx(0.1 * (7 * 10_000 + 4 * 25_000))


def test_a_loan_rolled_up_at_the_investment_return_equals_the_single_premium():
    quote = pathway_quote(65, PathwayBasis(mortgage_rate=0.04))
    assert quote.equity_loan == pytest.approx(quote.single)


def test_a_premium_capped_at_the_age_of_purchase_is_paid_once():
    quote = pathway_quote(85)
    assert quote.capped == pytest.approx(quote.single)
    assert pathway_quote(86).capped is None


@pytest.mark.parametrize("name", PathwayBasis.model_fields)
def test_every_key_moves_a_price(name):
    value = getattr(PathwayBasis(), name)
    other = value[::-1] if isinstance(value, tuple) else value + (1 if value > 1 else 0.01)
    assert astuple(pathway_quote(65, PathwayBasis(**{name: other}))) != astuple(pathway_quote(65))


def test_the_longest_pathway_is_priced_at_the_oldest_age():
    basis = PathwayBasis(shares=(1.0,), years_at_home=(15,), years_in_care_home=(15,))
    assert pathway_quote(90, basis).single > 0


@pytest.mark.parametrize("age", [49, 91, 65.5, float("nan")])
def test_an_age_outside_the_basis_is_refused(age):
    with pytest.raises(InputError, match="whole ages from 50 to 90"):
        pathway_quote(age)
