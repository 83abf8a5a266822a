"""To someone rich and indifferent to risk, cover is worth its expected benefits less its cost."""

from math import exp

import pytest

from abm import Scenario, quote

STILL = ("inflation", "earnings_growth", "fee_growth", "house_price_growth", "interest", "savings_interest")
NEUTRAL = {f"economy.{name}": 0 for name in STILL} | {
    "choice.largest_regular_premium": 0.02,
    **{
        f"care.{kind}_{fee}": 1000
        for kind in ("residential", "nursing")
        for fee in ("council_rate", "market_fee")
    },
    "choice.council_place_value": 1,
    "choice.largest_home_loan": 0,
    "household.selling_cost": 0,
    "policy.inheritance_tax_rate": 0,
    "choice.discount_factor": 1,
    "choice.believed_risk": 0.5,
    "choice.believed_claims_paid": 0.9,
    "insurer.loading": -0.3,
    **{
        f"insurer.{name}": 0
        for name in ("expense_rate", "initial_expense", "yearly_expense", "claims_expense")
    },
    **{f"insurer.{name}": 0 for name in ("deferment_rate", "sale_cost")},
}
RATES = {("healthy", "care_home"): 0.1, ("healthy", "dead"): 0.1, ("care_home", "dead"): 0.5}
# The chance of care, times two years of £25,000.
BENEFITS, BELIEVED = 0.1 / 0.2 * 50_000, 0.9 * 0.05 / 0.15 * 50_000
# Their income would meet any fee, so they gain nothing by spending their savings to qualify for help.
PERSON = {"income": 2900, "savings": 1_200_000, "home": 300_000, "risk_aversion": 0}
OWNER = PERSON | {"uses_home": True}


def years_of_premiums(leaving):
    """Paid yearly in advance, while healthy."""
    return 1 / (1 - exp(-leaving))


@pytest.fixture(scope="module")
def keys(health_file):
    return NEUTRAL | health_file({65: RATES})


def test_each_options_price_and_worth(keys):
    result = quote(Scenario().changed(keys), **OWNER)
    for row in result.options.itertuples():
        times, believed_times = (
            years_of_premiums(rate) if row.method == "regular" else 1 for rate in (0.2, 0.15)
        )
        assert row.price * times == pytest.approx(0.7 * BENEFITS * row.cover, rel=1e-3)
        # People plan in whole years, which gives the expected benefits to about 1%.
        close = {"abs": 0.02 * BENEFITS * row.cover}
        assert row.worth == pytest.approx(0.3 * BENEFITS * row.cover, **close)
        assert row.worth_as_believed == pytest.approx(
            BELIEVED * row.cover - row.price * believed_times, **close
        )
        assert row.open == (row.method != "regular" or row.price <= 0.02 * 2900 * 365.25 / 7)
    (best,) = result.options[result.options.best].itertuples()
    assert (best.cover, best.method) == (2, result.summary["choice"]) and not result.options.open.all()
    assert not result.options.best_as_believed.any()


def test_the_terminal_shows_each_worth_to_the_nearest_hundred(cli, says, keys):
    options = [f"--set={name}={value}" for name, value in (keys | {"choice.covers": [2]}).items()]
    options += [f"--{name.replace('_', '-')}={value}" for name, value in PERSON.items()]
    out, summary = (
        cli("quote", *options, "--uses-home").out,
        cli("quote", *options, "--uses-home", "--json").json(),
    )
    says(out, "Price Open and affordable Worth, fully informed Worth, as believed")
    for row in summary["options"]:
        words = f"{row['method'].replace('_', ' ')} 2× £# {'yes' if row['open'] else 'no'} £# £#"
        says(out, words, row["price"], round(row["worth"], -2), round(row["worth_as_believed"], -2))
    says(out, f"Fully informed, they would take 2× cover by {summary['choice'].replace('_', ' ')}.")
    says(out, "With the usual optimism and distrust, they would do nothing.")


def test_tax_relief_makes_a_premium_worth_what_a_lower_price_would():
    person = {"income": 600, "savings": 200_000, "risk_aversion": 4}
    relieved, cheaper = (
        quote(Scenario().changed(keys), **person).options.query("open").worth.dropna()
        for keys in ({"policy.premium_tax_relief": 0.25}, {"insurer.loading": 1.2 * 0.75 - 1})
    )
    assert len(relieved) > 3 and relieved.tolist() == pytest.approx(cheaper.tolist(), abs=5)


def test_equity_release_is_not_valued_for_someone_who_would_not_use_their_home(cli):
    person = ["quote", "--income", 500, "--savings", 30_000, "--home", 600_000]
    assert "Add --uses-home" in cli(*person).out


@pytest.mark.parametrize(
    "person", [{"age": 80, "home": 20_000}, {"partner": True, "income": 400, "home": 300_000}]
)
def test_a_method_that_is_closed_is_never_the_cheapest(person):
    assert not quote(**person).cheapest.cheapest.str.startswith("equity").any()


def test_the_cheapest_method_depends_on_the_time_to_claim():
    cheapest = quote().cheapest.set_index(["years_to_claim", "years_at_home", "house_price_growth"]).cheapest
    assert cheapest[5, 0, 0.035] == "regular" != cheapest[30, 0, 0.015]
