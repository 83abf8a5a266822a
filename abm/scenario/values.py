"""Values as people type them."""

import re
import tomllib
import warnings
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from calibration.infrastructure.errors import InputError, InputWarning

_POUNDS = re.compile(r"£\s*\d+(\.\d+)?|£?\s*[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_THOUSANDS = re.compile(r"£\s*[1-9]\d{0,2}(,\d{3}(?!\d))+")
_SCALES = {"k": 10**3, "m": 10**6, "bn": 10**9}
_SCALED = re.compile(r"([-+£\s\d,._]{0,30}\d)\s*(k|m|bn)", re.IGNORECASE)
_YEAR = re.compile(r"(\d{4})(?:[-–/](\d{2}|\d{4}))?")
_DEEPEST = 10  # tables or lists within each other; a scenario needs five


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` texts."""
    changes: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not equals or not name.strip():
            raise InputError(
                f"Expected KEY=VALUE, as in policy.upper_capital_limit=100000 (got '{assignment}')."
            )
        name = name.strip()
        if name.count(".") > _DEEPEST:
            raise InputError(f"Unknown key '{name[:60]}...'.")
        value = text if name == "name" else parse_value(text)
        if changes.get(name, value) != value:
            warnings.warn(f"{name} is given twice, and the last is used.", InputWarning, stacklevel=2)
        changes[name] = value
    return changes


def parse_value(text: str) -> Any:
    """A value as in TOML, or an amount such as £86,000 or 50k, or else the text itself."""
    text = text.strip()
    if (scaled := _SCALED.fullmatch(text)) and type(number := parse_value(scaled[1])) in (int, float):
        return plain_number(Decimal(str(number)) * _SCALES[scaled[2].lower()])
    if _POUNDS.fullmatch(text):
        text = re.sub(r"[£,\s]", "", text)
    try:
        return shallow(tomllib.loads(f"value = {text}")["value"])
    except RecursionError:
        raise InputError(f"The value '{text[:20]}...' is nested too deeply.") from None
    except ValueError:
        return text


def parse_number(text: str, what: str) -> float:
    """A number such as 0.015, £86,000, 100k or 1.5bn."""
    value = parse_value(re.sub(r"^(-?)\.", r"\g<1>0.", text.strip()))
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e100:
        raise InputError(f"{what}: '{text.strip()}' is not a number.")
    return plain_number(Decimal(str(value)))


def parse_share(text: str, what: str) -> float:
    """A rate or a share, as 0.05 or 5%."""
    number, percent, rest = text.partition("%")
    return parse_number(number, what) / 100 if percent and not rest.strip() else parse_number(text, what)


def without_thousands(text: str) -> str:
    """With £86,000 as £86000, so that the commas that are left separate a list's values."""
    return _THOUSANDS.sub(lambda amount: amount[0].replace(",", ""), text)


def parse_year(text: str, what: str) -> int:
    """A financial year, as 2027, 2027-28 or 2027/28."""
    match = _YEAR.fullmatch(text.strip())
    if not match or not str(int(match[1]) + 1).endswith(match[2] or ""):
        raise InputError(f"{what} takes a financial year, such as 2027 or 2027-28 (got '{text}').")
    return int(match[1])


def plain_number(number: Decimal) -> float:
    return int(number) if number == number.to_integral_value() else float(number)


def shallow(value: Any, depth: int = 0) -> Any:
    """The value, unless it is nested so deeply that checking it would overflow the stack."""
    if depth > _DEEPEST:
        raise RecursionError
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        shallow(inner, depth + 1)
    return value
