"""One person's bills, week by week."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from abm.output.columns import NOMINAL, Column
from abm.output.measures import PRICE_INDEX
from abm.rules.care.bill import Bill
from abm.rules.care.needs import Needs, care_needs
from abm.rules.care.spend_down import pay_next_bill
from abm.rules.household.home import MOMENT, fees_owed
from abm.rules.household.year_end import close_accounts
from abm.scenario.schema import Scenario
from abm.state.accounts import PUBLIC_ACCOUNTS
from abm.state.parameters import YearParameters
from abm.state.person import Person
from abm.studies.shared.case import COMMON, WEEKLY, Case, case_household, case_params
from abm.studies.shared.prices import deflated
from calibration.infrastructure.arrays import Records

_SLIVER = 1e3 * MOMENT

_BILL_COLUMNS = {
    "capital": Column(NOMINAL, "Assessed capital in the first of these weeks."),
    "lower_limit": Column(NOMINAL, "The lower capital limit that applies."),
    "upper_limit": Column(NOMINAL, "The upper capital limit that applies."),
    "home_counts": Column("", "Whether the home is part of that capital."),
    "above_limit": Column("", "Whether capital is above the upper limit."),
    "capped": Column("", "Whether a lifetime cap has been reached."),
    "pension": Column(WEEKLY, "Income after tax, with any passed from a partner in a care home."),
    "passed_to_partner": Column(WEEKLY, "Private pension passed to a partner at home."),
    "attendance_allowance": Column(WEEKLY, "Attendance Allowance."),
    "pension_credit": Column(WEEKLY, "Pension Credit."),
    "insurance": Column(WEEKLY, "Insurance benefit."),
    "assessed_income": Column(WEEKLY, "The income that the means test counts."),
    "tariff": Column(WEEKLY, "Income assumed from capital."),
    "protected": Column(WEEKLY, "Income that the means test leaves."),
    "person": Column(WEEKLY, "Paid by the person."),
    "council": Column(WEEKLY, "Paid by the council."),
}
COLUMNS = {
    "from_week": Column("weeks", "Weeks of care before this row. Each row's weeks have the same bill."),
    "weeks": Column("weeks", "How long the bill lasts."),
    **_BILL_COLUMNS,
    "nhs": Column(WEEKLY, "Paid by the NHS."),
    "savings": Column(
        NOMINAL, "After these weeks; negative when fees are owed against a home that is for sale."
    ),
    "deferred_fees": Column(
        NOMINAL, "Owed against the home under a deferred payment, while savings are kept."
    ),
    "home": Column(NOMINAL, "The value of their share of a home, or 0 once it is sold."),
    "meter": Column(NOMINAL, "Progress towards a lifetime cap after these weeks."),
    "price_index": PRICE_INDEX,
    "written_off": Column(
        NOMINAL, "Earlier fees that the home no longer secures, which fall on the council."
    ),
}


class Stretch(NamedTuple):
    """Weeks with the same bill."""

    from_week: float
    weeks: float
    bill: Bill
    needs: Needs
    year: YearParameters
    year_gone: float  # by their end, from 0 to 1


def pay_bills(person: Person, partner: Person, params: Records, weeks_of_care: float) -> Iterator[Stretch]:
    """Each stretch in turn, once `person` has paid for it."""
    public, elapsed = np.zeros(1, PUBLIC_ACCOUNTS)[0], 0.0
    for year in params:
        needs, week, last = care_needs(person, year), 0.0, min(year["weeks"], weeks_of_care - elapsed)
        while week < last - MOMENT:
            bill, weeks = pay_next_bill(
                person, partner, needs, params=year, public=public, week=week, last=last
            )
            yield Stretch(elapsed + week, weeks, bill, needs, year, (week + weeks) / year["weeks"])
            week += weeks
        close_accounts(person, person, year, public)
        elapsed += year["weeks"]


def weekly_bills(scenario: Scenario, case: Case) -> pd.DataFrame:
    params, rows, billed = case_params(scenario, case), [], 0.0
    person, partner = case_household(case, params[0])
    # A flat case defers only so that the home is not sold, and shows that as negative savings.
    agreement = scenario.household.deferred_payment_take_up >= COMMON
    for from_week, weeks, bill, needs, year, _ in pay_bills(person, partner, params, case.weeks):
        deferred = fees_owed(person) if agreement and person["savings_kept"] else 0.0
        state = {"savings": person["savings"] + deferred, "deferred_fees": deferred}
        state |= {"home": person["home"], "meter": person["meter"], "price_index": year["price_index"]}
        billed += bill.council * weeks
        state["written_off"], billed = (
            max(round(person["council_paid"] - billed, 2), 0.0),
            person["council_paid"],
        )
        rows.append({"from_week": from_week, "weeks": weeks, **bill._asdict(), "nhs": needs.nhs, **state})
    bills = pd.DataFrame(rows)[list(COLUMNS)]
    return bills[(bills["weeks"] > _SLIVER) | (bills["written_off"] > 0)].reset_index(drop=True)


def as_shown(bills: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """In cash, or in the prices that the scenario asks for."""
    if not scenario.output.price_year:
        return bills
    return deflated(bills, COLUMNS, bills["price_index"], (NOMINAL, WEEKLY))


def totals(bills: pd.DataFrame, case: Case) -> dict[str, Any]:
    def first_week(rows: pd.Series) -> int | None:
        return whole_weeks(bills["from_week"][rows].iloc[0]) + 1 if rows.any() else None

    return {
        **{f"{payer}_paid": paid_by(bills, payer) for payer in ("person", "council", "nhs")},
        "written_off": bills["written_off"].sum(),
        "weekly_charge": bills["person"].iloc[0],
        "lasting_weekly_charge": bills["person"].iloc[-1],
        "first_supported_week": first_week(bills["council"] > 0),
        "first_capped_week": first_week(bills["capped"]),
        "home_sold_week": first_week((bills["home"] == 0) & (case.home > 0)),
        **{f"final_{name}": bills[name].iloc[-1] for name in ("savings", "deferred_fees", "home")},
        "first_week": bills.iloc[[0]][[*_BILL_COLUMNS, "nhs"]].to_dict("records")[0],
    }


def paid_by(bills: pd.DataFrame, payer: str) -> float:
    moved = {"person": -1, "council": 1}.get(payer, 0) * bills["written_off"].sum()
    return float(bills[payer] @ bills["weeks"] + moved)


def whole_weeks(weeks: float) -> int:
    return math.floor(weeks + _SLIVER)
