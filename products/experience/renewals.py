"""Lapses that happen when a yearly premium goes unpaid, whose exposure is the renewals that fall due."""

import numpy as np
import pandas as pd

from calibration.day_count import DAY, INSTANT

# A lapse may be dated on the last days of cover, or at the end of a month's grace.
_EARLY, _GRACE = 3 * DAY, 35 * DAY
_MOSTLY = 0.8
_USUAL_DELAY = 0.9  # the quantile, since a few lapses fall in the days of grace by chance


def fall_on_renewals(rows: pd.DataFrame) -> bool:
    """Whether most of these policies' lapses do."""
    count = int(np.isfinite(rows["lapsed"]).sum())
    return bool(count) and len(_delays(rows)) / count >= _MOSTLY


def settled_until(rows: pd.DataFrame, end: float) -> float:
    """The time before which the file shows whether each renewal was paid, if it is complete until `end`.

    Lapses that are dated after `end` show that it goes on for longer.
    """
    latest = rows["lapsed"][np.isfinite(rows["lapsed"])].max()
    delay = max(np.quantile(_delays(rows), _USUAL_DELAY, method="lower"), 0.0)
    # The second day is because a grace period that holds a leap day ends a day sooner.
    return float(min(end, max(end, latest + 1.5 * DAY) - delay))


def renewals(rows: pd.DataFrame, start: float, end: float) -> pd.DataFrame:
    """The policies with renewals in this time, each with its first and last and whether that went unpaid."""

    def count_before(time: pd.Series | float) -> pd.Series:
        return np.ceil(time - rows["issued"] - INSTANT) - 1

    lapsed = rows["lapsed"] < rows[["claimed", "died"]].min(axis=1)
    unpaid = _unpaid(rows)
    reached = unpaid.where(lapsed, count_before(rows[["claimed", "died"]].min(axis=1)))
    first = np.maximum(count_before(start) + 1, 1)
    last = np.minimum(reached, count_before(rows["paid_up"].clip(upper=end)))
    times = {"origin": rows["issued"], "start": rows["issued"] + first, "end": rows["issued"] + last}
    return rows.assign(**times, happened=lapsed & (last == unpaid))[last >= first]


def _unpaid(rows: pd.DataFrame) -> pd.Series:
    """Which renewal each policy first left unpaid: the one in whose grace it lapsed, or else the next."""
    return np.maximum(np.ceil(_day_of_lapse(rows) - _GRACE - INSTANT), 1)


def _delays(rows: pd.DataFrame) -> pd.Series:
    """From its renewal to each lapse that falls on one."""
    rows = rows[np.isfinite(rows["lapsed"])]
    delays = _day_of_lapse(rows) - _unpaid(rows)
    return delays[delays >= -_EARLY - INSTANT]


def _day_of_lapse(rows: pd.DataFrame) -> pd.Series:
    """Its start, in years since issue."""
    return rows["lapsed"] - DAY / 2 - rows["issued"]
