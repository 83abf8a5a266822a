"""A file of claim payments."""

from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.files.columns import NO_VALUE
from calibration.infrastructure.files.tables import InputColumn, RowCheck, read_tallied
from calibration.infrastructure.settings import MOST_MONEY

SETTINGS = {
    "at_home": ("home", "home care", "care at home", "home health", "home health care", "domiciliary", "hhc"),
    "care_home": (
        "nursing home",
        "nursing",
        "residential",
        "residential home",
        "facility",
        "assisted living",
        "nh",
        "alf",
    ),
}
_PAYMENT_TYPES = {
    "daily": ("regular", "service", "care", "recurring", "periodic"),
    "one_off": ("equipment", "lump sum", "single", "one time"),
}
FIRST_DAY, LAST_DAY = date(1970, 1, 1), date(2069, 12, 31)


def read_claims(
    path: str | Path, daily_benefit: float | None, indexation: float, needs_cost: bool
) -> pd.DataFrame:
    """One row for each payment, with `benefit`, `indexation`, `payment_type` and `indexed_from` filled in."""
    dates: dict[str, Any] = {"minimum": FIRST_DAY, "maximum": LAST_DAY}
    amounts: dict[str, Any] = {"minimum": 0, "maximum": MOST_MONEY}
    columns = [
        InputColumn("claim_id", "text", aliases=("claim", "claim_number", "id"), missing=NO_VALUE),
        InputColumn("start", "date", aliases=("start_date", "from"), **dates),
        InputColumn("end", "date", aliases=("end_date", "to"), blanks=True, **dates),
        InputColumn("paid", "money", aliases=("amount_paid", "paid_amount"), unit="in total", **amounts),
        InputColumn(
            "cost",
            "money",
            aliases=("cost_of_care", "care_cost", "charged"),
            required=False,
            unit="in total",
            **amounts,
        ),
        InputColumn("setting", "choice", aliases=("care_setting",), choices=SETTINGS, required=False),
        InputColumn("payment_type", "choice", aliases=("type",), choices=_PAYMENT_TYPES, default="daily"),
        InputColumn(
            "benefit",
            "money",
            aliases=("daily_benefit",),
            default=daily_benefit,
            required=False,
            unit="per day",
            **amounts,
        ),
        InputColumn("indexation", "share", default=indexation, minimum=0, maximum=0.2, unit="per year"),
        InputColumn("policy_start", "date", aliases=("issue_date",), required=False, **dates),
    ]
    claims, tally = read_tallied(path, columns, checks=_checks(needs_cost))
    if "benefit" not in claims:
        raise InputError(f"{path} has no column 'benefit', so give the daily maximum with --daily-benefit.")
    if needs_cost and "cost" not in claims:
        raise InputError(f"Adjudication needs the cost of care, and {path} has no column 'cost'.")
    if not _is_daily(claims).any():
        raise InputError(f"{path} has only one-off payments.")
    amount = "cost" if needs_cost else "paid"
    on_claim = _on_claim(claims.assign(indexed_from=_indexed_from(claims)), amount)
    if not _is_daily(on_claim).any():
        raise InputError(f"{path} has no day of service, since '{amount}' is 0 in every row of daily care.")
    reason = "with no service, before its claim's first day of service or after its last"
    tally.leave_out(claims.index.difference(on_claim.index), reason)
    return on_claim


def _indexed_from(rows: pd.DataFrame) -> pd.Series:
    """The policy's start, or else the claim's, which a waiting period is part of."""
    daily = rows[_is_daily(rows)].groupby("claim_id", sort=False)
    began = daily["start"].transform("min")
    return daily["policy_start"].transform("first").fillna(began) if "policy_start" in rows else began


def _on_claim(rows: pd.DataFrame, amount: str) -> pd.DataFrame:
    """Without the days before each claim's first service, such as a waiting period, or after its last."""
    served = _is_daily(rows) & (rows[amount] > 0)
    if not (unserved := _is_daily(rows) & ~served).any():
        return rows
    days = rows[["start", "end"]].where(served).groupby(rows["claim_id"], sort=False)
    first, last = days["start"].transform("min"), days["end"].transform("max")
    if amount == "cost":  # the days of a week or a month that have no cost still add to its maximum
        last = rows["end"].groupby(rows["claim_id"], sort=False).transform("max")
    clipped = rows.assign(end=rows["end"].mask(unserved & (rows["end"] > last), last))
    return clipped[~unserved | ((rows["start"] > first) & (rows["start"] <= last))]


def _checks(needs_cost: bool) -> list[RowCheck]:
    def blank(name: str) -> RowCheck:
        return RowCheck(name, "is blank", lambda rows: _is_daily(rows) & rows[name].isna())

    def varies(name: str) -> RowCheck:
        def differs(rows: pd.DataFrame) -> pd.Series:
            values = rows[name].where(_is_daily(rows))
            return values.notna() & (
                values != values.groupby(rows["claim_id"], sort=False).transform("first")
            )

        return RowCheck(name, "differs from the claim's first row, though it is the policy's", differs)

    return [
        RowCheck("end", "is before the start", lambda rows: rows["end"] < rows["start"]),
        RowCheck("policy_start", "is after the start", lambda rows: rows["policy_start"] > rows["start"]),
        RowCheck("benefit", "should be above 0", lambda rows: _is_daily(rows) & (rows["benefit"] == 0)),
        *map(blank, ("end", "setting", "benefit", *["cost"] * needs_cost)),
        *map(varies, ("indexation", "policy_start")),
    ]


def _is_daily(rows: pd.DataFrame) -> pd.Series:
    return rows["payment_type"] == "daily"


def day_numbers(dates: pd.Series) -> np.ndarray:
    """Days since `FIRST_DAY`."""
    return np.asarray((dates.to_numpy("datetime64[D]") - np.datetime64(FIRST_DAY)).astype(np.int64))
