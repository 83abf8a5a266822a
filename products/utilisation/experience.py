"""Benefit paid against benefit available, day by day.

A claim lasts from its first day of service to its last. A day in a gap keeps the setting and maximum of the
day before; where rows overlap, the one that started later gives them.
"""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import jit, jit_allocating
from calibration.infrastructure.records import Record, Rows, dtype_of
from calibration.population.records import GROUPS
from products.utilisation.claims import FIRST_DAY, LAST_DAY, SETTINGS, day_numbers

Adjudication = Literal["daily", "weekly", "monthly"]

MEASURES = ("days_on_claim", "days_with_service", "available", "available_on_service_days", "paid")
_DAYS = np.arange(np.datetime64(FIRST_DAY), np.datetime64(LAST_DAY) + 1)
YEARS = np.arange(FIRST_DAY.year, LAST_DAY.year + 1)
_AS_PAID, _DAILY, _WEEKLY, _MONTHLY = range(4)


class _Row(Record):
    claim: int
    start: int
    end: int
    setting: int
    indexed_from: int
    amount: float
    benefit: float
    indexation: float


class _Day(Record):
    row: int
    amount: float
    maximum: float
    served: bool


_ROW, _DAY = dtype_of(_Row), dtype_of(_Day)


class Calendar(NamedTuple):
    """By day number."""

    year: Ints
    month: Ints
    place_in_year: Ints


def experience(claims: pd.DataFrame, adjudication: Adjudication | None) -> Floats:
    """Totals `[starting setting, current setting, year, measure, group]`. Claims are dealt into the groups.

    With `adjudication`, each period pays its cost of care up to its days' maximum, whatever was recorded.
    """
    daily = claims[claims["payment_type"] == "daily"]
    rows = np.zeros(len(daily), _ROW)
    rows["claim"] = pd.factorize(daily["claim_id"], sort=True)[0]
    rows["start"], rows["end"] = day_numbers(daily["start"]), day_numbers(daily["end"])
    rows["setting"] = daily["setting"].cat.codes if "setting" in daily else 0
    rows["amount"] = daily["cost" if adjudication else "paid"]
    rows["benefit"], rows["indexation"] = daily["benefit"], daily["indexation"]
    rows["indexed_from"] = day_numbers(daily["indexed_from"])
    months = _DAYS.astype("datetime64[M]")
    month = months.astype(np.int64)
    calendar = Calendar(month // 12, month, month % 12 * 31 + (_DAYS - months).astype(np.int64))
    order = np.lexsort((rows["benefit"], rows["setting"], rows["start"], rows["claim"]))
    totals = np.zeros((GROUPS, len(SETTINGS), len(SETTINGS), len(YEARS), len(MEASURES)))
    _add_claims(totals, rows[order], calendar, (None, "daily", "weekly", "monthly").index(adjudication))
    return np.moveaxis(totals, 0, -1)


@jit_allocating
def _add_claims(totals: Floats, rows: Rows[_Row], calendar: Calendar, adjudication: int) -> None:
    days, first = np.zeros(len(calendar.year), _DAY), 0
    while first < len(rows):
        last, end = first, rows[first].end
        while last + 1 < len(rows) and rows[last + 1].claim == rows[first].claim:
            last += 1
            end = max(end, rows[last].end)
        claim, start = rows[first : last + 1], rows[first].start
        _lay_out(days, claim, start, end, calendar)
        if adjudication != _AS_PAID:
            _adjudicate(days, start, end, calendar, adjudication)
        for number in range(start, end + 1):
            day = days[number]
            total = totals[
                claim[0].claim % len(totals), claim[0].setting, claim[day.row].setting, calendar.year[number]
            ]
            for measure, amount in enumerate(
                (1.0, 1.0 * day.served, day.maximum, day.maximum * day.served, day.amount)
            ):
                total[measure] += amount
        first = last + 1


@jit
def _lay_out(days: Rows[_Day], claim: Rows[_Row], start: int, end: int, calendar: Calendar) -> None:
    """Spread each row's amount evenly over its days. The maximum steps up on each anniversary."""
    for number in range(start, end + 1):
        days[number].amount, days[number].served = 0.0, False
    for place in range(len(claim)):
        row = claim[place]
        each_day = row.amount / (row.end - row.start + 1)
        for number in range(row.start, row.end + 1):
            days[number].row = place
            days[number].served |= each_day > 0
            days[number].amount += each_day
            days[number].maximum = -1.0  # marks the day as in a row, not a gap
    since, steps, index = claim[0].indexed_from, 0, 1.0
    for number in range(start, end + 1):
        day = days[number]
        if day.maximum >= 0:
            day.row = days[number - 1].row
        anniversaries = calendar.year[number] - calendar.year[since]
        while steps < anniversaries - (calendar.place_in_year[number] < calendar.place_in_year[since]):
            steps, index = steps + 1, index * (1 + claim[0].indexation)
        day.maximum = claim[day.row].benefit * index


@jit
def _adjudicate(days: Rows[_Day], start: int, end: int, calendar: Calendar, adjudication: int) -> None:
    """Weeks run from the claim's first day, and months are the calendar's."""
    opened, cost, maximum = start, 0.0, 0.0
    for number in range(start, end + 1):
        cost, maximum = cost + days[number].amount, maximum + days[number].maximum
        if adjudication == _MONTHLY and number < end:
            closes = calendar.month[number + 1] != calendar.month[number]
        else:
            closes = adjudication == _DAILY or number == end or (number - start) % 7 == 6
        if closes:
            if cost > maximum:
                for paid in range(opened, number + 1):
                    days[paid].amount *= maximum / cost
            opened, cost, maximum = number + 1, 0.0, 0.0
