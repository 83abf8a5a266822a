"""The recursions on rates that change with sex, age and year, against sums taken forwards."""

import numpy as np
import pytest
from scipy.integrate import quad_vec
from scipy.linalg import expm
from scipy.stats import lognorm

from calibration import Care, HealthModel
from calibration.economy.paths import central_path
from calibration.economy.settings import EconomySettings
from calibration.exponential import exponentials
from products.contracts.assumptions import assumptions
from products.contracts.contract import Contract
from products.contracts.guarantee import Guarantee, black_put
from products.contracts.legs import backward, legs
from products.contracts.premium_rates import premium_rates
from products.contracts.settings import Basis, InsurerSettings
from products.contracts.values import unit_values

RATES = np.array([[0, 0.2, 0.1, 0.15], [0.3, 0, 0.3, 0.3], [0, 0, 0, 0.5], [0, 0, 0, 0]])
HEALTH = HealthModel(
    "made up",
    ("healthy", "at_home", "care_home", "dead"),
    tuple(Care),
    lambda sex, age, year: RATES * (age / 110 - 0.2 * sex + (year - 2026) / 50)[..., None, None],
)
INSURER = InsurerSettings()
ECONOMY, BENEFITS = EconomySettings(), np.array([0, 10_000, 25_000, 0])


def generator(age, year):
    """A woman's."""
    rates = (
        RATES * ((age + 1) / 110 - 0.2 + year / 50) if age < 115 else np.outer([1, 1, 1, 0], [0, 0, 0, 50])
    )
    return rates - np.diag(rates.sum(axis=1))


def integral(matrix):
    return quad_vec(lambda time: expm(matrix * time), 0, 1, epsrel=1e-13)[0]


@pytest.mark.parametrize("size", [0.01, 0.2, 3, 40])
def test_the_exponential_and_its_integral_match_scipys(size):
    matrix = size * generator(100, 0)
    end, total = exponentials(matrix, 0.05)
    assert end == pytest.approx(expm(matrix - 0.05 * np.eye(4)), abs=1e-13)
    assert total == pytest.approx(integral(matrix - 0.05 * np.eye(4)), abs=1e-13)


def test_a_later_years_values_follow_that_years_rates_lapses_and_prices():
    path = central_path(EconomySettings(inflation=0.1), 2)
    values = unit_values(
        Contract(), Basis(lapse_rate=0.2), HEALTH, ECONOMY, 2026, 2, insurer=INSURER, path=path
    )

    def benefits(lapse):
        chances, total = np.eye(4), 0
        for ahead, age in enumerate(range(113, 116)):
            chances, rates = chances * (1 - lapse, 1, 1, 1), generator(age, 2 + ahead)
            total += (1.02 / 1.04) ** ahead * chances @ integral(rates - np.log(1.04) * np.eye(4)) @ BENEFITS
            chances = chances @ expm(rates)
        return 1.1**2 * total

    assert values.benefits.shape == (3, 2, 116, 4)
    assert values.benefits[2, 1, 113] == pytest.approx(benefits(0))
    assert values.benefits_with_lapses[2, 1, 113] == pytest.approx(benefits(0.2))
    held, woman, age = np.eye(3)[..., None], np.full(3, 1), np.full(3, 113 - 40)
    paid = legs(values.assumed)["claims"].forward(2, woman, age, held)[1]
    assert paid == pytest.approx((integral(generator(113, 2)) @ BENEFITS)[:3])
    assert not values.benefits[:, :, :40].any() and values.benefits[:, :, 40, :3].all()


def test_no_price_is_given_below_40_or_for_premiums_past_their_last_age():
    prices = premium_rates(Contract(last_premium_age=80), InsurerSettings(), HEALTH, ECONOMY, 2026, 2)
    assert prices.single.shape == (2, 2, 116)
    assert list(np.flatnonzero(np.isfinite(prices.single[1, 0]))) == list(range(40, 116))
    assert list(np.flatnonzero(np.isfinite(prices.regular[1, 0]))) == list(range(40, 81))


def test_fixed_indexation_takes_the_place_of_prices():
    fixed = unit_values(Contract(indexation=0.05), Basis(), HEALTH, ECONOMY, 2026, 1, insurer=INSURER)
    linked = unit_values(
        Contract(), Basis(), HEALTH, EconomySettings(inflation=0.05), 2026, 1, insurer=INSURER
    )
    assert np.allclose(fixed.benefits, linked.benefits, rtol=1e-12)


def test_the_guarantee_is_the_expected_shortfall_of_a_lognormal_home_when_the_loan_ends():
    basis = assumptions(Contract(loan_rate=0.045), Basis(), HEALTH, ECONOMY, 2026, 6)
    found = Guarantee(basis, 0.2, 0.03).per_pound(1, np.array([0.8]))[1, 112 - 40, :, 0]
    living_there, expected, proceeds = np.eye(2), 0, 0.97 * np.exp(-0.035 / 2)
    for ahead, age in enumerate(range(112, 116)):
        before, term = living_there, ahead + 0.5
        living_there = living_there @ expm(generator(age, 1 + ahead)[:2, :2])
        home = lognorm(0.2 * term**0.5, scale=proceeds * 1.04**term * np.exp(-(0.03 + 0.02) * term) / 0.8)
        debts = np.linspace(0, 1.045**term, 20_001)
        expected += (before - living_there).sum(axis=1) * np.trapezoid(home.cdf(debts), debts) / 1.04**term
    assert found == pytest.approx([*expected, 0])


def test_a_put_with_no_volatility_is_worth_its_shortfall():
    assert list(black_put(np.array([3.0, 2.0, 1.0]), 2.0, 0.0)) == pytest.approx([1, 0, 0], abs=1e-9)


def monthly_claims(contract, state):
    """Month by month, in the state reached at each month's middle, by the exact amount drawn."""
    paths, value, paid = {(0, 0.0): np.eye(4)[state]}, 0.0, np.zeros(3)
    for number in range(36):
        year, after = number // 12, {}
        half = expm(generator(113 + year, year) / 24)
        for (waited, drawn), chances in paths.items():
            for now, chance in enumerate((chances @ half)[:3]):
                payment = min(BENEFITS[now] / 12, (contract.pool or np.inf) - drawn) * (
                    waited >= contract.waiting_months
                )
                place = min(waited + (now > 0), contract.waiting_months), round(drawn + payment, 4)
                after[place] = after.get(place, 0) + chance * half[now]
                paid[year] += chance * payment * 1.02**year
                value += chance * payment * 1.02**year / 1.04 ** ((number + 0.5) / 12)
        paths = after
    return value, paid


@pytest.mark.parametrize(
    ("terms", "error"),
    [
        ({"waiting_months": 3}, 1e-6),
        ({"waiting_months": 1, "pool": 125_000 / 3}, 1e-6),  # each payment is a whole number of steps
        ({"pool": 11_000}, 1e-3),
    ],
)
def test_limited_claims_match_an_account_of_each_month_waited_and_pound_drawn(terms, error):
    contract = Contract(**terms)
    leg = legs(assumptions(contract, Basis(), HEALTH, ECONOMY, 2026, 3))["claims"]
    for state in (0, 2):
        value, paid = monthly_claims(contract, state)
        assert backward(leg)[0, 1, 113 - 40, state, 0] == pytest.approx(value, rel=error)
        held, worth = np.zeros((1, *leg.shape[-2:])), 0
        held[0, state, 0] = 1
        for year in range(3):
            held, in_year, at_start = leg.forward(year, np.array([1]), np.array([113 - 40 + year]), held)
            assert in_year[0] == pytest.approx(paid[year], abs=error * paid.sum())
            assert year or in_year[0] == pytest.approx(paid[0], rel=error)
            worth += at_start[0] / 1.04**year
        assert worth == pytest.approx(value, rel=error)
