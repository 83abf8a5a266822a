"""The tables that an `assess` shows."""

import math
from collections.abc import Iterator

import pandas as pd

from abm.output.result import Result
from abm.present.formats import pounds, pounds_and_pence
from abm.present.keys import capital
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.shared.case_bills import as_shown
from abm.studies.shared.reform_words import title_of
from abm.studies.shared.reforms import BASELINE

_PHASES = (
    Figures("Weekly charge", "charge", str),
    Figures("Person", "person_paid", pounds),
    Figures("Council", "council_paid", pounds),
    Figures("Savings after", "savings", pounds),
    Figures("Home", "home", pounds),
)
_CHARGES = {"weekly_charge": "Charge in the first week", "lasting_weekly_charge": "Charge in the last week"}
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


def tables(result: Result) -> Iterator[Table]:
    if "reforms" in result.summary:
        yield _side_by_side(result)
        for policy, phases in result.phases.groupby("policy", sort=False):
            yield _phases(f"Each phase under {title_of(result, policy)}", phases)
        return
    if "phases" in result.tables:  # an older result has none
        yield _phases("Each phase of the care", result.phases)
    bills = as_shown(result.bills, result.scenario)
    yield _working("Week 1", bills.iloc[0])
    supported = bills[(bills["council"] > 0) & ~bills["above_limit"]]
    if len(supported) and supported.index[0]:
        week = math.floor(supported["from_week"].iloc[0]) + 1
        yield _working(f"Week {week}, the first with means-tested help", supported.iloc[0])


def _phases(title: str, phases: pd.DataFrame) -> Table:
    rows = phases.assign(
        weeks=phases["first_week"].astype(str) + "-" + phases["last_week"].astype(str),
        phase=phases["phase"].map(capital),
        charge=[
            " to ".join(dict.fromkeys(map(pounds_and_pence, ends)))
            for ends in phases[["first_charge", "last_charge"]].to_numpy()
        ],
    )
    owed = "Negative savings are fees owed against the home." * bool((phases["savings"] < 0).any())
    deferred = [Figures("Fees deferred", "deferred_fees", pounds)] * bool(phases["deferred_fees"].any())
    return Table(
        title,
        owed,
        rows,
        {"weeks": "Weeks", "phase": "Who pays"},
        [*_PHASES, *deferred],
        terminal_rows=EVERY_ROW,
    )


def _side_by_side(result: Result) -> Table:
    policies = {BASELINE: result.summary} | {each["reform"]: each for each in result.summary["reforms"]}
    rows = [
        {"label": label, "show": show}
        | {f"policy_{place}": each[name] for place, each in enumerate(policies.values())}
        for labels, show in ((_CHARGES, pounds_and_pence), (_TOTALS, pounds), (_WEEKS, _week))
        for name, label in labels.items()
        if name in _CHARGES or any(each[name] for each in policies.values())
    ]
    columns = [
        Figures(capital(title_of(result, name)), f"policy_{place}", None)
        for place, name in enumerate(policies)
    ]
    return Table("Under each set of rules", "", pd.DataFrame(rows), {"label": ""}, columns)


def _week(week: float) -> str:
    return "never" if pd.isna(week) else f"{week:.0f}"


def _working(title: str, bill: pd.Series) -> Table:
    lines = {
        f"Capital, {'with' if bill['home_counts'] else 'without'} the home": bill["capital"],
        f"  {'above' if bill['above_limit'] else 'within'} the upper limit of": bill["upper_limit"],
        **({} if bill["above_limit"] else _test_of_income(bill)),
        "The person pays": bill["person"],
        "The council pays": bill["council"],
        **({"The NHS pays": bill["nhs"]} if bill["nhs"] else {}),
    }
    rows = pd.DataFrame(lines.items(), columns=["line", "amount"])
    return Table(title, "", rows, {"line": "The means test"}, [Figures("Amount", "amount", pounds_and_pence)])


def _test_of_income(bill: pd.Series) -> dict[str, float]:
    received = bill["insurance"] + bill["pension"] + bill["attendance_allowance"] + bill["pension_credit"]
    adjustments = {
        "+ Attendance Allowance": bill["attendance_allowance"],
        "+ Pension Credit": bill["pension_credit"],
        "+ Insurance benefit": bill["insurance"],
        "- Benefits that are ignored": received - (bill["passed_to_partner"] + bill["assessed_income"]),
        "- Pension passed to a partner": bill["passed_to_partner"],
    }
    return {
        "Income after tax": bill["pension"],
        **{label: amount for label, amount in adjustments.items() if amount > 0.005},
        f"+ Tariff on capital above {pounds(bill['lower_limit'])}": bill["tariff"],
        "- Protected income": bill["protected"],
        "= The most they can be charged": max(
            bill["assessed_income"] + bill["tariff"] - bill["protected"], 0
        ),
    }
