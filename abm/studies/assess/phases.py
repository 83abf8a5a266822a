"""The phases that one person's bills fall into."""

import pandas as pd

from abm.output.columns import AS_SHOWN, Column
from abm.studies.shared.case import Case
from abm.studies.shared.case_bills import COLUMNS, paid_by, whole_weeks

PHASE_COLUMNS = {
    "first_week": Column("weeks", "The phase's first week, counted from 1."),
    "last_week": Column("weeks", "Its last."),
    "phase": Column("", "Who pays, and what counts."),
    "first_charge": Column(AS_SHOWN, "What the person pays in its first week."),
    "last_charge": Column(AS_SHOWN, "What they pay in its last."),
    "person_paid": Column(AS_SHOWN, "What they pay in all."),
    "council_paid": Column(AS_SHOWN, "What the council pays in all."),
    **{name: Column(AS_SHOWN, COLUMNS[name].meaning) for name in ("savings", "deferred_fees", "home")},
}


def _weeks_spanned(part: pd.DataFrame) -> tuple[int, int]:
    """A phase can start and end within one week, as a financial year does."""
    first = whole_weeks(start := part["from_week"].iloc[0]) + 1
    return first, max(whole_weeks(start + part["weeks"].sum()), first)


def phases(bills: pd.DataFrame, case: Case) -> pd.DataFrame:
    kind = bills["above_limit"].map({True: "self-funding", False: "means-tested"})
    for words, rows in (
        ("home counts", bills["home_counts"]),
        ("home sold", (bills["home"] == 0) & (case.home > 0)),
        ("at the cap", bills["capped"]),
        (
            "no Attendance Allowance",
            (bills["attendance_allowance"] == 0) & bills["attendance_allowance"].any(),
        ),
    ):
        kind += rows.map({True: f", {words}", False: ""})
    records = [
        (
            *_weeks_spanned(part),
            kind[part.index[0]],
            *part["person"].iloc[[0, -1]],
            *(paid_by(part, payer) for payer in ("person", "council")),
            *part[["savings", "deferred_fees", "home"]].iloc[-1],
        )
        for _, part in bills.groupby((kind != kind.shift()).cumsum())
    ]
    return pd.DataFrame(records, columns=list(PHASE_COLUMNS))
