"""Figures as a person would write them."""

import math
import re
from collections.abc import Callable
from typing import TypeAlias

Show: TypeAlias = Callable[[float], str]

INTERVAL = 2.02  # standard errors in a 95% interval: Student's t for 40 groups
NORMAL_INTERVAL = 1.96  # the same for thousands of independent draws
SAMPLING = "± is the 95% interval of sampling error alone."
SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))


def count(value: float) -> str:
    """11.4m, 137,000. A weighted count is good to three figures at best."""
    return whole(float(f"{value:.3g}"))


def whole(value: float) -> str:
    """11.4m, 136,712."""
    if not math.isfinite(value):
        return "n/a"
    for size, suffix in SCALES:
        if abs(value) >= size * 0.9995:
            return f"{value / size:#.3g}".rstrip(".") + suffix
    return f"{round(value):,}"


def pounds(value: float, symbol: str = "£") -> str:
    """£1.23bn, -£86,000."""
    if not math.isfinite(value):
        return "n/a"
    return f"{'-' if round(value) < 0 else ''}{symbol}{whole(abs(value))}"


def pounds_and_pence(value: float) -> str:
    """£1,234.50."""
    return f"£{value:,.2f}".replace("£-", "-£")


def rough_pounds(value: float) -> str:
    """£1.23m, £86,400: to three figures, as for a count."""
    return pounds(float(f"{value:.3g}"))


def percent(value: float, places: int = 1) -> str:
    """A fraction as 12.3%."""
    return f"{value:.{places}%}" if math.isfinite(value) else "n/a"


def known(
    value: float, error: float | None, show: Show = rough_pounds, errors: float = INTERVAL
) -> tuple[str, str]:
    """A figure and the margin of its 95% interval, given its standard error. The margin has one digit, or two
    if it starts with 1 or 2, and the figure stops at the same place: £662,000 and £11,000."""
    margin = errors * (error or 0.0)
    if not (0 < margin < math.inf and math.isfinite(value)):
        return show(value), ""
    places = -math.floor(math.log10(margin / 3))
    figure, plus_or_minus = (_without_padding(show(round(each, places) + 0.0)) for each in (value, margin))
    return figure, plus_or_minus if re.search("[1-9]", plus_or_minus) else ""


def estimate(value: float, error: float | None, show: Show = rough_pounds, errors: float = INTERVAL) -> str:
    """£662,000 ± £11,000."""
    return " ± ".join(filter(None, known(value, error, show, errors)))


def about(value: float, show: Show = rough_pounds) -> str:
    """To two figures, for what rests on assumptions: £2.3bn."""
    return _without_padding(show(float(f"{value:.2g}")))


def _without_padding(figure: str) -> str:
    """£3.7bn for £3.70bn, whose last digit is not known."""
    return re.sub(r"(\.\d*[1-9])0+(?!\d)|\.0+(?!\d)", r"\1", figure)


def financial_year(year: int) -> str:
    """2026-27."""
    return f"{year}-{(year + 1) % 100:02d}"


def year_if_any(year: float) -> str:
    """2026-27, for a year among a table's figures."""
    return financial_year(int(year)) if math.isfinite(year) else "n/a"


def plain_value(value: object) -> str:
    """A key's value: 23,250, 0.015, true."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)
