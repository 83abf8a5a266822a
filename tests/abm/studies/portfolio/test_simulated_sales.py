"""The book that `portfolio` takes from the simulation."""

import numpy as np
import pytest

from abm import Scenario, portfolio, run
from abm.studies.portfolio import sales

SMALL = Scenario(
    years=2, population={"people": 1500}, choice={"rule": "segment"}, portfolio={"risk": {"scenarios": 0}}
)


def test_the_book_holds_the_sales_of_a_run_in_the_central_economy():
    insurer = run(SMALL).insurer.groupby("year")[["sold", "premiums"]].sum()
    done = []
    result = portfolio(SMALL.changed({"economy.stochastic": True}), progress=done.append)
    assert done[-1] == 0.5
    assert list(result.years.new_policies[:3]) == pytest.approx([*insurer.sold, 0])
    assert result.years.premiums[0] == pytest.approx(insurer.premiums[2026])
    assert result.summary["policies"] == pytest.approx(insurer.sold.sum())
    assert result.summary["simulated"] and not any("buyers" in warning for warning in result.warnings)


@pytest.mark.parametrize("equity", ["share", "loan"])
def test_the_values_of_the_sales_add_up_and_give_the_sampling_errors(equity, monkeypatch):
    kept, each_sale = [], sales.value_of_each_sale
    monkeypatch.setattr(sales, "value_of_each_sale", lambda book: kept.append(each_sale(book)) or kept[0])
    scenario = SMALL.changed({"product.equity_release": equity})
    result = portfolio(scenario)
    rows = result.policies.assign(value_of_new_business=kept[0], policies_at_start=1.0)
    rows.loc[rows.issue_year > 2026, ["reserve", "equity_value", "policies_at_start"]] = 0.0
    groups = run(scenario).people.set_index("person_id").group[rows.policy_id.astype(int)].to_numpy()
    for name in ("value_of_new_business", "reserve", "equity_value", "policies_at_start"):
        totals = np.bincount(groups, rows[name] * rows.weight, 40)
        assert result.summary[name] == pytest.approx(totals.sum())
        assert result.summary[f"{name}_standard_error"] == pytest.approx(totals.std(ddof=1) * 40**0.5)


def test_the_interval_of_the_value_of_sales_allows_for_buyers_own_risks():
    """Buyers differ far more than by default, so their mean rates alone would give too narrow a one."""
    keys = {"years": 1, "population.people": 3000, "health.private_risk_spread": 1, "insurer.oldest_age": 67}
    found = [portfolio(SMALL.changed(keys | {"seed": seed})).summary for seed in range(12)]
    values, errors = (
        [each[f"value_of_new_business{end}"] for each in found] for end in ("", "_standard_error")
    )
    assert 0.6 < np.std(values, ddof=1) / np.mean(errors) < 1.4


def test_a_contract_with_more_in_it_is_sold_to_the_same_buyers_at_its_own_prices():
    keys = {"insurer.unisex": False, "portfolio.sales_years": 1, "product.life_annuity": 4_000}
    keys |= {"insurer.loading": 0, "insurer.initial_expense": 0, "insurer.yearly_expense": 0}
    plain = portfolio(SMALL.changed(keys | {"product.life_annuity": 0}))
    richer = portfolio(SMALL.changed(keys))
    for returns in (plain.returns, richer.returns):  # at a fair price, only selection costs anything
        assert list(returns.value_of_new_business) == pytest.approx(list(-returns.cost_of_selection))
    lost = plain.policies[~plain.policies.policy_id.isin(richer.policies.policy_id)]
    assert set(lost.method) == {"equity_share"} and "equity_share" in richer.summary["methods"]
    assert f"less {len(lost):,} whose homes could not pay them." in " ".join(richer.warnings)


def test_on_the_buyers_own_risk_the_projection_is_the_mean_of_runs():
    """Risks and lapses differ far more than by default, so that the population's rates would miss widely."""
    health = {"poorest_mortality_ratio": 6, "poorest_onset_ratio": 4, "no_partner_care_home_ratio": 4}
    choice = {
        "choice.lapse_rate": 0.05,
        "choice.lapse_rate_after_income_fall": 0.6,
        "choice.largest_regular_premium": 1,
    }
    scenario = SMALL.changed({"years": 14, "population.people": 60_000, "health": health} | choice)
    gaps, errors = [], []
    for seed, equity in enumerate(("share", "loan")):
        each = scenario.changed({"seed": seed, "product.equity_release": equity})
        lived, projected = run(each), portfolio(each)
        years = projected.years[:14]
        expected = years.assign(
            policies=years.policies - years.lapses,
            equity_receipts=years.home_sales,
            reserve=years.active_life_reserve + years.claims_reserve,
            insurer_profit=years.profit + years.interest_on_surplus,
        )
        names = ["policies", "premiums", "claims", "equity_receipts", "reserve", "insurer_profit"]
        gaps.append(lived.years[names] - expected[names])
        errors.append(lived.standard_errors[names] ** 2)
        single = projected.projection.query("method == 'single'")
        emerging = single.profit_selection @ 1.04 ** (2025 - single.year)
        assert projected.summary["methods"]["single"]["cost_of_selection"] == pytest.approx(-emerging)
        paid = lived.insurer.groupby("year")[["expenses", "lapses"]].sum().sum()
        assert paid.expenses == pytest.approx(years.expenses.sum(), rel=0.03)
        assert abs(paid.lapses - years.lapses.sum()) < 3 * (paid.lapses * lived.people.weight.max()) ** 0.5
    assert (abs(sum(gaps)) < 3 * sum(errors) ** 0.5).all(axis=None)
