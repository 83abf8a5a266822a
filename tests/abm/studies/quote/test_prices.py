"""Prices, and the cheapest way to pay, against closed forms for constant intensities."""

from math import exp, log

import numpy as np
import pandas as pd
import pytest

from abm import Scenario, quote
from products import PathwayBasis, pathway_quote

NAMES = ("regular", "capped", "single", "equity_share_value", "equity_loan")
MOVES = [
    ("healthy", "care_at_home"),
    ("healthy", "care_home"),
    ("healthy", "dead"),
    ("care_at_home", "dead"),
    ("care_home", "dead"),
]
# High enough that nobody reaches the last age.
RATES = {"male": (0.1, 0.05, 0.3, 0.6, 0.9), "female": (0.15, 0.1, 0.15, 0.5, 0.7)}
AT_DEFERMENT = 1.04 * exp(-0.035) - 1  # the growth at which a home due in T years is worth exp(-qT)


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    file = tmp_path_factory.mktemp("health") / "rates.csv"
    rows = [(sex, 40, *move, rate) for sex in RATES for move, rate in zip(MOVES, RATES[sex], strict=True)]
    pd.DataFrame(rows, columns=["sex", "age", "from", "to", "intensity"]).to_csv(file, index=False)
    return Scenario(health={"transitions": str(file)})


def values(sex, premiums, interest, houses, loan_rate, lapse):
    """The costs and one unit of receipts, for each way of paying."""
    to_home, to_care_home, dying, dying_at_home, dying_in_care_home = RATES[sex]
    leaving, force = to_home + to_care_home + dying, log(1 + interest)

    def indexed(rate):  # 1 a year, paid continuously until a move at this rate, rising 2% each April
        return (1 - exp(-rate - force)) / (rate + force) / (1 - 1.02 * exp(-rate - force))

    def settled(growth):
        net = force - log(1 + growth)
        return (to_care_home + dying + to_home * dying_at_home / (dying_at_home + net)) / (leaving + net)

    # Paying benefits costs 2% of them, and running a policy £40 for each year alive.
    running = 40 * indexed(leaving) + sum(
        (1.02 * amount + 40) * onset / (leaving - ending) * (indexed(ending) - indexed(leaving))
        for amount, onset, ending in (
            (10_000, to_home, dying_at_home),
            (25_000, to_care_home, dying_in_care_home),
        )
    )
    costs, after_sale = 250 + running, 0.97 * exp(-0.035 / 2)
    healthy = exp(-leaving - force)  # a year on, discounted

    def regular(count):
        """Each year's sales of one year's onsets form a geometric series, which lapses shorten."""
        onsets, staying = running * (1 - 1.02 * healthy), (1 - lapse) ** np.minimum(np.arange(60), count - 1)
        return 250 + onsets * staying @ (1.02 * healthy) ** np.arange(60), (
            staying * healthy ** np.arange(60)
        )[:count].sum()

    return np.array(
        [
            regular(60),
            regular(premiums),
            (costs, 1),
            (costs, after_sale * settled(houses)),
            (costs, settled(loan_rate)),
        ]
    )


def prices(women, gross_up, premiums, interest=0.04, houses=AT_DEFERMENT, loan_rate=0.065, lapse=0.0):
    male, female = (values(sex, premiums, interest, houses, loan_rate, lapse) for sex in RATES)
    costs, receipts = ((1 - women) * male + women * female).T
    return pytest.approx(list(gross_up * costs / receipts), rel=1e-6)


def quoted(result):
    return [result.summary[name] for name in NAMES]


def test_the_unisex_price_is_the_loaded_ratio_of_benefits_to_receipts_for_the_mix(scenario):
    assert quoted(quote(scenario)) == prices(0.55, 1.2 / 0.95, premiums=21)


@pytest.mark.parametrize("sex", RATES)
def test_each_sex_is_priced_on_the_pricing_basis_in_the_start_years_prices(scenario, sex):
    pricing = {"interest": 0.06, "house_price_growth": 0.01, "lapse_rate": 0.1}
    keys = {"start_year": 2028, "product.last_premium_age": 72, "product.loan_rate": 0.07}
    keys |= {"insurer": {"unisex": False, "loading": 0.3, "expense_rate": 0.1, "pricing": pricing}}
    result = quote(scenario.changed(keys), age=70, sex=sex)
    assert quoted(result) == prices(sex == "female", 1.02**2 * 1.3 / 0.9, 3, 0.06, 0.01, 0.07, lapse=0.1)
    terms = {
        "age": 70,
        "last_premium_age": 72,
        "interest": 0.06,
        "house_price_growth": 0.01,
        "loan_rate": 0.07,
    }
    assert (terms | {"loading": 0.3, "expense_rate": 0.1}).items() <= result.summary.items()


def costs(summary, row, open_to_equity):
    v = [(1 + summary["interest"]) ** -year for year in range(40)]
    settled, paying = row["years_to_claim"] + row["years_at_home"], range(row["years_to_claim"])
    each = {"regular": sum(summary["regular"] * v[year] for year in paying), "single": summary["single"]}
    if summary["capped"]:
        each["capped"] = sum(summary["capped"] * v[year] for year in paying if summary["age"] + year <= 85)
    if open_to_equity:
        each["equity_share"] = (
            summary["equity_share_value"] * (1 + row["house_price_growth"]) ** settled * v[settled]
        )
        each["equity_loan"] = summary["equity_loan"] * (1 + summary["loan_rate"]) ** settled * v[settled]
    return each


@pytest.mark.parametrize(
    ("person", "open_to_equity"),
    [
        ({"age": 70}, True),
        ({"age": 85, "home": 20_000}, True),
        ({"age": 86}, True),
        ({"age": 70, "home": 10_000}, False),
    ],
)
def test_the_cheapest_method_is_the_one_whose_discounted_payments_are_least(person, open_to_equity):
    result = quote(basis="pathways", **person)
    rows = result.summary["cheapest"]
    assert [tuple(row.values())[:3] for row in rows] == [
        (claim, at_home, growth)
        for claim in range(5, 31, 5)
        for at_home in (0, 4)
        for growth in (0.015, 0.035, 0.055)
    ]
    for row in rows:
        expected = costs(result.summary, row, open_to_equity)
        assert {name: cost for name, cost in list(row.items())[3:-1] if cost is not None} == pytest.approx(
            expected
        )
        assert row["cheapest"] == min(expected, key=expected.get)


def test_the_papers_basis_is_net_and_follows_its_own_keys():
    keys = {
        "investment_return": 0.05,
        "mortgage_rate": 0.06,
        "at_home_benefit": 7_000,
        "last_premium_age": 80,
    }
    summary = quote(Scenario(pathways=keys), basis="pathways", age=60, home=200_000).summary
    assert vars(pathway_quote(60, PathwayBasis(**keys))).items() <= summary.items()
    terms = {"interest": 0.05, "loan_rate": 0.06, "benefit_at_home": 7_000, "last_premium_age": 80}
    assert (terms | {"benefit_care_home": 25_000, "loading": 0, "expense_rate": 0}).items() <= summary.items()
    assert summary["equity_share"] == pytest.approx(summary["equity_share_value"] / 200_000)


@pytest.mark.parametrize(("share", "is_open"), [(0.49, True), (0.51, False)])
def test_the_insurer_takes_at_most_half_a_home(scenario, share, is_open, warnings_of):
    result = quote(scenario, home=quote(scenario).summary["equity_share_value"] / share)
    assert result.cheapest.equity_share.notna().all() == is_open
    refusal = "Equity release would take 51% of this home, which is more than the insurer accepts."
    assert warnings_of(result) == ([] if is_open else [refusal])


@pytest.mark.parametrize(("age", "sold"), [(40, False), (64, False), (80, True), (81, False), (100, False)])
def test_an_age_that_the_insurer_does_not_sell_to_is_priced_with_a_warning(scenario, age, sold, warnings_of):
    result = quote(scenario, age=age)
    assert warnings_of(result) == ([] if sold else ["The simulated insurer sells cover only from 65 to 80."])
    assert result.summary["single"] > 0 and (result.summary["capped"] is None) == (age > 85)


@pytest.mark.parametrize(("income", "weekly"), [(3_000, 3_000), (3_652.5, 70)])
def test_a_couple_cannot_release_equity_and_a_large_income_is_taken_as_yearly(income, weekly):
    result = quote(Scenario(product={"life_cover": 1}), basis="pathways", partner=True, income=income)
    assert result.cheapest[["equity_share", "equity_loan"]].isna().all(axis=None)
    assert result.arguments["income"] == pytest.approx(weekly)
    assert "options" not in result.tables and "No choice is explained" in result.warnings[-1]


def test_the_terminal_shows_each_price_by_its_method(cli, scenario):
    flags = (
        "quote",
        "--age",
        75,
        "--home",
        300_000,
        "--set",
        f"health.transitions={scenario.health.transitions}",
    )
    summary, printed = cli(*flags, "--json").json(), " ".join(cli(*flags).out.split())
    assert [summary[name] for name in NAMES] == prices(0.55, 1.2 / 0.95, premiums=11)
    for text in (
        "Cover of £10,000 a year at home and £25,000 in a care home, from age 75, "
        "costs £{regular:,.0f} a year or £{single:,.0f} once.",
        "Regular premium a year, while not claiming £{regular:,.0f}",
        "Capped premium a year, the last at 85 £{capped:,.0f}",
        "Single premium once £{single:,.0f}",
        "Equity share of today's home value, or {equity_share:.1%} of the home £{equity_share_value:,.0f}",
        "Equity loan rolling up at 6.5% £{equity_loan:,.0f}",
        "with a loading of 20% and expenses of 5% of premiums",
        "Each policy also costs £250 to issue, £40 a year to run and 2% of its benefits to pay.",
        "A share of a home is valued at a deferment rate of 3.5%, less the costs of its sale.",
        "34%",
        "Years of care at home House prices a year 5 10 15 20 25 30",
    ):
        assert text.format_map(summary) in printed


def test_the_terminal_shows_the_cheapest_method_in_each_case(cli):
    printed = " ".join(cli("quote", "--basis", "pathways", "--age", 70).out.split())
    for (at_home, growth), rows in quote(basis="pathways", age=70).cheapest.groupby(
        ["years_at_home", "house_price_growth"]
    ):
        assert f"{at_home} {growth:.1%} {' '.join(rows.cheapest).replace('equity_', '')}" in printed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        *(((f"--{name}", -1), f"{name}: should be greater than") for name in ("income", "savings", "home")),
        *((("--age", age), "age: should be") for age in (39, 101)),
        *((("--risk-aversion", value), "risk_aversion: should be") for value in (-1, 11)),
        (("--savings", 5), "give the person's income"),
        (("--partner",), "give the person's income"),
    ],
)
def test_a_person_without_meaning_is_refused(cli, flags, cause):
    answer = cli("quote", "--basis", "pathways", *flags)
    assert answer.code == 2 and cause in answer.err


def test_a_flat_curve_gives_the_quote_of_its_level_rate(tmp_path):
    (file := tmp_path / "curve.csv").write_text("term,rate\n1,0.08\n40,0.08\n")
    on_curve, level = quote({"economy.interest_curve": file}), quote({"economy.interest": 0.08})
    assert on_curve.summary["interest"] == pytest.approx(0.08)
    pd.testing.assert_frame_equal(on_curve.cheapest, level.cheapest)
