"""Enrolment by default, who gains, the implicit tax, annuities, and a sweep of prices."""

import numpy as np
import pandas as pd
import pytest

from abm import Scenario, compare, market, quote, run, sweep
from abm.studies.market.charts import barriers
from abm.studies.shared.commands import describe

EVERYONE = "segment == 'all' and wealth_quintile == 0"
ENROLLED = {"default_enrolment": True, "opt_out_share": 0.3}
RATES = {("healthy", "care_home"): 0.03, ("healthy", "dead"): 0.4, ("care_home", "dead"): 0.25}
RATES |= {("healthy", "care_at_home"): 0.02, ("care_at_home", "dead"): 0.3}
# Renters with nothing, who never get Pension Credit; and owners whose income would meet any fee.
# Both are indifferent to risk, so the poor never save, and the owners' pension is on a point of the tables.
POOR = {"weight": 700, "private_pension": 6_000}
RICH = {"weight": 300, "savings": 1_500_000, "home": 200_000, "private_pension": 234_500}


@pytest.fixture(scope="module")
def scenario(short_lives, people_file, health_file):
    rows = [POOR, RICH]
    keys = {
        "population.people": 1000,
        "years": 2,
        "choice.least_risk_aversion": 0,
        "choice.most_risk_aversion": 0,
    }
    keys |= {
        "choice.bequest_motive_share": 1,
        "choice.uses_home_share": 0,
        "choice.largest_regular_premium": 0.15,
    }
    return short_lives.changed(keys | people_file(rows) | health_file({65: RATES}))


@pytest.fixture(scope="module")
def result(scenario):
    return market(scenario, changes=ENROLLED, names="enrolled", threads=1)


def test_the_enrolled_are_those_who_can_afford_it_and_neither_choose_it_nor_opt_out(scenario, result):
    before, after = (each["stock"]["all"] for each in result.summary["policies"])
    lived = run(scenario.changed({f"policy.{name}": value for name, value in ENROLLED.items()}), threads=1)
    insurable = result.summary["policies"][0]["stock"]["C"]["insurable"]
    assert after["buy"] - before["buy"] == pytest.approx(0.7 * (insurable - before["buy"]))
    assert result.summary["policies"][1]["extra_buyers"] == pytest.approx(after["buy"] - before["buy"])
    first = lived.summary["first_year"]
    assert abs(first["policies"] - after["buy"]) < 3 * first["standard_errors"]["policies"]
    last = result.barriers.query("policy == 'enrolled' and segment == 'all'").iloc[-1]
    assert (last.barrier, last.remaining) == ("default_enrolment", pytest.approx(after["buy"]))


def test_both_engines_enrol_the_same_people(scenario):
    small = scenario.changed({"population.people": 200, "policy.default_enrolment": True})
    compiled, agents = (
        run(small.changed({"engine": name}), threads=1).policies for name in ("compiled", "agents")
    )
    assert (compiled.method == "regular").sum() > 10
    pd.testing.assert_frame_equal(compiled, agents)


def test_the_cost_to_the_state_is_that_of_compare(scenario):
    keys, changes = {"choice.rule": "utility", "compare.range": False}, ENROLLED | {"premium_tax_relief": 0.2}
    ours, theirs = (
        study(scenario.changed(keys), changes=changes, threads=1).costs for study in (market, compare)
    )
    ours = ours[ours.policy != "baseline"]
    assert ours.yearly_cost.iloc[0] > 0 and ours.present_value.tolist() == pytest.approx(
        theirs.present_value.tolist()
    )


def test_the_gain_is_what_a_quote_finds_the_cover_worth(scenario, result):
    offers = []
    run(scenario.changed({"years": 1}), choice_rule=lambda people: offers.append(people) or "none", threads=1)
    person = offers[0].query("segment == 'C'").iloc[0]
    means = {"income": person.income, "savings": person.savings, "home": person.home}
    worth = quote(scenario, age=person.age, risk_aversion=0, **means).options.worth[0]
    gains = result.gains.query("policy == 'enrolled'")
    everyone = gains.query(EVERYONE).iloc[0]
    assert everyone.extra_worth / everyone.extra_buyers == pytest.approx(worth, abs=150)
    assert everyone.worse_off == pytest.approx(everyone.extra_buyers * (worth < 0))
    parts = gains.query("segment != 'all' and wealth_quintile > 0")
    assert parts.extra_worth.sum() == pytest.approx(everyone.extra_worth)
    assert parts.query("wealth_quintile == 1").buyers.sum() == 0


def test_the_implicit_tax_is_all_of_a_poor_residents_benefit_and_none_of_a_rich_ones(scenario):
    """With no benefit at home, every pound is paid in a care home, where the council takes it."""
    tax = market(scenario.changed({"product.benefit_at_home": 0, "years": 1}), threads=1).implicit_tax
    tax = tax.query("wealth_quintile == 0").set_index("segment")
    assert tax.implicit_tax[["A", "C"]].tolist() == pytest.approx([1, 0], abs=0.01)
    assert tax.implicit_tax["all"] == pytest.approx(tax.people["A"] / tax.people["all"], abs=0.01)


@pytest.mark.parametrize("block", [200_000, 400])
def test_fifths_are_equal_though_many_have_no_wealth(scenario, people_file, monkeypatch, block):
    monkeypatch.setattr("calibration.population.build.BLOCK_PEOPLE", block)
    tied = scenario.changed(people_file([POOR | {"weight": 450}, RICH | {"weight": 550}]) | {"years": 1})
    people = market(tied, threads=1).implicit_tax.pivot(
        index="wealth_quintile", columns="segment", values="people"
    )
    assert people["all"][1:].tolist() == pytest.approx([200] * 5, abs=3)
    poor = people["A"][0]
    assert people["A"][1:].tolist() == pytest.approx([200, 200, poor - 400, 0, 0], abs=3)


@pytest.mark.parametrize("savings", [30_000, 1_500_000])
def test_an_entrant_can_afford_an_annuity_if_their_capital_covers_its_price(scenario, people_file, savings):
    """Everyone is healthy on the first day, so all who have lived in a care home by the last entered one."""
    rows = [POOR, {"savings": savings}]
    keys = {"years": 1, "choice.immediate_needs_take_up": 0.1, "care.continuing_healthcare_share": 0}
    one_year = scenario.changed(keys | people_file(rows))
    found = market(one_year, threads=1).immediate_needs.set_index("stage").people
    entered = run(one_year.changed({"choice.rule": "none"}), threads=1).people.query("years_in_care_home > 0")
    paying = entered.weight[entered.real_wealth_at_entry > 23_250].sum()
    able = paying * (savings > quote(one_year, in_care="residential", benefit=55_000).summary["immediate"])
    assert paying > 0 and found.tolist() == pytest.approx([entered.weight.sum(), paying, able, 0.1 * able])


@pytest.mark.parametrize(("kind", "nursing_share"), [("residential", 0), ("nursing", 1)])
def test_an_entrant_is_asked_the_price_that_quote_gives_for_their_kind_of_home(
    people_file, kind, nursing_share
):
    """Half have a little less than the price, and half a little more. Nobody is young enough for cover."""
    keys = {"years": 1, "population.people": 600, "care.nursing_share": nursing_share}
    keys |= {"care.continuing_healthcare_share": 0, "care.regional_fee_power": 0}
    keys |= {"care.attendance_allowance_take_up": 0}
    england = Scenario().changed(keys)
    person = {"age": 90, "in_care": kind}
    fee = quote(england, **person, income=200, savings=1e6).summary["fee"]
    shortfall = fee + 31.80 * 365.25 / 7 - 12_000  # they keep the personal expenses allowance
    price = quote(england, **person, benefit=shortfall).summary["immediate"]
    england = england.changed(people_file([{"age": 90, "savings": price * each} for each in (0.99, 1.01)]))
    stages = market(england, threads=1).immediate_needs.set_index("stage").people
    entered = run(england, threads=1).people.query("years_in_care_home > 0")
    richer = entered.weight[entered.real_wealth_at_entry > price].sum()
    assert 0 < richer < stages.self_funders and stages.can_afford == pytest.approx(richer)


def test_a_sweep_of_prices_gives_the_markets_demand_curve(capsys, says, scenario, tmp_path):
    cheap = scenario.changed({"insurer.loading": -0.8, "years": 1, "portfolio.experience.expense_scale": 2})
    curve = market(cheap, threads=1).demand_curve.query("market == 'stock'").set_index(["loading", "segment"])
    found = sweep(cheap, {"insurer.loading": [-0.8, 0.0]}, workers=1, out=tmp_path / "sweep")
    sales = found.sales.set_index(["insurer.loading", "segment"]).drop(columns="point")
    assert sales.buyers[-0.8, "C"] > 0 and "portfolio.experience" not in " ".join(found.warnings)
    assert sales.to_numpy() == pytest.approx(curve.loc[sales.index, sales.columns].to_numpy())
    describe(found)
    out, cheapest = capsys.readouterr().out, sales.loc[-0.8]
    says(out, "-80% # # # # # ± #", *cheapest.buyers[[*"ABCD", "all"]], cheapest.buyers_standard_error["all"])
    says(out, "-80% £# £# £# £# £# ±", *cheapest.profit[[*"ABCD", "all"]])


def test_the_terminal_shows_each_new_figure(capsys, says, result):
    describe(result)
    out, (_, found) = capsys.readouterr().out, result.summary["policies"]
    tax = result.implicit_tax.query("policy == 'baseline' and segment == 'all'").implicit_tax.dropna()
    words = (
        "#% would only replace what a council would have paid: #% in the poorest fifth, and #% in the richest"
    )
    says(out, words, *tax.iloc[[0, 1, -1]])
    each = result.barriers.query("policy == 'baseline' and barrier == 'cannot_afford'")
    step = each.query("segment == 'all'").iloc[0]
    says(
        out,
        "even with no loading # # # # # ± # #",
        *each.set_index("segment").removed[[*"ABCD"]],
        step.removed,
        step.removed_standard_error,
        step.remaining,
    )
    gain = result.gains.query(f"policy == 'enrolled' and {EVERYONE}").iloc[0]
    says(out, "# ± # more people hold cover", gain.extra_buyers, gain.extra_buyers_standard_error)
    says(
        out,
        "Everyone # ± # £# ± £# #",
        gain.extra_buyers,
        gain.extra_buyers_standard_error,
        gain.extra_worth,
        gain.extra_worth_standard_error,
        gain.worse_off,
    )
    cost = result.costs.query("policy == 'enrolled'").iloc[0]
    says(out, "a present value of £# ± £#", cost.present_value, cost.present_value_standard_error)
    words = "Of # people who enter a care home in the year, # pay their own way, # can afford"
    says(out, words, *np.array(list(found["immediate_needs"].values()))[:3])


def test_the_waterfall_runs_from_the_insurable_to_the_buyers(result):
    bars, found = barriers(result, "enrolled").axes[0].patches, result.summary["policies"][1]["stock"]["all"]
    ends = [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in bars]
    assert ends[0] == pytest.approx((0, found["insurable"])) and ends[-1] == pytest.approx((0, found["buy"]))
    assert [end for _, end in ends[1:]] == pytest.approx([found["insurable"], *(at for at, _ in ends[1:-1])])
