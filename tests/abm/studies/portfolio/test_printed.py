"""The terminal and the report show each figure under its own label."""

import re
from html import unescape
from pathlib import Path

import pytest
from openpyxl import load_workbook

from abm import Result, report


def pounds(amount):
    return f"{'-' * (round(amount) < 0)}£{abs(amount):,.0f}"


NEW = {"sex": "female", "issue_year": 2026, "issue_age": 110}
POLICIES = (
    NEW | {"method": "regular", "premium": 30_000, "issue_year": 2025},
    NEW | {"method": "regular", "premium": 100, "cover": 4},
    NEW | {"method": "single", "premium": 42_000, "issue_year": 2028},
    NEW | {"method": "equity_loan", "loan": 50_000, "home": 55_000, "issue_year": 2025, "weight": 2},
)


@pytest.fixture
def flags(book_of, scenario_of):
    scenario = scenario_of(book_of(*POLICIES))
    return (
        "--policies",
        scenario.portfolio.policies,
        "--set",
        f"health.transitions={scenario.health.transitions}",
    )


def test_the_terminal_and_the_report_show_the_summarys_figures(cli, flags, says):
    answer = cli("portfolio", *flags, "--scenarios", 40, "--level", 0.9, "--capital", "150k", "--out", "book")
    printed, book = " ".join(answer.out.split()), Result.load("book").summary
    risk, capital = book["risk"], book["capital"]

    def row(name, show):
        columns = [*book["methods"].values(), book]
        return " ".join("n/a" if each[name] is None else show(each[name]) for each in columns)

    sentences = [
        "The book has 4 policies on 1 April 2026, and 5 with sales to 2028.",
        "The book's future cash flows are worth "
        f"{pounds(book['present_value_of_cash_flows'] - book['present_value_of_gains_on_homes'])} at best "
        f"estimate, or {pounds(book['present_value_of_cash_flows'])} if houses grow as expected. Its peak "
        f"funding need is {pounds(book['peak_funding_need'])} and its peak capital requirement "
        f"{pounds(book['peak_capital_requirement'])}, in cash.",
        "The price assumes that 55% of buyers are women, and 100% are, "
        f"which costs {pounds(book['cost_of_sex_mix'])}.",
        "The capital requirement leaves out catastrophe, spread,",
        "Standard cover pays 34% of a self-funder",  # £25,000 of £1,400 a week
    ]
    stresses = ("mortality", "longevity", "disability", "lapse", "expense", "interest", "property")
    stresses += ("revision", "operational")
    page = Path("book/report.html").read_text(encoding="utf-8")
    page = " ".join(unescape(re.sub("<[^>]*>", " ", page)).split())
    shown = (
        *sentences,
        f"The reserve is {pounds(book['reserve'])} and the capital requirement "
        f"{pounds(capital['capital_requirement'])}, with interest at 4.0%.",
        "Regular Single Equity loan All",
        "Receipts, present value " + row("present_value_of_receipts", pounds),
        "Benefits, present value " + row("present_value_of_benefits", pounds),
        "Net cash flows, present value " + row("present_value_of_cash_flows", pounds),
        "Value of new business " + row("value_of_new_business", pounds),
        "Internal rate of return " + row("internal_rate_of_return", "{:.1%}".format),
        "of which gains on homes " + row("present_value_of_gains_on_homes", pounds),
        "Cost of the mix of sexes, deducted " + row("cost_of_sex_mix", pounds),
        "with gains on homes " + row("return_with_gains_on_homes", "{:.1%}".format),
        "Peak capital requirement " + row("peak_capital_requirement", pounds),
        "at the start of " + row("peak_capital_year", lambda year: f"{year}-{year - 1999}"),
        "Loss ratio " + row("loss_ratio", "{:.1%}".format),
        "Peak funding need " + row("peak_funding_need", pounds),
        "at the end of " + row("peak_funding_year", lambda year: f"{year}-{year - 1999}"),
        f"Reserve {pounds(book['reserve'])} Equity shares and loans {pounds(book['equity_value'])}",
        f"No-negative-equity guarantee {pounds(book['guarantee'])}",
        *(f"{name.capitalize()} {pounds(capital[name])}" for name in stresses),
        f"Capital requirement, aggregated {pounds(capital['capital_requirement'])}",
        f"Risk margin {pounds(capital['risk_margin'])}",
    )
    assert [text for text in shown if text not in printed] == []
    assert [text for text in shown if text not in page] == []
    names = ("mean_loss", "var", "probability_of_ruin")
    mean, var, ruin = ([risk[name], risk[f"{name}_standard_error"]] for name in names)
    for text in (printed, page):
        says(text, "lifetime loss has a mean of £# ± £# and a 90% CTE of £#", *mean, risk["cte"])
        words = "In the worst 10% of random futures, the book loses more than £# ± £# over its life"
        says(text, f"{words}, which gives its 90% VaR.", *var)
        says(text, "It holds £# in shares of homes", book["equity_value"])
        says(text, "expected to make a loss worth £# today", -book["value_of_new_business"])
        says(text, "With capital of £150,000, the chance of ruin is #% ± #%.", *ruin)

    cells = {row[0]: row[4] for row in load_workbook(report("book", excel=True)[1])["Summary"].values}
    assert cells["  at the start of"] == row("peak_capital_year", lambda year: f"{year}-{year - 1999}")[-7:]


def test_negative_capital_is_refused(cli, flags):
    answer = cli("portfolio", *flags, "--capital", "-5m")
    assert answer.code == 2 and "portfolio.capital: should be greater than or equal to 0" in answer.err
