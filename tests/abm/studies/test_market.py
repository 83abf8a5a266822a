import numpy as np
import pytest

from abm import Scenario, market, run

# Few kinds of people need few plans.
SCENARIO = Scenario(
    years=1,
    population={"people": 20_000},
    health={"private_risk_spread": 0},
    choice={"least_risk_aversion": 5, "uses_home_share": 0, "bequest_motive_share": 1, "covers": (1,)},
)


@pytest.fixture(scope="module")
def result():
    return market(SCENARIO, changes={"lifetime_cap": 50_000})


def test_the_funnel_narrows_and_its_range_holds_the_central_figure(result):
    found = result.summary["policies"][0]
    for kind in ("stock", "flow"):
        stages = [
            found[kind]["all"][name]
            for name in ("people", "insurable", "can_afford", "would_gain", "buy_high", "buy", "buy_low")
        ]
        assert stages == sorted(stages, reverse=True) and stages[-1] > 0


def test_every_breakdown_adds_up(result):
    rows = result.funnel.query("policy == 'baseline' and market == 'stock' and stage == 'would_gain'")
    whole = rows.query("segment == 'all' and method == 'all' and by == 'all'")
    parts = rows.query("segment != 'all' and method != 'all'").groupby("by")
    for name in ("people", "annual_premium", "single_premium", "home_equity"):
        assert np.allclose(parts[name].sum(), whole[name].item())


def test_buyers_are_those_of_a_run(result):
    stock, first = result.summary["policies"][0]["stock"]["all"], run(SCENARIO).summary["first_year"]
    assert stock["people"] == pytest.approx(first["people"])
    assert abs(stock["buy"] - first["policies"]) < 3 * first["standard_errors"]["policies"]


def test_demand_falls_with_the_loading_and_under_a_cap(result):
    curve = result.demand_curve.query(
        "policy == 'baseline' and market == 'stock' and segment == 'all'"
    ).set_index("loading")
    baseline, capped = (policy["stock"]["all"]["buy"] for policy in result.summary["policies"])
    assert curve.buyers.is_monotonic_decreasing and curve.buyers[0.2] == pytest.approx(baseline)
    assert curve.profit[0.2] > 0 and (curve.profit / curve.buyers)[:1.0].is_monotonic_increasing
    assert capped < baseline


def test_the_better_off_would_pay_more(result):
    willing = result.willingness_to_pay.query("policy == 'baseline' and method == 'single'").set_index(
        "segment"
    )["mean"]
    assert willing["C"] > willing["D"] > willing["A"]
