"""Lapses that happen when a yearly premium goes unpaid, whose exposure is the renewals that fall due."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.day_count import DAY, INSTANT

# A lapse may be dated on the last days of cover, or at the end of one, two or three months' grace.
_EARLY, _GRACES = 3 * DAY, (35 * DAY, 65 * DAY, 95 * DAY)
_MOSTLY, _BUNCHED = 0.8, 1 / 3  # chance puts a tenth of lapses in any 35 days
_FEWEST, _FEWEST_BUNCHED = 10, 30  # lapses, so that a pattern found in them is not chance
_USUAL_DELAY = 0.9  # the quantile, since a few lapses fall in the days of grace by chance
_DAYS = round(1 / DAY)


class Schedule(NamedTuple):
    """Policies renew on their anniversaries, or else all on a `common_day`, in years after 1 April."""

    grace: float
    common_day: float | None = None

    def applied(self, rows: pd.DataFrame) -> pd.DataFrame:
        """With the `grace` and `origin`, a year before the first renewal, that the functions here need."""
        issued, day = rows["issued"], self.common_day
        origin = issued if day is None else day + np.floor(issued - day + INSTANT)
        return rows.assign(origin=origin, grace=self.grace)


def find_schedule(rows: pd.DataFrame) -> Schedule | None:
    """The first on whose renewals most of these policies' lapses fall."""
    rows = rows[np.isfinite(rows["lapsed"])]
    options = [Schedule(_GRACES[0])] if len(rows) else []
    if len(rows) >= _FEWEST:
        options += map(Schedule, _GRACES[1:])
        if _show_the_calendar(rows):
            options += (Schedule(grace, _bunch(rows["lapsed"], grace)[0]) for grace in _GRACES)
    return next((each for each in options if len(_delays(each.applied(rows))) / len(rows) >= _MOSTLY), None)


def lapses_bunch(rows: pd.DataFrame) -> bool:
    """Whether many fall at one time of the calendar year or the policy year."""
    rows = rows[np.isfinite(rows["lapsed"])]
    if len(rows) < _FEWEST_BUNCHED or not _show_the_calendar(rows):
        return False
    times = rows["lapsed"], rows["lapsed"] - rows["issued"]
    return any(_bunch(each, _GRACES[0])[1] >= _BUNCHED for each in times)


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
        return np.ceil(time - rows["origin"] - INSTANT) - 1

    lapsed = rows["lapsed"] < rows[["claimed", "died"]].min(axis=1)
    unpaid = _unpaid(rows)
    reached = unpaid.where(lapsed, count_before(rows[["claimed", "died"]].min(axis=1)))
    first = np.maximum(count_before(start) + 1, 1)
    last = np.minimum(reached, count_before(rows["paid_up"].clip(upper=end)))
    times = {"start": rows["origin"] + first, "end": rows["origin"] + last}
    return rows.assign(**times, happened=lapsed & (last == unpaid))[last >= first]


def _unpaid(rows: pd.DataFrame) -> pd.Series:
    """Which renewal each policy first left unpaid: the one in whose grace it lapsed, or else the next."""
    return np.maximum(np.ceil(_day_of_lapse(rows) - rows["grace"] - INSTANT), 1)


def _delays(rows: pd.DataFrame) -> pd.Series:
    """From its renewal to each lapse that falls on one."""
    rows = rows[np.isfinite(rows["lapsed"])]
    delays = _day_of_lapse(rows) - _unpaid(rows)
    return delays[delays >= -_EARLY - INSTANT]


def _day_of_lapse(rows: pd.DataFrame) -> pd.Series:
    """Its start, in years since the origin."""
    return rows["lapsed"] - DAY / 2 - rows["origin"]


def _show_the_calendar(rows: pd.DataFrame) -> bool:
    """Lapses from only a few months say nothing of the rest of the year, unless most are on one day."""
    return bool(np.ptp(rows["lapsed"]) >= 1 - _GRACES[0] or _bunch(rows["lapsed"], 0.0)[1] >= _MOSTLY)


def _bunch(noons: pd.Series, length: float) -> tuple[float, float]:
    """The day of the year that opens the busiest stretch of this length, and its share of these times."""
    counts = np.bincount(np.floor(noons.to_numpy() / DAY).astype(np.int64) % _DAYS, minlength=_DAYS)
    stretches = counts[(np.arange(_DAYS)[:, None] + np.arange(round(length / DAY) + 1)) % _DAYS]
    best = stretches[first := int(stretches.sum(axis=1).argmax())]
    busy = best >= best.max() / 4  # so that a stray lapse does not open it
    return (first + int(busy.argmax())) % _DAYS * DAY, float(best.sum() / len(noons))
