"""The units that a heading, a title or a note can state, and how they are written."""

import re
from typing import Literal, NamedTuple

from calibration.units import DAYS_A_YEAR, WEEKS_A_YEAR

Dimension = Literal["time", "fraction", "period", "scale", "currency", "prices"]


class Unit(NamedTuple):
    """`divisor` of these make a year, or a whole. A unit with none is never converted."""

    dimension: Dimension
    name: str
    divisor: float | None = None


FRACTIONS, ONES, POUNDS = Unit("fraction", "fractions", 1), Unit("scale", "ones"), Unit("currency", "pounds")
PER_CENT = Unit("fraction", "%", 100)

_THOUSAND = r"(1[, ]?000|thousand|mille)"
_SEVERAL = r"([2-9]|\d\d|two|three|five|ten)"
_PERIODS = {
    "hour": "hourly",
    "day": "daily|per diem",
    "week": r"weekly|pw|p\.w\.?",
    "fortnight": "fortnightly",
    "month": "monthly|pcm",
    "quarter": "quarterly",
    "year": r"yearly|annual(ly|i[sz]ed)?|per annum|pa|p\.a\.?",
}
# Where two could match at one place, the earlier is taken.
_SPELLINGS = {
    Unit("period", "for several years"): rf"{_SEVERAL}[- ]year|(bi|tri|quinqu)ennial"
    rf"|within {_SEVERAL} years",
    Unit(
        "period", "per half-year"
    ): r"(6|six)[- ]month(ly)?|half[- ]year(ly)?|semi[- ]?annual|within (6|six) months",
    **{
        Unit("period", f"per {span}"): rf"(per|an?|each|/) ?{span}|{others}"
        for span, others in _PERIODS.items()
    },
    Unit("period", "in total"): "in total",
    Unit("time", "days", DAYS_A_YEAR): "days",
    Unit("time", "weeks", WEEKS_A_YEAR): "weeks|wks",
    Unit("time", "months", 12): "months|mths",
    Unit("time", "quarters", 4): "quarters",
    Unit("time", "years", 1): "years|yrs",
    Unit("fraction", "per 100,000", 1e5): "per 100[, ]?000",
    Unit("fraction", "basis points", 1e4): "basis points|bps?|per 10[, ]?000",
    Unit("fraction", "per 1,000", 1e3): f"‰|per {_THOUSAND}",
    PER_CENT: r"%|per ?cent(ages?)?|pct|per (100(?![, ]?\d)|hundred)",
    FRACTIONS: "fractions?|decimals?|proportions?",
    Unit(
        "scale", "thousands"
    ): rf"(£|gbp) ?(['’,]?000s?|k|thousands?)|['’]?000['’]?s?|thousands|per £{_THOUSAND}",
    Unit("scale", "millions"): "(£|gbp) ?(mn?|millions?|bn|billions?)|[mb]illions",
    Unit("scale", "pence"): "pence",
    POUNDS: "£|gbp|pounds|sterling",
    Unit("currency", "another currency"): r"(us)?[$€¥]|usd|eur|euros?|(us )?dollars",
}
_PRICES = r"(?P<year>(19|20)\d\d)([-/–]\d\d(\d\d)?)? prices"
# A unit is not part of a longer word or number, though a sign may touch one.
_ALL = re.compile(
    r"(?:(?<![^\W_])(?<!\d[,.'’])|(?=[%‰£$€¥/]))(?:"
    + "|".join([_PRICES, *(f"(?P<u{place}>{form})" for place, form in enumerate(_SPELLINGS.values()))])
    + r")(?:(?![^\W_])|(?<=[%‰£$€¥]))"
)
_UNITS = {f"u{place}": unit for place, unit in enumerate(_SPELLINGS)}
_FILLER = re.compile(r"\b(in|of|as|at|units?|person)\b|[\W_]")


class Mention(NamedTuple):
    unit: Unit
    before: str
    words: str
    after: str


def mentions(text: str) -> list[Mention]:
    """Every word or sign of a unit, whether or not it is meant as one."""
    text = " ".join(text.casefold().replace("_", " ").split())
    return [
        Mention(
            _UNITS.get(match.lastgroup or "") or Unit("prices", f"{match['year']} prices"),
            text[: match.start()],
            match[0],
            text[match.end() :],
        )
        for match in _ALL.finditer(text)
    ]


def units_in(text: str) -> list[Unit]:
    return [mention.unit for mention in mentions(text)]


def is_only_units(text: str) -> bool:
    """As "£ a week" and "in months" are."""
    rest, count = _ALL.subn(" ", " ".join(text.casefold().split()))
    return bool(count) and not _FILLER.sub("", rest)
