"""The drawdown study, against each life's account kept month by month on the same draws."""

from itertools import islice
from math import exp

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from abm import Result, Scenario, drawdown
from abm.present.formats import about, estimate
from calibration.economy.regimes import RegimeMarket, market_months
from calibration.infrastructure import streams
from calibration.infrastructure.draws import uniforms
from products.planning.drawdown.health import five_state_model

LIVES, MONTHS, WEALTH, DEAD, SEED = 100, 48, 600_000, 4, 3
KEYS = {
    "age": 100,
    "years": MONTHS // 12,
    "lives": LIVES,
    "wealth": WEALTH,
    "care_cost": 160_000,
    "pension": {"age": 101},
    "compare_splits": ((0.9, 0.05), (0.1, 0.2)),
    "compare_targets": 0.3,
    "compare_mixes": 0.7,
}
# Care share, death share, volatility target and fixed mix.
STRATEGIES = {
    "care 10%, death 20%, target 20%": (0.1, 0.2, 0.2, np.nan),
    "care 90%, death 5%, target 20%": (0.9, 0.05, 0.2, np.nan),
    "care 10%, death 20%, target 30%": (0.1, 0.2, 0.3, np.nan),
    "care 10%, death 20%, fixed 70% stock": (0.1, 0.2, np.nan, 0.7),
}
DISCOUNT = exp(-(3 / 7 * 0.04 + 4 / 7 * 0.02) / 12)  # a month, at the bond's long-run rate
OUTCOMES = [
    "consumption",
    "pension",
    "bequest",
    "ran_out",
    "unfunded_care",
    "claims_value",
    "guarantee_cost",
    "guarantee_price",
]


def care_costs(month):
    return np.array([0, 1, 0, 1, 0]) * 160_000 / 12 * (1.02 * 1.015) ** (month // 12)


def age_pension(assets):
    """A month's, from the rules for a fortnight."""
    deemed = (0.0075 * min(assets, 64_200) + 0.0275 * max(assets - 64_200, 0)) / 26
    return max(1178.70 - max(0.5 * (deemed - 218), 3 * (assets - 321_500) / 1000, 0), 0) * 26 / 12


class ByHand:
    def __init__(self):
        # Nobody lives through the last month before 110.
        self.moves = [
            expm(five_state_model().intensities(1, 100 + (month + 0.5) / 12, 0) / 12) for month in range(119)
        ]
        market = RegimeMarket((0.08, 0.04), (0.2, 0.4), (0.04, 0.02), (0.4, 0.3))
        self.markets = list(islice(market_months(market, 0.94, LIVES, SEED), MONTHS))
        self.states, states = [], [0] * LIVES
        for month in range(MONTHS):
            draws = uniforms(SEED, np.arange(LIVES), month, streams.PLAN_HEALTH)
            states = [
                np.searchsorted(self.moves[month][now].cumsum(), draw)
                for now, draw in zip(states, draws, strict=True)
            ]
            self.states.append(states)
        self.factors = [1 + self.later(month, lambda _: np.arange(5) < DEAD) for month in range(MONTHS)]
        self.price, self.claims_to_come = self.later(-1, care_costs)[0], self.later(MONTHS - 1, care_costs)
        self.lives, self.years = {}, {}
        for name, strategy in STRATEGIES.items():
            lives, years = zip(*(self.life(life, *strategy) for life in range(LIVES)), strict=True)
            self.lives[name] = pd.DataFrame(lives)
            self.years[name] = pd.DataFrame([year for each in years for year in each])

    def later(self, month, payments):
        """The value at a month's end of the payments at each later one, by state."""
        chances, total = np.eye(5), 0
        for then in range(month + 1, 119):
            chances = chances @ self.moves[then]
            total += DISCOUNT ** (then - month) * chances @ payments(then)
        return total

    def stock_share(self, month, target, mix):
        return (
            np.full(LIVES, mix)
            if mix > 0
            else np.minimum(target / self.markets[month].estimated_volatility, 1)
        )

    def life(self, life, care_share, death_share, target, mix):
        cover, guarantee = min(care_share * WEALTH / self.price, 1), death_share * WEALTH
        liquid, fund, hedged, bonds = WEALTH - cover * self.price - guarantee, guarantee, guarantee, 1
        total, years = dict.fromkeys([*OUTCOMES, "years_lived"], 0.0), []
        year = {"consumption": 0, "pension": 0}
        for month, market in enumerate(self.markets):
            share, state, prices = (
                self.stock_share(month, target, mix)[life],
                self.states[month][life],
                1.02 ** (month // 12),
            )
            growth = share * market.stock[life] + (1 - share) * market.bond[life]
            hedged *= share * market.risk_neutral_stock[life] + (1 - share) * market.bond[life]
            liquid, fund, bonds = liquid * growth, fund * growth, bonds * market.bond[life]
            if state == DEAD:
                years.append({"age": 100 + month // 12, "bequest": (liquid + max(fund, guarantee)) / prices})
                break
            pension = age_pension((liquid + fund) / prices) if month >= 12 else 0
            liquid -= (1 - cover) * care_costs(month)[state]
            if liquid <= 0:
                total["ran_out"], total["unfunded_care"], liquid = (
                    1,
                    total["unfunded_care"] - liquid / prices,
                    0,
                )
                total.setdefault("ran_out_at", 100 + month // 12)
            withdrawal = liquid / self.factors[month][state]
            liquid -= withdrawal
            for name, amount in (("consumption", withdrawal / prices + pension), ("pension", pension)):
                total[name], year[name] = total[name] + amount, year[name] + amount
            total["claims_value"] += cover * care_costs(month)[state] * DISCOUNT ** (month + 1)
            total["years_lived"] += 1 / 12
            if month % 12 == 11:
                stocks = {"liquid_wealth": liquid / prices, "wealth": (liquid + fund) / prices}
                years.append({"age": 100 + month // 12, **year, **stocks})
                year = dict.fromkeys(year, 0)
        total["claims_value"] += cover * self.claims_to_come[state] * DISCOUNT**MONTHS
        total["bequest"] = (liquid + max(fund, guarantee)) / prices
        total["guarantee_cost"], total["guarantee_price"] = (
            max(guarantee - each, 0) / bonds for each in (fund, hedged)
        )
        return total, years

    def estimate(self, name, outcome):
        """The estimate, and each life's part of its error. Those for a year lived are ratios."""
        lives = self.lives[name]
        per = lives.years_lived if outcome in ("consumption", "pension") else np.ones(LIVES)
        estimate = lives[outcome].sum() / per.sum()
        return estimate, (lives[outcome] - estimate * per) / per.mean()


@pytest.fixture(scope="module")
def by_hand():
    return ByHand()


@pytest.fixture(scope="module")
def result():
    return drawdown(Scenario(seed=SEED, drawdown=KEYS))


def test_each_strategy_has_the_mean_outcomes_of_its_lives(result, by_hand):
    assert list(result.strategies.strategy) == list(STRATEGIES)
    for row, (name, strategy) in zip(result.strategies.to_dict("records"), STRATEGIES.items(), strict=True):
        shares = np.array([by_hand.stock_share(month, *strategy[2:]) for month in range(MONTHS)])
        growth = [
            share * each.stock + (1 - share) * each.bond
            for share, each in zip(shares, by_hand.markets, strict=True)
        ]
        premium = min(strategy[0] * WEALTH, by_hand.price)
        expected = {
            "strategy": name,
            **dict(
                zip(("care_share", "death_share", "target_volatility", "fixed_mix"), strategy, strict=True)
            ),
            "cover_premium": premium,
            "cover": premium / by_hand.price,
            "guarantee": strategy[1] * WEALTH,
            "stock_share": shares.mean(),
            "realised_volatility": np.log(growth).std() * np.sqrt(12),
        }
        for outcome in OUTCOMES:
            expected[outcome], errors = by_hand.estimate(name, outcome)
            expected[f"{outcome}_standard_error"] = errors.sem()
        for label, share in (("p5", 0.05), ("median", 0.5), ("p95", 0.95)):
            expected[f"bequest_{label}"] = by_hand.lives[name].bequest.quantile(share)
        assert row == pytest.approx(expected, nan_ok=True)


def test_the_summary_is_the_baseline_in_which_every_outcome_occurs(result, by_hand):
    summary = result.summary
    assert result.strategies.iloc[0].dropna().to_dict().items() <= summary.items()
    assert all(summary[outcome] > 0 for outcome in OUTCOMES)
    assert summary["cover_price"] == pytest.approx(by_hand.price)
    assert summary["survivors"] == np.mean(np.array(by_hand.states[-1]) != DEAD) > 0
    assert (summary["lives"], summary["years"], result.warnings) == (LIVES, 4, [])


def test_differences_are_paired_with_the_baseline_life_by_life(result, by_hand):
    assert len(result.differences) == 3 * len(OUTCOMES)
    for row in result.differences.itertuples():
        (own, errors), (base, base_errors) = (
            by_hand.estimate(name, row.measure) for name in (row.strategy, next(iter(STRATEGIES)))
        )
        assert (row.difference, row.standard_error) == pytest.approx(
            (own - base, (errors - base_errors).sem()), abs=1e-6
        )


def test_bands_and_ages_describe_those_who_live_through_each_year_or_die_in_it(result, by_hand):
    assert len(result.bands) == 4 * 4 * 5 and list(result.ages.age) == sorted([100, 101, 102, 103] * 4)
    for row in result.bands.itertuples():
        years = by_hand.years[row.strategy]
        values = years[row.measure][years.age == row.age].dropna()
        expected = (len(values), values.mean(), values.sem(), *values.quantile([0.05, 0.5, 0.95]))
        assert (row.lives, row.mean, row.standard_error, row.p5, row.median, row.p95) == pytest.approx(
            expected, abs=1e-6
        )
    for row in result.ages.itertuples():
        years, lives = by_hand.years[row.strategy], by_hand.lives[row.strategy]
        ran_out = lives.get("ran_out_at", pd.Series([np.nan] * LIVES)) <= row.age
        expected = (years.wealth[years.age == row.age].count() / LIVES, ran_out.mean(), ran_out.sem())
        assert (row.alive, row.ran_out, row.ran_out_standard_error) == pytest.approx(expected)


def test_standard_errors_match_the_spread_over_seeds():
    keys = KEYS | {
        "years": 1,
        "lives": 300,
        "care_cost": 900_000,
        "pension": {},
        "compare_splits": (),
        "compare_targets": (),
    }
    results = [drawdown(Scenario(seed=seed, drawdown=keys)) for seed in range(100)]
    ours = pd.DataFrame(result.summary for result in results)
    ratios = [ours[name].std() / ours[f"{name}_standard_error"].mean() for name in OUTCOMES]
    gaps = pd.concat(result.differences for result in results).groupby("measure")
    ratios += list((gaps.difference.std() / gaps.standard_error.mean())[["consumption", "bequest"]])
    assert ratios == pytest.approx([1] * len(ratios), abs=0.25)


def test_a_users_own_health_model_and_interest_price_the_cover(tmp_path, warnings_of):
    rows = [
        "age,from,to,intensity",
        "40,healthy,care_home,0.3",
        "40,healthy,dead,0.2",
        "40,care_home,dead,0.8",
    ]
    (tmp_path / "rates.csv").write_text("\n".join(rows))
    keys = {"health": "england", "valuation_interest": 0.05, "years": 1, "lives": 100}
    economy = {"inflation": 0, "fee_growth": 0}
    result = drawdown(
        Scenario(drawdown=keys, economy=economy, health={"transitions": str(tmp_path / "rates.csv")})
    )
    in_care = 1 / np.expm1(0.55 / 12) - 1 / np.expm1(0.85 / 12)  # discounted month ends
    assert result.summary["cover_price"] == pytest.approx(50_000 / 12 * in_care)
    assert warnings_of(result) == [
        "Full care cover costs less than the share offered for it. The rest stays liquid."
    ]


def test_the_death_fund_may_be_left_out_of_the_means_test_and_free_care_needs_no_cover():
    keys = {
        "age": 67,
        "years": 1,
        "lives": 100,
        "wealth": 2e6,
        "care_cost": 0,
        "care_share": 0,
        "death_share": 1,
    }
    counted, left_out = (
        drawdown(Scenario(drawdown=keys | {"pension": {"counts_death_fund": counts}})).summary
        for counts in (True, False)
    )
    assert (counted["pension"], left_out["pension"]) == pytest.approx((0, 26 * 1178.70))
    assert (counted["cover"], counted["ran_out"] > 0.95) == (0, True)


def test_keys_that_drawdown_does_not_read_are_named():
    scenario = Scenario(seed=2, drawdown={"years": 1, "lives": 100}, economy={"inflation": 0.03})
    names = ("loading", "expense_rate", "female_share", "largest_equity_share")
    four = scenario.changed({f"insurer.{name}": 0.4 for name in names})
    listed = "These keys have no effect on drawdown: " + ", ".join(f"insurer.{name}" for name in names)
    assert drawdown(four).warnings == [f"{listed}."]
    assert drawdown(four.changed({"bundle.age": 70})).warnings == [f"{listed} and 1 more."]


def test_the_terminal_shows_each_figure_by_its_label(cli):
    sets = ("age=100", "care_cost=160000", "compare_splits=[]", "compare_targets=[]")
    flags = [part for each in sets for part in ("--set", f"drawdown.{each}")]
    printed = " ".join(cli("drawdown", "--lives", 100, "--years", 3, "--out", "saved", *flags).out.split())
    saved = Result.load("saved")
    summary, gaps = saved.summary, saved.differences.set_index("measure")

    def dollars(amount):
        return f"{'-' * (round(amount) < 0)}${abs(amount):,.0f}"

    def change(name, show):
        difference, error = gaps.difference[name], gaps.standard_error[name]
        return estimate(difference, error, show, 1.96)

    points = "{:.1%}".format
    lines = [
        "100 healthy women of 100, each with $379,483, over 3 years.",
        f"consumes about {about(summary['consumption'], dollars)} a year, and leaves about "
        f"{about(summary['bequest'], dollars)}.",
        f"Liquid wealth runs out in {summary['ran_out']:.0%} of lives.",
        *(
            f"{label} {estimate(summary[name], summary[f'{name}_standard_error'], show, 1.96)}"
            for label, name, show in (
                ("Consumption a year", "consumption", dollars),
                ("of which Age Pension", "pension", dollars),
                ("Bequest", "bequest", dollars),
                ("Chance that liquid wealth runs out", "ran_out", points),
                ("Lifetime care costs left unfunded", "unfunded_care", dollars),
                ("Expected cost of the guarantee", "guarantee_cost", dollars),
                ("Cost of hedging the guarantee", "guarantee_price", dollars),
            )
        ),
        f"$37,948 covers {summary['cover']:.1%} of care costs.",
        f"Nine in ten bequests are from {dollars(summary['bequest_p5'])} "
        f"to {dollars(summary['bequest_p95'])}.",
        f"Realised volatility is {summary['realised_volatility']:.1%}.",
        "Strategy Consumption Bequest Runs out",
        f"fixed 70% stock {change('consumption', dollars)} {change('bequest', dollars)} "
        f"{change('ran_out', points)}",
        f"The {summary['survivors']:.1%} still alive",
    ]
    assert [line for line in lines if line not in printed] == []
    assert {"report.html", "bands.png", "strategies.png"} <= {path.name for path in saved.folder.iterdir()}
    assert '<p class="name"></p>' in (saved.folder / "report.html").read_text(encoding="utf-8")  # not England


def test_progress_is_the_share_of_months_done():
    done = []
    drawdown(Scenario(drawdown={"years": 2, "lives": 100}), progress=done.append)
    assert done == pytest.approx([month / 24 for month in range(1, 25)])
