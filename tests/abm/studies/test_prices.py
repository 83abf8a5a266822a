"""`--prices` moves real money by the ratio of two years' CPI, and moves nothing else."""

import json
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

import abm
from abm import Result, charts
from abm.scenario.values import parse_year
from abm.studies.optimise.charts import paths_chart
from abm.studies.optimise.grid import parse_grid
from calibration import InputError
from tests.speed import FEW_KINDS_FLAGS

RATIO = 131.68 / 142.22
PRICES, SHOWN = ("--prices", "2023-24"), "2023-24 prices"
POLICIES = Path(__file__).parents[3] / "runs" / "data" / "policies.csv"
FEW = ("--people", 1000, "--years", 2)
OPTIMISE = ("optimise", *(f"--set=optimise.{key}" for key in ("wealth_points=50", "lives=100", "age=90")))


@pytest.fixture
def both(cli, monkeypatch):
    """A command's results without and with the flag, and the text that it prints with it."""
    from abm.present import console

    results, show = [], console.show_result
    monkeypatch.setattr(
        console, "show_result", lambda result, *rest: (results.append(result), show(result, *rest))
    )

    def call(*arguments):
        plain, priced = cli(*arguments), cli(*arguments, *PRICES)
        assert (plain.code, priced.code) == (0, 0), plain.err + priced.err
        assert SHOWN not in plain.out and SHOWN in " ".join(priced.out.split())
        assert "no effect" not in priced.err
        before, after = results[-2:]
        assert after.summary["price_year"] == 2023
        check_tables(before, after)
        return before, after, priced.out

    return call


def check_tables(before, after):
    """A column moves by the ratio if it says that it is in 2023-24 prices, and otherwise not at all."""
    for table in set(before.tables) - {"sweep"}:  # where each row has its own unit
        for name, values in before[table].items():
            unit = after.columns[table][name].unit
            assert (SHOWN in unit) == (unit.startswith("GBP") and "nominal" not in unit), (table, name)
            if SHOWN in unit or name == "price_index":
                expected = values / RATIO if name == "price_index" else values * RATIO
                pd.testing.assert_series_equal(after[table][name], expected, rtol=1e-5, atol=1e-2)
            else:
                pd.testing.assert_series_equal(after[table][name], values)


def moved(before, after):
    """The names of the summary's figures that moved, each of which must have moved by the ratio."""
    if isinstance(before, dict):
        return {
            each or name
            for name in before.keys() - {"price_year"}
            for each in moved(before[name], after[name])
        }
    if isinstance(before, list):
        return {each for pair in zip(before, after, strict=True) for each in moved(*pair)}
    if before == after:
        return set()
    assert after == pytest.approx(before * RATIO)
    return {""}


def page(result):
    return (result.folder / "report.html").read_text(encoding="utf-8")


def test_run_deflates_each_year_from_its_own_prices(both, says):
    before, after, text = both("run", *FEW, "--set", "choice.rule=segment")
    first, last = before.years["care_cost"] * RATIO / [1, 1.02]
    errors = before.standard_errors["care_cost"] * RATIO / [1, 1.02]
    says(text, "Cost of paid care £# ± £# £# ± £#", first, errors[0], last, errors[1])
    says(page(after), f"Their care costs £# a year in {SHOWN}", first)
    says(page(after), "the whole cost rises from £# to £#", first, last)
    found = after.summary["last_year"]
    assert (found["care_cost"], found["standard_errors"]["care_cost"]) == pytest.approx((last, errors[1]))
    assert (found["care_home"], found["price_index"]) == (before.summary["last_year"]["care_home"], 1)
    assert (before.summary["prices"], after.summary["prices"]) == ("nominal", "real")
    assert "price_year" not in before.summary
    assert after.summary["income_line"] == pytest.approx(before.summary["income_line"] * RATIO)
    for chart in (charts.who_pays, charts.wealth_map, charts.cash_flows, charts.reserves):
        assert SHOWN in chart(after).axes[0].get_ylabel()
    old, new = (charts.wealth_map(result).axes[0].collections[-1].allsegs[0][0] for result in (before, after))
    assert new == pytest.approx(old * RATIO)


def test_market_converts_money_and_leaves_everyone_in_their_band(both, cli, says):
    market = ("market", "--people", 200, "--years", 2, "--from", "2027-28", *FEW_KINDS_FLAGS)
    before, after, text = both(*market)
    money = {"income_line", "annual_premium", "single_premium", "home_equity", "best_profit"}
    assert {"income_line", "best_profit"} <= moved(before.summary, after.summary) <= money
    says(text, "profit peaks at £#", before.summary["policies"][0]["best_profit"] * RATIO)
    assert "Bands of wealth are cut in 2026-27 prices." in page(after)

    named = cli(*market, "--change", "upper_capital_limit=50k", "--name", "Higher limit")
    assert "offered in 2027-28 under Higher limit" in named.out


def test_sweep_converts_costs_but_not_the_values_tried(both, says):
    reform = ("--change", "lower_capital_limit=£20,000", "--from", "2027-28", "--name", "Higher floor")
    before, after, text = both(
        "sweep", *FEW, "--workers", 1, "--vary", "upper_capital_limit=50k,£86,000", *reform
    )
    costs = {name + ending for name in ("yearly_cost", "present_value") for ending in ("", "_standard_error")}
    assert moved(before.summary, after.summary) == {*costs, "council_cost"}
    old, new = (result.sweep.query("measure == 'council_paid'") for result in (before, after))
    assert list(new["real_difference"]) == pytest.approx(list(old["real_difference"] * RATIO))
    assert new["difference"].equals(old["difference"])
    says(text, "86,000 £#", before.points["yearly_cost"][1] * RATIO)
    assert list(after.points["policy.upper_capital_limit"]) == [50_000, 86_000]
    assert (after.summary["reform"], after.summary["from_year"]) == ("Higher floor", 2027)
    assert "values stay in the pounds that they were given in" in text


def test_a_budget_is_in_the_prices_shown():
    def bought(budget, **output):
        scenario = abm.Scenario(years=1, population={"people": 1000}, output=output)
        found = abm.sweep(scenario, solve={"personal_expenses_allowance": (32, 80)}, budget=budget, workers=1)
        return found.summary["value"]

    assert bought(1e8 * RATIO, price_year=2023) == pytest.approx(bought(1e8))


def test_portfolio_converts_present_values_and_opening_values(both, cli, says):
    book = ("--policies", POLICIES, "--scenarios", 4, "--set", "portfolio.risk.lives=50", "--capital", "50k")
    before, after, text = both("portfolio", *book, "--set", "portfolio.experience.disability_scale=2")
    old, new = before.summary, after.summary
    for name in ("reserve", "equity_value", "present_value_of_cash_flows"):
        assert new[name] == pytest.approx(old[name] * RATIO)
    assert "capital_requirement" in moved(old["capital"], new["capital"])
    risks = {name + ending for name in ("var", "cte") for ending in ("", "_standard_error", "_margin")}
    assert moved(old["risk"], new["risk"]) == {
        *risks,
        "mean_loss",
        "mean_loss_standard_error",
        "opening_assets",
    }
    assert new["risk"]["capital"] == 50_000 and "price_year" not in old
    says(text, "Reserve £#", old["reserve"] * RATIO)
    says(page(after), "at best estimate, or £#", old["present_value_of_cash_flows"] * RATIO)
    years = old["peak_capital_year"] - 2026
    assert new["peak_capital_requirement"] == pytest.approx(
        old["peak_capital_requirement"] * RATIO / 1.02**years
    )

    needs = {method: found for method, found in old["methods"].items() if found["peak_funding_year"]}
    assert needs
    for method, found in needs.items():
        real = found["peak_funding_need"] * RATIO / 1.02 ** (found["peak_funding_year"] - 2026)
        assert new["methods"][method]["peak_funding_need"] == pytest.approx(real)
    cash, real = (charts.reserves(result).axes[0].lines[0].get_ydata()[10] for result in (before, after))
    assert real == pytest.approx(cash * RATIO / 1.02**10)

    assert cli("report", after.folder, "--excel").code == 0
    units = {row[1]: row[2] for row in load_workbook(after.folder / "report.xlsx")["Columns"].values}
    assert (units["var"], units["claims"]) == (f"GBP, present value at the start, {SHOWN}", "GBP, nominal")


def test_quote_converts_prices_and_keeps_the_choice(both, says):
    before, after, text = both("quote", "--income", "£500", "--savings", "50k", "--home", "£286,000")
    prices = {"regular", "capped", "single", "equity_share_value", "equity_loan", "equity_share"}
    others = {"benefit_at_home", "benefit_care_home", "price", "worth", "worth_as_believed"}
    assert moved(before.summary, after.summary) == prices | others
    assert after.summary["equity_share"] == before.summary["equity_share"]  # of the home, unlike the column
    says(text, "Single premium once £#", before.summary["single"] * RATIO)
    assert (after.arguments["savings"], after.arguments["home"]) == (50_000, 286_000)
    assert "savings and home stay in the pounds that they were given in" in text


def test_optimise_converts_englands_basis(both, says):
    before, after, text = both(*OPTIMISE, "--preset", "england", "--liquid", "£86,000", "--house", "50k")
    found = moved(before.summary, after.summary)
    assert {"liquid_left", "pension", "cover_price", "cost_care_home", "floor", "least_estate"} <= found
    assert not found & {"liquid", "house", "value", "cover", "annuity_share", "annuity_price", "interest"}
    says(text, "Liquid wealth £86,000, house £50,000, pension £#", before.summary["basis"]["pension"] * RATIO)
    assert SHOWN in paths_chart(after).axes[0].get_ylabel()
    assert "a year, start-year prices" in paths_chart(before).axes[0].get_ylabel()
    assert parse_grid(["liquid=50k,£86,000"]) == {"liquid": [50_000, 86_000]}


def test_bundle_converts_the_scenarios_basis(both, says):
    before, after, text = both("bundle", "--basis", "scenario", "--age", 65, "--trials", 1000, "--theta", 0.8)
    found = moved(before.summary, after.summary)
    assert {"care", "life", "annuity", "care_home", "cost", "value", "margin", "saving"} <= found
    assert not found & {"margin_share", "level", "theta", "trials"}
    says(
        text,
        "Life cover # #",
        *(before.summary[name]["life"] * RATIO for name in ("benefits", "best_estimate")),
    )


def claims_from(year):
    rows = [f"A,{year}-12-22,{year}-12-31,1000,daily", f"A,{year + 1}-01-01,{year + 1}-01-10,2000,daily"]
    lines = ["claim_id,start,end,paid,payment_type", *rows, f"A,{year}-12-25,{year}-12-25,5000,one_off"]
    Path("claims.csv").write_text("\n".join(lines))
    return "utilisation", "claims.csv", "--daily-benefit", "1k"


def test_utilisation_deflates_each_calendar_year(both, cli, says):
    arguments = claims_from(2025)
    before, after, text = both(*arguments)
    in_2025, in_2026 = 131.68 / ((134.78 + 3 * 139.41) / 4), 131.68 / ((139.41 + 3 * 142.22) / 4)
    paid, available = 1000 * in_2025 + 2000 * in_2026, 10_000 * (in_2025 + in_2026)
    assert list(after.utilisation["real_paid"]) == pytest.approx([paid, 1000 * in_2025, 2000 * in_2026])
    assert after.columns["utilisation"]["real_paid"].unit == f"GBP, {SHOWN}"
    says(text, "all all £# £#", available, paid)
    found = cli(*arguments, *PRICES, "--json").json()
    assert (found["paid"], found["one_off_paid"]) == pytest.approx((paid, 5000 * in_2025))
    assert found["utilisation"] == before.summary["utilisation"] == pytest.approx(0.15)


def test_claims_older_than_the_index_cannot_be_converted(cli):
    arguments = claims_from(2008)
    refused = cli(*arguments, *PRICES)
    assert refused.code == 2 and "go back to 2008" in refused.err
    assert cli(*arguments).code == cli(*claims_from(2009), *PRICES).code == 0


@pytest.mark.parametrize(
    ("arguments", "because"),
    [
        (("drawdown", "--people", 100, "--years", 2, "--wealth", "50k"), "Australian dollars"),
        (OPTIMISE, "US dollars"),
        (("bundle", "--trials", 1000), "Taiwan dollars"),
        (("quote", "--basis", "pathways"), "no stated year"),
    ],
)
def test_money_that_cannot_be_converted_is_left_alone_with_a_warning(cli, monkeypatch, arguments, because):
    monkeypatch.setattr("abm.present.report.Report.pictures", property(lambda _: dict))
    plain, priced = (cli(*arguments, *flag, "--json").json() for flag in ((), PRICES))
    (warning,) = set(priced.pop("warnings")) - set(plain.pop("warnings"))
    assert f"no effect on {arguments[0]}: output.price_year" in warning and because in warning
    assert priced | {"folder": None} == plain | {"folder": None}


def test_a_result_stored_without_a_price_year_reports_in_its_first_years(cli):
    scenario = abm.Scenario(years=1, population={"people": 500}, choice={"rule": "none"})
    stored = Result.load(abm.run(scenario).save("old"))
    assert "price_year" not in json.dumps(stored.summary)
    assert "2026-27 prices" in charts.who_pays(stored).axes[0].get_ylabel()


@pytest.mark.parametrize(
    ("text", "year"),
    [("2027", 2027), ("2027-28", 2027), (" 2027/28", 2027), ("2027-2028", 2027), ("2099-00", 2099)],
)
def test_a_financial_year_is_read_as_people_write_it(text, year):
    assert parse_year(text, "--from") == year


@pytest.mark.parametrize("text", ["2027-29", "2027-27", "27-28", "next", ""])
def test_anything_else_is_not_a_year(text):
    with pytest.raises(InputError, match="--prices takes a financial year"):
        parse_year(text, "--prices")
