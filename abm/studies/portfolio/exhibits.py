"""The tables that a reader of a portfolio sees."""

import numpy as np
import pandas as pd

from abm.output.result import Result
from abm.present.formats import Show, count, financial_year, percent, pounds, rough_pounds, whole, year_if_any
from abm.present.keys import capital
from abm.present.table import Figures, Table
from abm.studies.portfolio.sentences import valuation_day
from abm.studies.shared.insurer_money import money_basis, shown_money

RISKS = {
    "mortality": "Mortality",
    "longevity": "Longevity",
    "disability": "Disability",
    "lapse": "Lapse",
    "expense": "Expense",
    "revision": "Revision",
    "interest": "Interest",
    "property": "Property",
    "operational": "Operational",
}
_BY_METHOD: dict[str, tuple[str, Show]] = {
    "present_value_of_receipts": ("Receipts, present value", pounds),
    "present_value_of_benefits": ("Benefits, present value", pounds),
    "present_value_of_cash_flows": ("Net cash flows, present value", pounds),
    "present_value_of_gains_on_homes": ("  of which gains on homes", pounds),
    "value_of_new_business": ("Value of new business", pounds),
    "cost_of_sex_mix": ("Cost of the mix of sexes, deducted", pounds),
    "cost_of_selection": ("Cost of selection, deducted", pounds),
    "internal_rate_of_return": ("Internal rate of return", percent),
    "return_with_gains_on_homes": ("  with gains on homes", percent),
    "loss_ratio": ("Loss ratio", percent),
    "peak_funding_need": ("Peak funding need", pounds),
    "peak_funding_year": ("  at the end of", year_if_any),
    "peak_capital_requirement": ("Peak capital requirement", pounds),
    "peak_capital_year": ("  at the start of", year_if_any),
}
# Each of these rows is shown only if the figure named is not zero throughout.
_ONLY_WITH = {
    "present_value_of_gains_on_homes": "present_value_of_gains_on_homes",
    "return_with_gains_on_homes": "present_value_of_gains_on_homes",
    "cost_of_sex_mix": "cost_of_sex_mix",
    "cost_of_selection": "cost_of_selection",
}
_VALUES = {
    "reserve": "Reserve",
    "equity_value": "Equity shares and loans",
    "guarantee": "No-negative-equity guarantee",
    **RISKS,
    "capital_requirement": "Capital requirement, aggregated",
    "risk_margin": "Risk margin",
}
_BY_YEAR = (
    Figures("Policies", "policies", count),
    Figures("Premiums", "premiums", rough_pounds),
    Figures("From homes", "home_sales", rough_pounds),
    Figures("Care benefits", "claims", rough_pounds),
    Figures("Expenses", "expenses", rough_pounds),
    Figures("Net cash flow", "net_cash_flow", rough_pounds),
    Figures("Active-life reserve", "active_life_reserve", rough_pounds),
    Figures("Claims reserve", "claims_reserve", rough_pounds),
    Figures("Profit", "profit", rough_pounds),
)


def method_table(result: Result) -> Table:
    summary = result.summary
    methods = summary["methods"] | ({"all": summary} if len(summary["methods"]) > 1 else {})
    rows = pd.DataFrame(
        {"label": label, "show": show, **{method: each[name] for method, each in methods.items()}}
        for name, (label, show) in _BY_METHOD.items()
        if name in summary  # an older result lacks some
        and (name not in _ONLY_WITH or any(each[_ONLY_WITH[name]] for each in methods.values()))
    ).astype(dict.fromkeys(methods, np.float64))
    note = (
        f"Present values are {valuation_day(summary)}. The value of new business, the rate of return and the "
        "loss ratio are only for policies sold from that day."
    )
    figures = [Figures(capital(method.replace("_", " ")), method, None) for method in methods]
    return Table("The book by payment method", note, rows, {"label": ""}, figures)


def value_table(result: Result) -> Table:
    amounts = result.summary | result.summary["capital"]
    rows = pd.DataFrame(
        {"label": label, "amount": amounts[name]} for name, label in _VALUES.items() if name in amounts
    )
    title = f"Values and standard-formula stresses {valuation_day(result.summary)}"
    return Table(title, "", rows, {"label": ""}, [Figures("Amount", "amount", pounds)])


def group_table(result: Result) -> Table:
    names = list(dict.fromkeys(result.scenario.portfolio.group_by))
    figures = (
        Figures("Policies", "policies", whole),
        Figures("On claim", "claimants", whole),
        Figures("Reserve", "reserve", pounds),
        Figures("Equity shares and loans", "equity_value", pounds),
        Figures("Guarantee", "guarantee", pounds),
    )
    rows, note = pd.DataFrame(result.summary["groups"]), f"Values are {valuation_day(result.summary)}."
    return Table(
        f"By {' and '.join(names)}",
        note,
        rows,
        {name: name for name in names},
        figures,
        sortable=True,
        terminal_rows=40,
    )


def years_table(result: Result) -> Table:
    rows = shown_money(result, "years")
    note = (
        f"Expected amounts, {money_basis(result)}. Reserves are at the year's end. The first year starts "
        f"{valuation_day(result.summary)}, and each is named for the financial year in which it starts."
    )
    return Table(
        "Each year",
        note,
        rows.assign(year=rows["year"].map(financial_year)),
        {"year": "Year"},
        _BY_YEAR,
        terminal_rows=0,
    )
