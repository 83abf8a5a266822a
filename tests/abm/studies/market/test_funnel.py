"""Each stage of the funnel is the policies of a run in which everyone considers cover."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from abm import Scenario, market, portfolio, run
from abm.studies.sweep.sales import sales_at_launch
from calibration.health.classes import risk_classes
from calibration.health.presets import health_model
from calibration.health.starting import starting_health
from calibration.population.build import build_population
from products.contracts.settings import Basis
from products.contracts.values import unit_values

MEASURES = ["people", "annual_premium", "single_premium", "home_equity"]
INFORMED = {"believed_risk": 1, "expects_family_help": 0, "believed_claims_paid": 1}
UNSUPPORTED = {"counts_on_state_support": False}
LAPSE = 0.2
CHANCES = {"low": 0.10 * 0.5, "central": 0.25 * 0.65, "high": 0.6 * 0.9}


@pytest.fixture(scope="module")
def scenario(short_lives):
    keys = {"population.people": 2000, "choice.covers": (0.5, 2), "health.private_risk_spread": 0.4}
    keys |= {"choice.least_risk_aversion": 5, "choice.uses_home_share": 0.5}
    keys |= {"health.poorest_onset_ratio": 2, "health.poorest_mortality_ratio": 2}
    keys |= {"health.no_partner_care_home_ratio": 1}
    keys |= {"choice.lapse_rate": LAPSE, "choice.lapse_rate_after_income_fall": LAPSE}
    return short_lives.changed(keys | {"insurer.loading": 0.15, "choice.low.believed_risk": 0.65})


@pytest.fixture(scope="module")
def result(scenario):
    return market(scenario, threads=1)


@pytest.fixture(scope="module")
def offered(scenario):
    """Everyone aged 65+ with the kinds that they belong to; and what the insurable are quoted."""
    offers = []
    lived = run(scenario, choice_rule=lambda people: offers.append(people) or "none", threads=1)
    people = lived.people.set_index("person_id").query("entry_age >= 65")
    ages = ["65-69", "70-74", "75-79", "80-84", "85+"]
    bands = ["under £25k", "£25k-100k", "£100k-250k", "£250k-500k", "£500k+"]
    kinds = people[["weight", "group", "segment", "sex", "region", "entry_age"]].assign(
        all="all",
        age=pd.cut(people.entry_age, [64, 69, 74, 79, 84, 120], labels=ages),
        couple=np.where(people.partnered_at_entry, "couple", "single"),
        wealth=pd.cut(
            people.real_wealth_at_entry, [-1e9, 25e3, 1e5, 25e4, 5e5, 1e9], labels=bands, right=False
        ),
    )
    return kinds, offers[0].set_index("person_id")


@pytest.fixture(scope="module")
def buyers(scenario):
    """Who buys under some beliefs, how and at what price, if all consider cover and none trusts the state."""
    found = {}

    def under(loading=0.15, **beliefs):
        keys = beliefs | {"considers_at_retirement": 1, "believes_state_pays": 0}
        lived = scenario.changed(
            {f"choice.{name}": keys[name] for name in keys} | {"insurer.loading": loading}
        )
        if lived not in found:
            sold = run(lived, threads=1).policies.set_index("person_id")
            found[lived] = sold[["cover"]].assign(
                method=sold.method.astype(str).replace("equity_share", "equity_release"),
                price=sold.premium + sold.equity_share * sold.home,
            )
        return found[lived]

    return under


def total(people, amounts):
    by_group = np.bincount(people.group, people.weight * amounts, 40)
    return by_group.sum(), 40**0.5 * by_group.std(ddof=1)


def within(people, row):
    market = (people.entry_age == 65) | (row.market == "stock")
    return people[market & ((people.segment == row.segment) | (row.segment == "all"))]


def assert_stage(result, stage, demand, people, chance=1.0, measures=MEASURES):
    """Every row for all kinds of people together, and a sample of the others."""
    rows = result.funnel.query("stage == @stage and demand == @demand")
    for row in pd.concat([rows.query("by == 'all' and method == 'all'"), rows[::23]]).itertuples():
        part = within(people, row)
        part = part[(part[row.by] == row.group) & ((part.method == row.method) | (row.method == "all"))]
        amounts = [1, *(part.price * (part.method == way) for way in ("regular", "single", "equity_release"))]
        for name, amount in zip(measures, amounts, strict=False):
            found = getattr(row, name), getattr(row, f"{name}_standard_error")
            assert found == pytest.approx(total(part, chance * amount)), (name, row)


def test_people_are_everyone_aged_65_or_more(result, offered):
    assert_stage(result, "people", "central", offered[0].assign(method="none", price=0))


def test_the_insurable_take_standard_cover_by_their_segments_method(result, offered):
    kinds, quotes = offered
    ways = {"A": "regular", "B": "regular", "C": "single", "D": "equity_release"}
    people = kinds.loc[quotes.index].assign(method=quotes.segment.astype(str).map(ways))
    price = quotes.regular_premium.mask(quotes.segment == "C", quotes.single_premium)
    assert_stage(
        result,
        "insurable",
        "central",
        people.assign(price=price.mask(quotes.segment == "D", quotes.equity_needed)),
    )


def test_to_afford_cover_is_to_afford_the_least_of_it_by_some_method(result, offered):
    kinds, quotes = offered
    can = pd.DataFrame(
        {
            "regular": 0.5 * quotes.regular_premium <= 0.07 * quotes.income,
            "single": 0.5 * quotes.single_premium <= 0.4 * quotes.savings,
            "equity_release": quotes.lives_alone & (0.5 * quotes.equity_needed <= 0.5 * quotes.home),
        }
    )
    rows = result.funnel.query("by == 'all' and segment == 'all' and market == 'stock'")
    people = rows.query("demand == 'central'").pivot(index="method", columns="stage", values="people")
    weight = kinds.weight.iloc[0]
    assert people.can_afford["all"] == pytest.approx(weight * can.any(axis=1).sum())
    assert people.can_afford["all"] < people.insurable["all"]
    for way in can:
        assert people.would_gain[way] <= people.can_afford[way] <= weight * can[way].sum()


def test_those_who_would_gain_are_the_buyers_when_fully_informed(result, offered, buyers):
    assert buyers(**INFORMED).method.nunique() == 3
    assert_stage(result, "would_gain", "central", buyers(**INFORMED).join(offered[0]))


@pytest.mark.parametrize("demand", CHANCES)
def test_buyers_are_those_who_consider_it_and_would_gain_on_their_beliefs(
    scenario, result, offered, buyers, demand
):
    bought = buyers() if demand == "central" else buyers(**scenario.get(f"choice.{demand}").model_dump())
    assert len(bought) > 10
    assert_stage(result, "buy", demand, bought.join(offered[0]), CHANCES[demand])


@pytest.mark.parametrize(
    ("stage", "beliefs", "chance"), [("would_gain", INFORMED, 1), ("buy", {}, 0.25 * 0.65)]
)
def test_crowding_out_is_the_share_of_buyers_lost_to_the_means_test(
    result, offered, buyers, stage, beliefs, chance
):
    now, without = (offered[0].index.isin(buyers(**beliefs, **keys).index) for keys in ({}, UNSUPPORTED))
    people = offered[0].assign(now=chance * now, without=chance * without)
    for row in result.crowding_out.query("stage == @stage and without_state_support > 0").itertuples():
        part = within(people, row)
        (now, _), (without, _) = total(part, part.now), total(part, part.without)
        error = total(part, part.now - now / without * part.without)[1] / without
        found = row.people, row.without_state_support, row.crowded_out, row.standard_error
        assert found == pytest.approx((now, without, 1 - now / without, error))


@pytest.mark.parametrize("loading", [0.15, 0.75])
def test_profit_is_receipts_less_expenses_and_benefits_at_each_buyers_own_risk(
    scenario, result, offered, buyers, loading
):
    health, entrants = (
        health_model(scenario.health),
        build_population(scenario.population, 2026, 1).draw(1, 0),
    )
    classes = risk_classes(scenario.health, health, 2026)
    risks = starting_health(classes, entrants, 1)["risk_class"]
    sold = buyers(loading).join(offered[0]).join(pd.Series(risks, entrants["person_id"], name="risk"))
    for risk, part in sold.groupby("risk"):

        def rates(sex, age, year, own=classes.relative[risk, 0]):
            return health.rates(sex, age, year) * own[sex, age.astype(int) - 1]

        terms = (
            scenario.product,
            Basis(lapse_rate=LAPSE),
            replace(health, rates=rates),
            scenario.economy,
            2026,
            0,
        )
        values = unit_values(*terms, insurer=scenario.insurer)
        cell = 0, (part.sex == "female").astype(int), part.entry_age, 0
        ways = [part.method == "regular", part.method == "single"]
        # The values with lapses are from before the first day's, which a new buyer does not face.
        premiums = values.premiums[cell] / (1 - LAPSE)
        benefits, maintenance = (
            np.where(ways[0], lapsing[cell] / (1 - LAPSE), held[cell])
            for lapsing, held in (
                (values.benefits_with_lapses, values.benefits),
                (values.maintenance_with_lapses, values.maintenance),
            )
        )
        receipts = part.price * np.select(ways, [premiums, 1], values.home[cell])
        costs = 1.02 * part.cover * benefits + 40 * maintenance + 250
        sold.loc[part.index, "profit"] = 0.95 * receipts - costs
    rows = result.demand_curve.query("loading == @loading")
    assert len(rows) == 10
    for row in rows.itertuples():
        part, chance = within(sold, row), CHANCES["central"]
        found = row.buyers, row.buyers_standard_error, row.profit, row.profit_standard_error
        assert found == pytest.approx((*total(part, chance), *total(part, chance * part.profit)))


@pytest.mark.parametrize(
    "keys",
    [
        {"portfolio.experience": {"interest": 0.03, "expense_scale": 2}, "insurer.reserving.interest": 0.02},
        {"choice.lapse_rate": 0.05, "choice.lapse_rate_after_income_fall": 0.6},
    ],
    ids=["best estimate", "lapses"],
)
def test_profit_is_the_value_of_new_business_that_portfolio_finds_for_the_same_buyers(keys):
    """Wealth and partners matter far more than by default, so that leaving either out would miss widely."""
    choice = {"considers_at_retirement": 1, "believes_state_pays": 0, "lapse_rate": 0}
    scenario = Scenario(
        population={"people": 1500},
        health={"no_partner_care_home_ratio": 5, "poorest_onset_ratio": 4},
        choice=choice | {"lapse_rate_after_income_fall": 0},
        portfolio={"sales_years": 1, "risk": {"scenarios": 0}},
    ).changed(keys)
    sold, book = sales_at_launch(scenario, 2026, 1), portfolio(scenario).summary
    assert sold["all buyers"] == pytest.approx(book["policies"])
    assert (
        abs(sold["all profit"] - book["value_of_new_business"]) < 0.0002 * book["present_value_of_receipts"]
    )


def test_a_basis_that_values_no_sale_gets_a_warning(scenario):
    keys = {"insurer.reserving.interest": 0.01, "portfolio.experience.interest": 0.03, "output.panel": False}
    (unused,) = [each for each in market(scenario.changed(keys), threads=1).warnings if "no effect" in each]
    assert unused == "These keys have no effect on market: insurer.reserving.interest, " + (
        "because sales are valued on portfolio.experience instead."
    )


def test_each_barrier_leaves_the_buyers_of_a_run_with_it_and_those_before_it(result, offered, buyers):
    steps, weight = result.barriers.query("segment == 'all'").set_index("barrier"), offered[0].weight.iloc[0]
    left = {
        "bears_risk": len(buyers(0, **INFORMED, **UNSUPPORTED)),
        "means_test": len(buyers(0, **INFORMED)),
        "loading": len(buyers(**INFORMED)),
        "optimism": len(buyers(believed_claims_paid=1)),
        "distrust": len(buyers()),
        "believes_state_pays": 0.65 * len(buyers()),
        "inattention": CHANCES["central"] * len(buyers()),
    }
    assert steps.remaining[1:].to_dict() == pytest.approx({name: weight * left[name] for name in left})
    assert (steps.removed.cumsum() + steps.remaining).tolist() == pytest.approx(
        8 * [weight * len(offered[1])]
    )
    assert steps.remaining["cannot_afford"] > result.summary["policies"][0]["stock"]["all"]["can_afford"]


def test_the_summary_is_read_from_the_tables(result):
    (found,), funnel = result.summary["policies"], result.funnel.query("by == 'all' and method == 'all'")
    for row in funnel.itertuples():
        figures = found[row.market][row.segment]
        assert figures[row.stage if row.demand == "central" else f"buy_{row.demand}"] == row.people
        if (row.stage, row.demand) == ("buy", "central"):
            assert figures["buy_standard_error"] == row.people_standard_error
            assert all(figures[name] == getattr(row, name) for name in MEASURES[1:])
    everyone = "market == 'stock' and segment == 'all'"
    profits = result.demand_curve.query(everyone).set_index("loading").profit
    near = profits.index[profits >= 0.9 * profits.max()]
    assert (found["best_loading"], found["best_profit"]) == (profits.idxmax(), profits.max())
    assert found["near_best_loadings"] == [near[0], near[-1]]
    crowding = result.crowding_out.query(everyone).set_index("stage").crowded_out
    assert (found["crowded_out"], found["crowded_out_if_informed"]) == (crowding.buy, crowding.would_gain)
    assert found["later_sales_a_year"] is None
