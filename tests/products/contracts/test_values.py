from functools import partial

import numpy as np
import pyliferisk
import pytest

from calibration import Care, HealthModel
from calibration.economy.settings import EconomySettings
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from products.contracts.contract import Contract
from products.contracts.guarantee import black_put
from products.contracts.premium_rates import premium_rates
from products.contracts.settings import Basis, InsurerSettings
from products.contracts.values import unit_values

valued = partial(unit_values, insurer=InsurerSettings())


def model_with(rates):
    def intensities(sex, age, year):
        table = np.zeros((*age.shape, 4, 4))
        for (source, target), rate in rates.items():
            table[..., source, target] = rate(age)
        return table

    return HealthModel("test", ("healthy", "at_home", "care_home", "dead"), tuple(Care), intensities)


@pytest.mark.parametrize("age", [50, 65, 90])
def test_with_no_disability_values_match_a_life_contingency_library(age):
    def force(ages):
        return 0.0005 + 2e-5 * 1.1**ages

    deaths = [*(-np.expm1(-force(np.arange(115) + 1.0))), 1.0]
    table = pyliferisk.Actuarial(nt=[0, *(1000 * q for q in deaths)], i=0.04)
    health, economy = model_with({(state, 3): force for state in range(3)}), EconomySettings()
    values = valued(Contract(), Basis(), health, economy, 2026, 0)
    capped = valued(Contract(last_premium_age=99), Basis(), health, economy, 2026, 0)
    assert values.premiums[0, 0, age, 0] == pytest.approx(pyliferisk.aax(table, age), abs=1e-8)
    assert capped.premiums[0, 0, age, 0] == pytest.approx(pyliferisk.aaxn(table, age, 100 - age), abs=1e-8)

    # The library pays at the year's end. Each year's cover is moved to the moment of death.
    ages, delta = np.arange(age, 116), np.log(1.04)
    mu = np.where(ages == 115, 50.0, force(ages + 1.0))
    endowments = np.array([pyliferisk.nEx(table, age, int(n)) for n in ages - age])
    annuity = endowments * -np.expm1(-mu - delta) / (mu + delta)
    for extra, expected in (({"life_annuity": 1}, annuity.sum()), ({"life_cover": 1}, annuity @ mu)):
        found = valued(Contract(indexation=0, **extra), Basis(), health, economy, 2026, 0)
        assert found.benefits[0, 0, age, 0] == pytest.approx(expected, abs=1e-8)


def test_constant_intensities_give_the_closed_form():
    onset, death, death_in_care, delta = 0.1, 0.25, 0.6, np.log(1.04)
    rates = {
        (0, 2): lambda _: onset,
        (0, 3): lambda _: death,
        (1, 3): lambda _: 1,
        (2, 3): lambda _: death_in_care,
    }
    values = valued(Contract(indexation=0), Basis(), model_with(rates), EconomySettings(), 2026, 0)
    leaving = onset + death
    assert values.benefits[0, 0, 45, 0] == pytest.approx(
        25_000 * onset / (leaving + delta) / (death_in_care + delta)
    )
    assert values.maintenance[0, 0, 45, 2] == pytest.approx(
        -np.expm1(-death_in_care - delta)
        / (death_in_care + delta)
        / (1 - 1.02 * np.exp(-death_in_care - delta))
    )
    # A home due after T years is worth exp(-qT) at any interest, unless a basis says how it grows.
    for basis, net in (
        (Basis(), 0.035),
        (Basis(interest=0.1), 0.035),
        (Basis(house_price_growth=0.03), delta - np.log(1.03)),
    ):
        home = valued(Contract(), basis, model_with(rates), EconomySettings(), 2026, 0).home
        assert home[0, 0, 45, 0] == pytest.approx(0.97 * np.exp(-0.035 / 2) * leaving / (leaving + net))


def prices(contract=None, **insurer):
    return premium_rates(
        contract or Contract(),
        InsurerSettings(**insurer),
        health_model(HealthSettings()),
        EconomySettings(),
        2026,
        1,
    )


def test_a_loan_that_rolls_up_at_the_insurers_return_equals_the_single_premium():
    found = prices(Contract(loan_rate=0.04))
    assert found.loan[0, :, 65:81] == pytest.approx(found.single[0, :, 65:81])


def test_the_unisex_price_lies_between_the_sexes_and_is_loaded():
    men, women = prices(unisex=False, loading=0, expense_rate=0).single[0, :, 65]
    assert men < women
    assert prices().single[0, :, 65] == pytest.approx((0.45 * men + 0.55 * women) * 1.2 / 0.95)


def test_blacks_formula_matches_a_textbook_put():
    # Share 42, strike 40, 10% interest, 20% volatility, half a year.
    assert np.exp(-0.05) * black_put(40, 42 * np.exp(0.05), 0.2 * 0.5**0.5) == pytest.approx(0.8086, abs=1e-4)
