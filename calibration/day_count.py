"""Dates as times in financial years: 2026.0 is the start of 1 April 2026.

The day count is actual/365 with no leap day (NL/365), so that every anniversary is a whole number of years
away. 29 February is the last quarter of the 28th, which puts its anniversary on 1 March in other years.
"""

from datetime import date

import numpy as np

from calibration.infrastructure.arrays import Floats

DAY = 1 / 365
INSTANT = 1e-7  # years; so that rounding leaves no sliver before a birthday or an anniversary
_LEAP_DAY = 0.25  # of a day
_DAYS_BEFORE = np.cumsum([0, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 28])  # each month from April
_FEBRUARY = 10


def time_of(dates: np.ndarray | date, *, at_noon: bool = False) -> Floats:
    """The start of each day, or its noon. NaN for a blank date."""
    days = np.asarray(dates, dtype="datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64) - 3, 12)
    day = (days - months) / np.timedelta64(1, "D")
    leap = (month == _FEBRUARY) & (day == 28)
    day = np.where(leap, day - _LEAP_DAY + at_noon * _LEAP_DAY / 2, day + at_noon / 2)
    return np.asarray(1970 + year + (_DAYS_BEFORE[month] + day) * DAY)
