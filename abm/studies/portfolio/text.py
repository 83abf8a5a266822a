"""What `ltcsim portfolio` prints."""

from typing import Any

from abm.output.result import Result
from abm.present.console import say, show_table
from abm.present.formats import financial_year, percent, pounds, whole
from abm.present.words import NO_SALES_DATA
from abm.studies.portfolio.views import RISKS
from abm.studies.portfolio.words import (
    portfolio_headline,
    portfolio_notes,
    portfolio_prices,
    portfolio_risk,
    reserve_and_capital,
    risks_left_out,
    sampling_note,
    valuation_day,
)

_RETURNS: dict[str, tuple[str, Any]] = {
    "present_value_of_receipts": ("Receipts, present value", pounds),
    "present_value_of_benefits": ("Benefits, present value", pounds),
    "present_value_of_gains_on_homes": ("Gains on homes, present value", pounds),
    "value_of_new_business": ("Value of new business", pounds),
    "cost_of_sex_mix": ("Cost of the mix of sexes, deducted", pounds),
    "cost_of_selection": ("Cost of selection, deducted", pounds),
    "internal_rate_of_return": ("Internal rate of return", percent),
    "return_with_gains_on_homes": ("  with gains on homes", percent),
    "loss_ratio": ("Loss ratio", percent),
    "peak_funding_need": ("Peak funding need", pounds),
    "peak_funding_year": ("  at the end of", financial_year),
    "peak_capital_requirement": ("Peak capital requirement", pounds),
    "peak_capital_year": ("  at the start of", financial_year),
}
_IF_ANY = ("present_value_of_gains_on_homes", "cost_of_sex_mix", "cost_of_selection")
_MOST_GROUPS = 40
_CAPITAL = RISKS | {"capital_requirement": "Capital requirement, aggregated", "risk_margin": "Risk margin"}


def describe(result: Result) -> None:
    summary = result.summary
    say(reserve_and_capital(result), style="bold")
    say(portfolio_headline(summary))
    columns = {name.replace("_", " "): found for name, found in summary["methods"].items()} | {"All": summary}
    unused = [name for name in _IF_ANY if not any(found[name] for found in columns.values())]
    if "present_value_of_gains_on_homes" in unused:
        unused.append("return_with_gains_on_homes")
    rows = [
        [label, *("n/a" if found[name] is None else show(found[name]) for found in columns.values())]
        for name, (label, show) in _RETURNS.items()
        if name not in unused
    ]
    show_table("", ["", *columns], rows)
    opening = {
        "Reserve": "reserve",
        "Equity shares and loans": "equity_value",
        "No-negative-equity guarantee": "guarantee",
    }
    rows = [[label, pounds(summary[name])] for label, name in opening.items()]
    rows += [[label, pounds(summary["capital"][name])] for name, label in _CAPITAL.items()]
    show_table(f"Values and standard-formula stresses {valuation_day(summary)}", ["", ""], rows)
    if "groups" in summary:
        _groups(result)
    for note in (*portfolio_notes(result), *risks_left_out(summary)):
        say(note)
    if "risk" in summary:
        say(portfolio_risk(result))
    if notes := portfolio_prices(result):
        say(" ".join(notes))
    if summary["simulated"]:
        say(" ".join([*sampling_note(summary), NO_SALES_DATA]))


def _groups(result: Result) -> None:
    groups, names = result.summary["groups"], list(dict.fromkeys(result.scenario.portfolio.group_by))
    shown: dict[str, Any] = dict.fromkeys(names, str) | {"policies": whole, "claimants": whole}
    shown |= dict.fromkeys(("reserve", "equity_value", "guarantee"), pounds)
    rows = [[show(group[name]) for name, show in shown.items()] for group in groups[:_MOST_GROUPS]]
    headings = [*names, "Policies", "On claim", "Reserve", "Equity shares and loans", "Guarantee"]
    show_table(f"By {' and '.join(names)}", headings, rows, labels=len(names))
    if len(groups) > _MOST_GROUPS:
        say(f"The table `groups` has {len(groups) - _MOST_GROUPS:,} more.")
