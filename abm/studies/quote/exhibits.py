"""The tables that a quote shows."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from abm.output.result import Result
from abm.present.formats import percent, pounds
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.shared.prices import chosen_year

METHODS = {
    "regular": "Regular premium",
    "capped": "Capped premium",
    "single": "Single premium",
    "equity_share_value": "Equity share",
    "equity_loan": "Equity loan",
}
_OUTCOMES = {
    "income_paid": "Income paid so far",
    "refund": "Refund at death",
    "wealth_without": "Would leave, without it",
    "wealth_with": "Would leave, with it",
}
_chance = partial(percent, places=0)


def of_cover(result: Result) -> Iterator[Table]:
    yield _prices(result.summary)
    if "options" in result.tables:
        yield _options(result.options, result.arguments)
    yield _cheapest(result.cheapest)


def of_annuity(result: Result) -> Iterator[Table]:
    if "affordable" in result.summary:
        yield _running_out(result.summary)
    outcomes = result.outcomes
    money = [name for name in _OUTCOMES if name in outcomes and outcomes[name].any()]
    yield Table(
        "If they live so long",
        "" if chosen_year(result) else "The table is in the pounds of each year.",
        outcomes,
        {"years": "Years"},
        [Figures("Chance", "alive", _chance), *(Figures(_OUTCOMES[name], name, _hundreds) for name in money)],
        terminal_rows=EVERY_ROW,
    )


def _prices(summary: Mapping[str, Any]) -> Table:
    share = f", or {percent(summary['equity_share'])} of the home" if summary["equity_share"] else ""
    paid = {
        "regular": "a year, while not claiming",
        "capped": f"a year, the last at {summary['last_premium_age']}",
        "single": "once",
        "equity_share_value": f"of today's home value{share}",
        "equity_loan": f"rolling up at {percent(summary['loan_rate'])}",
    }
    rows = [{"method": label, "paid": paid[name], "price": summary[name]} for name, label in METHODS.items()]
    price = Figures("Price", "price", lambda amount: "not offered" if pd.isna(amount) else pounds(amount))
    return Table("Each way of paying", "", pd.DataFrame(rows), {"method": "Method", "paid": "Paid"}, [price])


def _options(options: pd.DataFrame, person: Mapping[str, Any]) -> Table:
    motive = "a" if person["bequest_motive"] or person["partner"] else "no"
    note = (
        "Worth is the extra savings that would make doing nothing as good. It rests on assumed preferences."
    )
    if (options["open"] & options["worth"].isna()).any():
        note += " Like most owners, they would not use their home. Add --uses-home to value equity release."
    return Table(
        f"Against doing nothing, with risk aversion {person['risk_aversion']} and {motive} bequest motive",
        note,
        options.assign(
            method=options["method"].str.replace("_", " "),
            open=options["open"].map({True: "yes", False: "no"}),
        ),
        {"method": "Method"},
        [
            Figures("Cover", "cover", "{:g}×".format),
            Figures("Price", "price", pounds),
            Figures("Open and affordable", "open", str),
            Figures("Worth, fully informed", "worth", _hundreds),
            Figures("Worth, as believed", "worth_as_believed", _hundreds),
        ],
        terminal_rows=EVERY_ROW,
    )


def _cheapest(cases: pd.DataFrame) -> Table:
    labels = {"years_at_home": "Years of care at home", "house_price_growth": "House prices a year"}
    methods = cases.assign(cheapest=cases["cheapest"].str.removeprefix("equity_"))
    grid = methods.pivot(index=list(labels), columns="years_to_claim", values="cheapest").rename(columns=str)
    rows = grid.reset_index()
    return Table(
        "The method that turns out cheapest, by years until the claim",
        "",
        rows.assign(house_price_growth=rows["house_price_growth"].map(percent)),
        labels,
        [Figures(years, years, str) for years in grid],
    )


def _running_out(summary: Mapping[str, Any]) -> Table:
    rows = [
        {
            "choice": f"{name.capitalize()} the annuity",
            "years": summary[f"years_to_run_out_{name}"],
            "chance": summary[f"chance_of_running_out_{name}"],
        }
        for name in ("without", "with")
        if f"years_to_run_out_{name}" in summary
    ]
    return Table(
        f"With fees to pay of {_hundreds(summary['fee'])} in the first year",
        "Money has run out when capital is down to the upper limit, and income does not cover the fee.",
        pd.DataFrame(rows),
        {"choice": ""},
        [
            Figures(
                "Money runs out after",
                "years",
                lambda years: "never" if pd.isna(years) else f"{years:.1f} years",
            ),
            Figures("Chance of living so long", "chance", _chance),
        ],
    )


def _hundreds(amount: float) -> str:
    return "" if pd.isna(amount) else pounds(round(amount, -2))
