"""The simulated outcomes, and the risk measures and standard errors taken from them."""

import numpy as np
import pytest
from scipy.stats import norm

from abm import Scenario, portfolio
from calibration import InputError
from calibration.economy.paths import central_path, random_path

STILL_ECONOMY = {f"economy.{name}_volatility": 0 for name in ("inflation", "interest", "fee", "house_price")}
KNOWN_RATES = {
    f"portfolio.risk.{risk}_{kind}": 0
    for risk in ("mortality", "disability")
    for kind in ("uncertainty", "volatility")
}
NO_DOUBT = STILL_ECONOMY | KNOWN_RATES
NO_RUNNING_COSTS = {f"insurer.{name}_expense": 0 for name in ("initial", "yearly", "claims")}
NEVER = {(state, "dead"): 1e-12 for state in ("healthy", "care_at_home", "care_home")}
OLD = {"sex": "female", "issue_year": 2025, "issue_age": 111, "method": "single"}


def futures(count, lives=5000):
    return {"portfolio.risk.scenarios": count, "portfolio.risk.lives": lives}


def test_lives_lived_one_by_one_have_the_expected_cash_flows(book, scenario_of):
    many = book.changed(lambda policy: policy._replace(weight=1000 * policy.weight))
    result = portfolio(scenario_of(many, NO_DOUBT | futures(50, 10_500)))
    outcomes, expected = result.scenarios, 1000 * book.table(book.present_values).sum(numeric_only=True)
    assert list(outcomes.scenario) == list(range(50))
    for found, exact in (
        (outcomes.benefits, expected.benefits),
        (outcomes.receipts, expected.receipts),
        (outcomes.loss, -expected.cash_flows),
    ):
        assert abs(found.mean() - exact) < 4 * found.sem() < 0.007 * expected.receipts
    years, means = result.years, result.fan.pivot(index="year", columns="measure", values="mean")
    assert list(means.index) == list(years.year)
    paid = years.claims + years.annuities + years.death_benefits
    assert list(means.benefits_paid) == pytest.approx(list(paid), rel=0.02)
    for name in ("net_cash_flow", "invested_assets"):
        assert list(means[name]) == pytest.approx(list(years[name]), abs=0.01 * years[name].abs().max())


def test_with_lives_certain_each_future_follows_from_its_economy(book_of, scenario_of):
    """Nobody's health changes until 115, when they die after a fiftieth of a year on average."""
    later = {"sex": "male", "issue_year": 2027, "issue_age": 112, "weight": 300}
    book = book_of(
        OLD | {"state": "care_home", "cover": 2, "weight": 300},
        later | {"method": "single", "premium": 10_000},
        later | {"method": "regular", "premium": 3_000},
        later | {"method": "equity_share", "equity_share": 0.2, "home": 100_000},
        later | {"method": "equity_loan", "loan": 50_000, "home": 51_000},
    )
    scenario = scenario_of(
        book, futures(25) | NO_RUNNING_COSTS | {"seed": 7, "economy.inflation_volatility": 0.04}, NEVER
    )
    result, central = portfolio(scenario), central_path(scenario.economy, 5)
    paid, in_hand = [], []
    for number, found in result.scenarios.iterrows():
        path = random_path(scenario.economy, central, 7, number)
        v = np.append(1, np.cumprod(1 / (1 + path.interest)))
        in_year = (1 - 1 / (1 + path.interest[:3])) / np.log1p(path.interest[:3])
        claims = 50_000 * path.prices[:4] * v[:4] * np.append(in_year, 1 / 50)
        # A later sale's price moves with the benefit, and its home with house prices.
        scale, last_days = path.prices[1] / 1.02, (path.houses[5] / path.houses[4]) ** 0.02
        growth, at_death = path.houses[4] / path.houses[1] * last_days, v[4] / (1 + path.interest[4]) ** 0.02
        growth *= 0.97 * np.exp(-0.035 / 2)
        debt, home = scale * 50_000 * 1.045**3.02, 51_000 * path.houses[1] / 1.035 * growth
        receipts = np.array([0, 13_000, 3_000, 3_000, 3_000]) * scale * v[:5]
        receipts[4] += (scale * 20_000 * growth + min(debt, home)) * at_death
        assert found.benefits / 300 == pytest.approx(claims.sum(), rel=2e-3)
        assert found.receipts / 300 == pytest.approx(receipts.sum(), rel=2e-3)
        assert found.shortfall / 300 == pytest.approx(max(debt - home, 0) * at_death, abs=100)
        assert found.loss == pytest.approx(found.benefits - 0.95 * found.receipts)
        worth = 300 * (0.95 * receipts - np.append(claims, 0))
        assets = (result.summary["risk"]["opening_assets"] + worth.cumsum()) / v[1:6]
        assert found.peak_funding_need == pytest.approx(max(-assets.min(), 0), abs=1)
        paid.append(300 * 50_000 * path.prices[2])
        in_hand.append(assets[1])
    fan = result.fan.set_index(["measure", "year"])
    for place, values in ((("benefits_paid", 2028), paid), (("invested_assets", 2027), in_hand)):
        expected = [np.mean(values), *np.percentile(values, [5, 25, 50, 75, 95])]
        assert list(fan.loc[place, ["mean", "p5", "p25", "p50", "p75", "p95"]]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("risk", "move", "product"),
    [
        ("mortality", ("healthy", "dead"), {"product.life_cover": 25_000}),
        ("disability", ("healthy", "care_home"), {}),
    ],
)
def test_doubt_about_a_rate_is_lognormal_with_mean_one_and_grows_by_its_drift(
    book_of, scenario_of, risk, move, product
):
    doubt = {f"portfolio.risk.{risk}_uncertainty": 0.4, f"portfolio.risk.{risk}_volatility": 0.1}
    book, level = (
        book_of(OLD | {"issue_year": 2035, "issue_age": 114, "weight": 1000}),
        {"product.indexation": 0},
    )
    scenario = scenario_of(book, NO_DOUBT | futures(1000) | doubt | product | level, NEVER | {move: 0.2})
    first_year = portfolio(scenario).fan.query("measure == 'benefits_paid' and year == 2035").iloc[0]
    for point in (5, 25, 50, 75, 95):
        rate = 0.2 * np.exp(0.5 * norm.ppf(point / 100) - 0.5**2 / 2)  # 0.5² = 0.4² + 9 × 0.1²
        share = -np.expm1(-rate) if risk == "mortality" else 1 + np.expm1(-rate) / rate
        assert first_year[f"p{point}"] == pytest.approx(25e6 * share, rel=0.1)


def test_var_cte_and_ruin_are_read_from_the_simulated_losses(book_of, scenario_of, warnings_of):
    book = book_of(OLD | {"weight": 20})
    result = portfolio(scenario_of(book, futures(200) | {"portfolio.risk.level": 0.8}))
    risk, losses = result.summary["risk"], np.sort(result.scenarios.loss)
    assert list(result.risk.level) == [0.75, 0.8, 0.9, 0.95, 0.99]
    for row in result.risk.itertuples():
        beyond = round(200 * (1 - row.level))
        assert (row.var, row.cte) == pytest.approx((losses[-beyond - 1], losses[-beyond:].mean()))
        assert (row.var_margin, row.cte_margin) == pytest.approx(np.array([row.var, row.cte]) - losses.mean())
    assert result.risk.iloc[1].to_dict().items() <= risk.items()
    assert risk["opening_assets"] == pytest.approx(book.opening_assets())
    assert risk["capital"] == result.summary["capital"]["capital_requirement"]
    ruined = np.mean(losses > book.opening_assets() + risk["capital"])
    assert 0.05 < ruined == risk["probability_of_ruin"]
    assert risk["probability_of_ruin_standard_error"] == pytest.approx(np.sqrt(ruined * (1 - ruined) / 200))
    assert risk["mean_loss"] == pytest.approx(losses.mean())
    assert risk["mean_loss_standard_error"] == pytest.approx(losses.std(ddof=1) / np.sqrt(200))
    assert (risk["scenarios"], risk["variance_from_sampling"], warnings_of(result)) == (200, 0, [])


def test_later_sales_are_set_against_the_capital_that_they_bring(book_of, scenario_of):
    later = OLD | {"issue_year": 2028, "premium": 40_000, "weight": 5}
    both = portfolio(scenario_of(book_of(OLD, later), futures(2))).summary["risk"]["capital"]
    first, second = (
        portfolio(scenario_of(book_of(each))).capital.capital_requirement for each in (OLD, later)
    )
    assert both == pytest.approx(first[0] + second[2] / 1.04**2)


def test_the_ruin_of_one_policy_is_the_chance_that_its_claim_outlasts_the_capital(book_of, scenario_of):
    book = book_of(OLD | {"state": "care_home"}, experience={"interest": 0.0}, reserving={"interest": 0.0})
    keys = (
        NO_DOUBT | NO_RUNNING_COSTS | futures(1000) | {"product.indexation": 0, "portfolio.capital": 15_000}
    )
    risk = portfolio(scenario_of(book, keys, NEVER | {("care_home", "dead"): 0.8})).summary["risk"]
    years_funded = (risk["opening_assets"] + 15_000) / 25_000
    assert risk["opening_assets"] == pytest.approx(25_000 * ((1 - np.exp(-2.4)) / 0.8 + np.exp(-2.4) / 50))
    assert (
        abs(risk["probability_of_ruin"] - np.exp(-0.8 * years_funded))
        < 3 * risk["probability_of_ruin_standard_error"]
    )


def test_standard_errors_match_the_spread_over_seeds(book_of, scenario_of):
    keys = futures(60) | {"portfolio.risk.level": 0.75, "portfolio.capital": 0}
    scenario = scenario_of(book_of(OLD | {"weight": 30, "issue_age": 112}), keys)
    risks = [portfolio(scenario.changed({"seed": seed})).summary["risk"] for seed in range(16)]
    for name in ("mean_loss", "var", "cte", "probability_of_ruin"):
        spread = np.std([risk[name] for risk in risks], ddof=1)
        assert 0.6 < spread / np.mean([risk[f"{name}_standard_error"] for risk in risks]) < 1.5, name


def test_sampling_a_quarter_of_the_book_accounts_for_three_quarters_of_the_variance(
    book_of, scenario_of, warnings_of
):
    result = portfolio(scenario_of(book_of(OLD | {"weight": 400}), NO_DOUBT | futures(1500, 100)))
    share = result.summary["risk"]["variance_from_sampling"]
    assert share == pytest.approx(0.75, abs=0.1)
    assert warnings_of(result) == [
        "The 99.5% level has only 8 of the random futures beyond it, so its VaR and CTE are rough. "
        "Raise --scenarios before quoting them.",
        f"{share:.0%} of the loss's variance comes from sampling the book. Raise portfolio.risk.lives.",
    ]


@pytest.mark.parametrize(
    ("used", "waits", "pool"),
    [
        ({"months_in_care": 2}, 4, 30_000),
        ({"months_in_care": None}, 0, 30_000),
        ({"months_in_care": 2, "pool_used": 0.255}, 0, 22_350),
    ],
)
def test_a_claim_serves_the_rest_of_its_wait_and_draws_the_rest_of_its_pool(
    book_of, scenario_of, used, waits, pool
):
    book, force = book_of(OLD | {"state": "care_home", "weight": 5000} | used), np.log(1.04) + 0.3
    limits = {"product.waiting_months": 6, "product.pool": 30_000, "product.indexation": 0}
    result = portfolio(
        scenario_of(
            book, limits | NO_DOUBT | NO_RUNNING_COSTS | futures(20), NEVER | {("care_home", "dead"): 0.3}
        )
    )
    exact = 5000 * 25_000 * np.exp(-force * waits / 12) * -np.expm1(-force * pool / 25_000) / force
    assert result.summary["reserve"] == pytest.approx(exact, rel=2e-3)
    assert result.summary["present_value_of_benefits"] == pytest.approx(result.summary["reserve"])
    assert result.summary["capital"]["best_estimate"] == pytest.approx(result.summary["reserve"])
    assert result.years.claims.sum() == pytest.approx(
        5000 * 25_000 * np.exp(-0.3 * waits / 12) * -np.expm1(-0.3 * pool / 25_000) / 0.3, rel=2e-3
    )
    assert result.scenarios.benefits.mean() == pytest.approx(exact, rel=5e-3)


def test_too_many_simulated_lives_are_refused():
    with pytest.raises(InputError, match="can be at most 2,000,000,000"):
        portfolio(Scenario().changed(futures(2001, 1_000_000)))


@pytest.mark.parametrize(("count", "warned"), [(79, True), (80, False)])
def test_fewer_than_twenty_futures_in_the_tail_bring_a_warning(
    book_of, scenario_of, count, warned, warnings_of
):
    scenario, done = scenario_of(book_of(OLD), futures(count) | {"portfolio.risk.level": 0.75}), []
    result = portfolio(scenario, workers=1, progress=done.append)
    assert ["random futures beyond it" in each for each in warnings_of(result)] == [True] * warned
    assert done[-4:] == [0.625, 0.75, 0.875, 1]
