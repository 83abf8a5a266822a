"""What `ltcsim assess` prints."""

import math
from typing import Any

import pandas as pd

from abm.output.result import Result
from abm.present.console import say, show_table
from abm.present.formats import financial_year, pounds, pounds_and_pence
from abm.present.keys import capital
from abm.studies.shared.case_bills import as_shown
from abm.studies.shared.reform_words import title_of
from abm.studies.shared.reforms import BASELINE

_TOTALS = {
    "person_paid": "The person pays in all",
    "council_paid": "The council pays",
    "nhs_paid": "The NHS pays",
    "final_savings": "Savings at the end",
    "final_deferred_fees": "Fees deferred at the end",
    "final_home": "Home at the end",
}
_WEEKS = {
    "first_supported_week": "The council first pays in week",
    "home_sold_week": "The home is sold in week",
    "first_capped_week": "The cap is reached in week",
}


def describe(result: Result) -> None:
    summary, phases = result.summary, result.phases
    if "reforms" in summary:
        _side_by_side(result)
    else:
        _one_set_of_rules(result)
    if (phases["savings"] < 0).any():
        say("Negative savings are fees owed against the home.")
    if lost := summary.get("written_off"):  # an older result has none
        say(f"The council's total includes {pounds(lost)} of debt that the home no longer secured.")
    if summary["prices"] == "nominal":
        say("Amounts are in cash: fees, incomes and limits rise each April. --flat holds them still.")
    elif summary["prices"] == "real":
        say(
            f"Amounts are in {financial_year(summary['price_year'])} prices. "
            f"Those that you gave are taken as pounds of {financial_year(result.scenario.start_year)}."
        )


def _one_set_of_rules(result: Result) -> None:
    bills, summary = as_shown(result.bills, result.scenario), result.summary
    _explain("Week 1", bills.iloc[0])
    supported = bills[(bills["council"] > 0) & ~bills["above_limit"]]
    if len(supported) and supported.index[0]:
        week = math.floor(supported["from_week"].iloc[0]) + 1
        _explain(f"Week {week}, the first with means-tested help", supported.iloc[0])
    _show_phases("Spend-down", result.phases)
    nhs = f" and the NHS {pounds(summary['nhs_paid'])}" if summary["nhs_paid"] else ""
    say(
        f"Over {result.arguments['weeks']} weeks the person pays {pounds(summary['person_paid'])}, "
        f"the council {pounds(summary['council_paid'])}{nhs}. "
        f"In the last week the person pays {pounds_and_pence(summary['lasting_weekly_charge'])}."
    )
    first = summary["first_supported_week"]
    say(f"The council first pays in week {first}." if first else "The council never pays.")


def _side_by_side(result: Result) -> None:
    today, weeks = result.summary, result.arguments["weeks"]
    for reform in today["reforms"]:
        gain = today["person_paid"] - reform["person_paid"]
        say(
            f"Over {weeks} weeks the person pays {pounds(today['person_paid'])} under the baseline, and "
            f"{pounds(reform['person_paid'])} under {title_of(result, reform['reform'])} "
            f"from {financial_year(reform['from_year'])}: {pounds(abs(gain))} "
            f"{'more' if gain < 0 else 'less'}.",
            style="bold",
        )
    columns = {BASELINE: today} | {reform["reform"]: reform for reform in today["reforms"]}
    lines: list[tuple[str, str, Any]] = [
        ("weekly_charge", "Charge in the first week", pounds_and_pence),
        ("lasting_weekly_charge", "Charge in the last week", pounds_and_pence),
        *((name, label, pounds) for name, label in _TOTALS.items()),
        *((name, label, lambda week: str(week or "never")) for name, label in _WEEKS.items()),
    ]
    rows = [
        [label, *(show(each[name]) for each in columns.values())]
        for name, label, show in lines
        if name.endswith("charge") or any(each[name] for each in columns.values())
    ]
    show_table("", ["", *(capital(title_of(result, name)) for name in columns)], rows)
    for policy, phases in result.phases.groupby("policy", sort=False):
        _show_phases(f"Spend-down under {title_of(result, policy)}", phases)


def _explain(title: str, bill: Any) -> None:
    place = "above" if bill["above_limit"] else "within"
    rows = [
        [
            f"Capital, {'with' if bill['home_counts'] else 'without'} the home",
            pounds_and_pence(bill["capital"]),
        ],
        [f"  {place} the upper limit of", pounds_and_pence(bill["upper_limit"])],
    ]
    if not bill["above_limit"]:
        ignored = bill["insurance"] + bill["pension"] + bill["attendance_allowance"] + bill["pension_credit"]
        ignored -= bill["passed_to_partner"] + bill["assessed_income"]
        lines = {
            "+ Attendance Allowance": bill["attendance_allowance"],
            "+ Pension Credit": bill["pension_credit"],
            "+ Insurance benefit": bill["insurance"],
            "- Benefits that are ignored": ignored,
            "- Pension passed to a partner": bill["passed_to_partner"],
        }
        rows += [["Income after tax", pounds_and_pence(bill["pension"])]]
        rows += [[label, pounds_and_pence(value)] for label, value in lines.items() if value > 0.005]
        rows += [
            [f"+ Tariff on capital above {pounds(bill['lower_limit'])}", pounds_and_pence(bill["tariff"])],
            ["- Protected income", pounds_and_pence(bill["protected"])],
            [
                "= The most they can be charged",
                pounds_and_pence(max(bill["assessed_income"] + bill["tariff"] - bill["protected"], 0)),
            ],
        ]
    rows += [
        ["The person pays", pounds_and_pence(bill["person"])],
        ["The council pays", pounds_and_pence(bill["council"])],
    ]
    rows += [["The NHS pays", pounds_and_pence(bill["nhs"])]] * bool(bill["nhs"])
    show_table(title, ["", ""], rows)


def _show_phases(title: str, phases: pd.DataFrame) -> None:
    money = {"Person": "person_paid", "Council": "council_paid", "Savings after": "savings", "Home": "home"}
    money |= {"Fees deferred": "deferred_fees"} if phases["deferred_fees"].any() else {}
    rows = [
        [
            f"{row.first_week}-{row.last_week}",
            row.phase,
            " to ".join(dict.fromkeys(map(pounds_and_pence, (row.first_charge, row.last_charge)))),
            *(pounds(getattr(row, name)) for name in money.values()),
        ]
        for row in phases.itertuples()
    ]
    show_table(title, ["Weeks", "Who pays", "Weekly charge", *money], rows, labels=2)
