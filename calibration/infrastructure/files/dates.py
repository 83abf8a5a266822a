"""Dates as people write them: ISO, with the day first, or as Excel's day numbers."""

import re
from datetime import date, timedelta

EXPECTED = "expected a date such as 2024-06-30 or 30/06/2024"
_MONTH_FIRST = "the month comes first, so other dates are in doubt; write them as 2024-06-30 or 30/06/2024"
_SHORT_YEAR = "the century is in doubt; write the year with four digits"
_YEAR_ALONE = "could be a year or one of Excel's day numbers; write the whole date, as 2024-06-30"

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:size]: n for n, name in enumerate(_MONTHS.split(), 1) for size in (3, 4, None)}
_TIME = re.compile(r"[t ]\s*\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([ap]m)?\s*(z|utc|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+")
DAY_NUMBER = re.compile(r"(\d{4,5})(\.\d+)?")  # fewer digits would more likely be an age or a code
EXCEL_DAY_ZERO = date(1899, 12, 30)
_DAY = r"(?P<day>\d{1,2})(st|nd|rd|th)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<year>\d{{4}})[-/. ](?P<month>\d{{1,2}}|[a-z]+)[-/. ]{_DAY}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}[-/.\s]+(?P<month>\d{{1,2}}|[a-z]+)[-/.,\s]+{_YEAR}",
        rf"{_DAY}(?P<month>[a-z]+){_YEAR}",
        rf"(?P<month>[a-z]+)[.\s]+{_DAY}[,\s]+{_YEAR}",
    )
]


def parse_date(text: str, earliest: date, latest: date, day_zero: date = EXCEL_DAY_ZERO) -> date | str:
    """The date, or why there is none. A two-digit year is read only if one century fits the limits."""
    text = _WEEKDAY.sub("", _TIME.sub("", text.lower())).strip()
    if number := DAY_NUMBER.fullmatch(text):
        if earliest.year <= int(number[1]) <= latest.year:
            return _YEAR_ALONE
        return _within(day_zero + timedelta(int(number[1])), earliest, latest)
    parts = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if parts is None:
        return EXPECTED
    day, year = int(parts["day"]), int(parts["year"])
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTH_NUMBERS.get(parts["month"], 0)
    if month > 12 >= day and parts.start("year") > 0:
        return _MONTH_FIRST
    if len(parts["year"]) == 2:
        years = [full for full in range(earliest.year, latest.year + 1) if full % 100 == year]
        if len(years) != 1:
            return _SHORT_YEAR
        year = years[0]
    try:
        return _within(date(year, month, day), earliest, latest)
    except ValueError:
        return EXPECTED


def _within(day: date, earliest: date, latest: date) -> date | str:
    return day if earliest <= day <= latest else f"expected a date from {earliest} to {latest}"
