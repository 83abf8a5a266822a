"""The stresses, capital, risk margin and returns, each from its definition."""

from dataclasses import replace
from functools import cache
from math import sqrt

import numpy as np
import pandas as pd
import pytest

from abm import portfolio

# Delegated Regulation (EU) 2015/35: article 136, and articles 166 and 167 to ten years.
CORRELATIONS = {
    ("mortality", "longevity"): -0.25,
    ("mortality", "disability"): 0.25,
    ("mortality", "expense"): 0.25,
    ("longevity", "expense"): 0.25,
    ("longevity", "lapse"): 0.25,
    ("disability", "expense"): 0.5,
    ("expense", "lapse"): 0.5,
    ("longevity", "revision"): 0.25,
    ("expense", "revision"): 0.5,
}
UP = (0.70, 0.70, 0.64, 0.59, 0.55, 0.52, 0.49, 0.47, 0.44, 0.42)
DOWN = (0.75, 0.65, 0.56, 0.50, 0.46, 0.42, 0.39, 0.36, 0.33, 0.31)
LIFE_RISKS = ("mortality", "longevity", "disability", "expense", "revision", "lapse")


def interest_loss(book, holding, up):
    """Premiums are taken at their mean time in each year, and all else at its middle. At the deferment rate,
    a share of a home does not depend on interest."""
    basis, kept = book.experience, 1 - book.actual_expenses

    def shocked(year, term):
        spot = basis.discount(year, term) ** (-1 / term) - 1 if term else 0
        change = spot * np.interp(term, range(1, 11), UP if up else DOWN)
        return (1 + spot + (max(change, 0.01) if up else -change)) ** -term

    loss = kept * book.value(holding, basis, discount=shocked)["guarantee"]
    loss -= kept * book.value(holding, basis)["guarantee"]
    for ahead in range(116 - holding.policy.age(holding.year)):
        paid = book.a_year(book.held(holding.policy, holding.year + ahead), book.lived)[0]
        outgo = book.benefits(paid) + book.expenses(paid, 0, book.actual_expenses, at_issue=False)
        share = paid["share"] * (basis.house_price_growth is not None)
        for amount, term in (
            (kept * paid["regular"], ahead + np.arange(book.instalments).mean() / book.instalments),
            (kept * (share + paid["loan"]) - outgo, ahead + 0.5),
        ):
            loss += amount * (basis.discount(holding.year, term) - shocked(holding.year, term))
    return loss


def losses(book, holding):
    basis, value = book.experience, book.value(holding, book.experience)

    def where_it_costs(**stress):
        return sum(
            max(book.best_estimate(one, **stress) - book.best_estimate(one), 0) for one in holding.by_state()
        )

    disabled = book.best_estimate(holding, worsening_at_first=1.35, worsening=1.25, recovery_stress=0.2)
    dearer = book.value(holding, basis, house_prices=0.75)["guarantee"] - value["guarantee"]
    expenses = book.expenses(value, value["receipts"], book.actual_expenses, at_issue=False)
    inflated = (
        book.value(holding, replace(basis, inflation=basis.inflation + 0.01))["upkeep"] - value["upkeep"]
    )
    in_payment = sum(book.value(one, basis)["claims"] for one in holding.by_state()[1:])
    equity = (1 - book.actual_expenses) * (value["receipts"] - value["regular"])
    return {
        "best_estimate": book.best_estimate(holding),
        "mortality": where_it_costs(mortality_scale=1.15 * basis.mortality_scale),
        "longevity": where_it_costs(mortality_scale=0.8 * basis.mortality_scale),
        "disability": disabled - book.best_estimate(holding),
        "expense": 0.1 * expenses + 1.1 * book.expense_scale * inflated,
        "revision": 0.03 * (1 + 0.02 * book.expense_scale) * in_payment,
        "operational": 0.0045 * (book.best_estimate(holding) + equity),
        "lapse_up": where_it_costs(lapse_rate=1.5 * basis.lapse_rate),
        "lapse_down": where_it_costs(lapse_rate=basis.lapse_rate - min(basis.lapse_rate / 2, 0.2)),
        "mass_lapse": 0.4 * max(-book.best_estimate(holding.by_state()[0]), 0) * book.pays_premiums(holding),
        "interest_up": interest_loss(book, holding, up=True),
        "interest_down": interest_loss(book, holding, up=False),
        "property": (1 - book.actual_expenses) * (0.25 * value["share"] + dearer),
    }


def charges(total):
    loss = {name: max(amount, 0) for name, amount in total.items()}
    loss["lapse"] = max(loss["lapse_up"], loss["lapse_down"], loss["mass_lapse"])
    loss["interest"] = max(loss["interest_up"], loss["interest_down"])
    crossed = sum(2 * rho * loss[one] * loss[other] for (one, other), rho in CORRELATIONS.items())
    life = sqrt(sum(loss[name] ** 2 for name in LIFE_RISKS) + crossed)
    rho = 0 if loss["interest_up"] > loss["interest_down"] else 0.5
    market = sqrt(
        loss["interest"] ** 2 + loss["property"] ** 2 + 2 * rho * loss["interest"] * loss["property"]
    )
    basic = sqrt(life**2 + market**2 + 2 * 0.25 * life * market)
    return {
        "best_estimate": total["best_estimate"],
        **{name: loss[name] for name in (*LIFE_RISKS, "interest", "property")},
        "underwriting": life,
        "market": market,
        "operational": min(loss["operational"], 0.3 * basic),
        "capital_requirement": basic + min(loss["operational"], 0.3 * basic),
    }


@cache
def loss_table(book):
    return book.table(lambda holding: losses(book, holding))


def capital(book, chosen="year > 0", taper=0.9):
    """For the policies that a query chooses. A year's risk margin is for those sold by then."""
    table = loss_table(book).query(chosen).drop(columns="method")

    def in_year(year, sold_by):
        return charges(table[(table.year == 2026 + year) & (table.issue_year <= 2026 + sold_by)].sum())

    def unhedgeable(found):
        return found["underwriting"] + min(found["operational"], 0.3 * found["underwriting"])

    def risk_margin(year):
        return 0.04 * sum(
            unhedgeable(in_year(year + t, year)) * max(taper**t, 0.25) * book.experience.discount(year, t + 1)
            for t in range(len(book.years) - year)
        )

    return pd.DataFrame(
        {"year": 2026 + year, **in_year(year, year), "risk_margin": risk_margin(year)} for year in book.years
    )


def assert_capital(result, expected):
    pd.testing.assert_frame_equal(result.capital, expected, check_dtype=False, rtol=1e-7, atol=1e-6)
    assert result.summary["capital"] == pytest.approx(expected.iloc[0].drop("year").to_dict())


def test_every_stress_their_aggregates_and_the_risk_margin_are_as_defined(result, book):
    assert_capital(result, capital(book))


def test_life_cover_brings_a_mortality_charge_that_offsets_longevity(book_of, scenario_of):
    book = book_of(
        REGULAR | {"premium": 90_000},
        REGULAR | {"method": "single", "state": "care_home"},
        life_cover=200_000,
    )
    expected = capital(book)
    assert (expected.loc[0, list(LIFE_RISKS)] > 100).all()
    assert_capital(portfolio(scenario_of(book)), expected)


REGULAR = {"sex": "female", "issue_year": 2024, "issue_age": 108, "method": "regular"}
SHARE = REGULAR | {"method": "equity_share", "equity_share": 0.5, "home": 400_000}


@pytest.mark.parametrize(
    ("worst", "policy", "lapse_rate"),
    [
        ("lapse_down", REGULAR | {"premium": 500}, 0.1),
        ("lapse_down", REGULAR | {"premium": 500}, 0.45),
        ("lapse_up", REGULAR | {"premium": 60_000}, 0.45),
        ("mass_lapse", REGULAR | {"premium": 60_000}, 0.1),
        ("interest_up", REGULAR | {"premium": 60_000}, 0),
        ("interest_down", SHARE, 0),
    ],
)
def test_the_worst_of_a_risks_stresses_is_its_charge(book_of, scenario_of, worst, policy, lapse_rate):
    book = book_of(policy, experience={"lapse_rate": lapse_rate})
    assert loss_table(book).filter(like="lapse" if "lapse" in worst else "interest").iloc[0].idxmax() == worst
    result = portfolio(scenario_of(book, {"portfolio.solvency.taper": 0.6}))
    assert_capital(result, capital(book, taper=0.6))


def figures_of(result, method):
    found = result.summary if method == "all" else result.summary["methods"][method]
    row = result.returns.set_index("method").loc[method].dropna()
    assert row.to_dict() == {
        name: found[name] for name in result.returns.columns[1:] if found[name] is not None
    }
    return found


METHODS = ["all", "regular", "single", "equity_share", "equity_loan"]


@pytest.mark.parametrize("method", METHODS)
def test_present_values_the_value_of_new_business_and_its_loss_ratio(result, book, method):
    found = figures_of(result, method)
    values = book.table(book.present_values)
    values = values if method == "all" else values[values.method == method]
    for name in ("receipts", "benefits", "cash_flows"):
        assert found[f"present_value_of_{name}"] == pytest.approx(values[name].sum())
    new = values.query("issue_year >= 2026")
    chosen = [each for each in book.policies if method in ("all", each.method)]
    sold = [each for each in chosen if each.issue_year >= 2026]

    def at_entry(policies, figure):
        return sum(
            each.weight * figure(book.held(each, each.entry)) * book.experience.discount(0, each.entry)
            for each in policies
        )

    def gain(holding):
        return book.at_issue(holding, book.actual_expenses) - book.best_estimate(holding)

    def receipts(holding):
        value = book.value(holding, book.experience)
        return value["single"] + value["receipts"]

    assert found["loss_ratio"] == pytest.approx(new.benefits.sum() / at_entry(sold, receipts))
    assert found["value_of_new_business"] == pytest.approx(at_entry(sold, gain))
    gains = values.cash_flows.sum() - at_entry(chosen, gain)
    assert found["present_value_of_gains_on_homes"] == pytest.approx(gains, abs=1e-6)
    men, women = (at_entry([each._replace(sex=sex) for each in sold], gain) for sex in ("male", "female"))
    assert found["cost_of_sex_mix"] == pytest.approx(0.45 * men + 0.55 * women - at_entry(sold, gain))
    assert found["cost_of_selection"] == 0
    required = capital(book, "year > 0" if method == "all" else f"method == '{method}'").set_index("year")
    assert found["peak_capital_requirement"] == pytest.approx(required.capital_requirement.max())
    assert found["peak_capital_year"] == required.capital_requirement.idxmax()


def dividends(book, chosen, with_gains):
    """Each April shareholders take all but the larger of the reserves and the solvency requirement."""

    def figures(holding):
        _, worth, _, end = book.a_year(holding, book.lived)
        single = book.at_issue(holding, book.actual_expenses)
        # Without gains on homes, a year brings only what the best estimate releases.
        released = book.best_estimate(end) / (1 + book.experience.rate(holding.year)) - book.best_estimate(
            holding
        )
        return {
            "reserve": book.reserved(holding),
            "single": single,
            "rest": book.net(worth, book.actual_expenses) - single if with_gains else released,
        }

    years = book.table(figures).query(chosen).groupby("year")[["reserve", "single", "rest"]].sum()
    needs, assets = capital(book, chosen).set_index("year"), 0
    for year, row in years.iterrows():
        held = max(
            row.reserve, needs.loc[year, ["best_estimate", "risk_margin", "capital_requirement"]].sum()
        )
        yield assets + row.single - held
        assets = (held + row.rest) * (1 + book.experience.rate(year - 2026))
    yield assets


def only_rate(flows):
    """A root of the polynomial in 1 + rate."""
    roots = np.roots(list(flows))
    (rate,) = [root.real - 1 for root in roots if root.imag == 0 and 0.5 < root.real < 11]
    return rate


NEW = {"sex": "female", "issue_year": 2026, "issue_age": 110}
FOR_SALE = (
    NEW | {"method": "single", "issue_year": 2027, "weight": 2},
    NEW | {"method": "regular", "issue_year": 2027, "cover": 1.5},
    NEW | {"method": "equity_share", "home": 185_000, "issue_year": 2028, "sex": "male"},
    NEW | {"method": "equity_loan", "home": 90_000, "issue_year": 2027},
)


def test_blank_prices_are_filled_from_the_tariff_of_the_year_of_issue(book_of, scenario_of):
    blank = dict.fromkeys(("premium", "equity_share", "loan"))
    terms = {"pricing": {"mortality_scale": 0.9, "lapse_rate": 0.05}, "experience": {"inflation": 0.03}}
    keys = {"insurer.unisex": False, "insurer.loading": 0.1}
    filled = portfolio(scenario_of(book_of(*(row | blank for row in FOR_SALE), **terms), keys))
    by_hand = portfolio(scenario_of(book_of(*FOR_SALE, **terms).priced(loading=0.1), keys))
    pd.testing.assert_frame_equal(filled.projection, by_hand.projection)


@pytest.mark.parametrize("reserving", [{}, {"disability_scale": 3}], ids=["capital binds", "reserves bind"])
def test_the_rate_of_return_makes_the_dividends_of_new_business_worth_nothing(
    book_of, scenario_of, reserving
):
    book = book_of(
        *FOR_SALE,
        reserving=reserving,
        experience={"interest": (0.03, 0.05, *[0.04] * 9)},
        expense_scale=1.2,
    ).priced(loading=0.03)
    book = replace(book, policies=(*book.policies, book.policies[0]._replace(issue_year=2025)))
    result = portfolio(scenario_of(book))
    for method in METHODS:
        chosen = "issue_year >= 2026" + f" and method == '{method}'" * (method != "all")
        for name, with_gains in (("internal_rate_of_return", False), ("return_with_gains_on_homes", True)):
            expected = only_rate(dividends(book, chosen, with_gains))
            assert figures_of(result, method)[name] == pytest.approx(expected), method


def test_a_fair_price_earns_only_interest_and_a_loading_is_the_value_of_new_business(book_of, scenario_of):
    book = book_of(NEW | {"method": "single", "premium": None})
    fair, loaded, cheap = (
        portfolio(scenario_of(book, {"insurer.unisex": False, "insurer.loading": loading})).summary
        for loading in (0, 0.03, -0.03)
    )
    costs = 0.95 * fair["present_value_of_receipts"]
    assert [each["value_of_new_business"] / costs for each in (fair, loaded, cheap)] == pytest.approx(
        [0, 0.03, -0.03], abs=1e-9
    )
    assert loaded["loss_ratio"] == pytest.approx(fair["loss_ratio"] / 1.03)
    assert fair["internal_rate_of_return"] == pytest.approx(0.04)
    assert cheap["internal_rate_of_return"] < 0.04 < loaded["internal_rate_of_return"]


def test_a_closed_book_has_no_figures_for_new_business_and_needs_no_funding(
    book_of, scenario_of, warnings_of
):
    result = portfolio(scenario_of(book_of(REGULAR | {"method": "single"})))
    names = ("value_of_new_business", "internal_rate_of_return", "loss_ratio", "peak_funding_year")
    assert [result.summary[name] for name in names] == [None] * 4
    assert (result.summary["peak_funding_need"], warnings_of(result)) == (0, [])


def test_the_peak_funding_need_is_the_most_borrowed_at_a_years_end(book_of, scenario_of, warnings_of):
    book = book_of(
        NEW | {"method": "regular", "premium": 100},
        NEW | {"method": "single", "premium": 400_000, "issue_year": 2029},
    )
    result, assets = portfolio(scenario_of(book)), book.invested_assets()
    assert result.summary["peak_funding_need"] == pytest.approx(-assets[2]) == -assets.min()
    assert result.summary["peak_funding_year"] == 2028
    alone = book.changed(lambda policy: policy._replace(weight=policy.method == "regular")).invested_assets()
    assert result.summary["methods"]["regular"]["peak_funding_need"] == pytest.approx(-alone[-1])
    assert result.summary["methods"]["single"]["peak_funding_need"] == 0
    assert [warning.partition(".")[0] for warning in warnings_of(result)] == [
        "Borrowing is never repaid for: regular"
    ]
