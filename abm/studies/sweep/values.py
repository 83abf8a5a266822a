"""The values that a sweep is asked to try, from text such as `50000:150000:25000`."""

import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from abm.scenario.policy.rules import PolicyRules
from abm.scenario.schema import Scenario
from abm.scenario.values import parse_number, parse_value, plain_number, without_thousands
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import key_notes

MOST_POINTS = 10_000

_COMMA = re.compile(r",(?![^{\[]*[}\]])")  # not one inside a table or an array


def full_key(name: str) -> str:
    """A dotted key. A policy key may be given without its `policy.`, as in `--change`."""
    name = name.strip()
    return f"policy.{name}" if name in PolicyRules.model_fields else name


def parse_axes(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Read `KEY=VALUES` texts, where the values are a list of single values and START:STOP:STEP ranges."""
    axes = {}
    for name, text in _assignments(texts, "KEY=VALUES, as in policy.lifetime_cap=50000:150000:25000"):
        items = [item.strip() for item in _COMMA.split(without_thousands(text))]
        if "" in items:
            raise InputError(f"{name} has an empty value in '{text}'.")
        if any(re.match(r"0\d\d(:|$)", item) for item in items):
            raise InputError(f"{name}: commas separate values, so write 50000 or 50k rather than 50,000.")
        axes[name] = [value for item in items for value in _expanded(name, item)]
    return axes


def parse_bounds(texts: Iterable[str]) -> dict[str, tuple[float, float]]:
    """Read `KEY=LOW:HIGH` texts."""
    bounds = {}
    for name, text in _assignments(texts, "KEY=LOW:HIGH, as in economy.fee_growth=0:0.03"):
        if text.count(":") != 1:
            raise InputError(f"{name} needs a range written LOW:HIGH (got '{text}').")
        low, high = (parse_number(part, name) for part in text.split(":"))
        bounds[name] = low, high
    return bounds


def check_size(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(f"That is {points:,} points, and a sweep can have at most {MOST_POINTS:,}.")


def _assignments(texts: Iterable[str], form: str) -> Iterator[tuple[str, str]]:
    seen = set()
    for text in texts:
        name, equals, rest = text.partition("=")
        name = full_key(name)
        if not (name and equals):
            raise InputError(f"Expected {form} (got '{text}').")
        if name in seen:
            raise InputError(f"{name} is given twice.")
        seen.add(name)
        yield name, rest


def _expanded(name: str, item: str) -> list[Any]:
    if ":" not in item or not re.match(r"[-+£.\d]", item):
        try:
            return [parse_number(item, name)]
        except InputError:
            return [parse_value(item)]
    if item.count(":") != 2:
        raise InputError(f"{name}: a range is written START:STOP:STEP (got '{item}').")
    # In decimals, so that 0:0.3:0.1 ends on 0.3.
    start, stop, step = (Decimal(str(parse_number(part, name))) for part in item.split(":"))
    if step == 0 or (stop - start) * step < 0:
        raise InputError(f"{name}: steps of {step} never lead from {start} to {stop}.")
    count = math.floor((stop - start) / step) + 1
    check_size(count)
    return [plain_number(start + place * step) for place in range(count)]


def usual_range(name: str, scenario: Scenario) -> str:
    """Where to search for a lever's value, as LOW:HIGH, if the user does not say."""
    lever = name.strip().removeprefix("policy.")
    if lever == "upper_capital_limit":
        upper = scenario.policy.amount(lever)
        return f"{upper.value if upper else 0}:1m"
    if lever == "phase_in_years":
        return "1:30"
    field = PolicyRules.model_fields.get(lever)
    if field is None or key_notes(field)["unit"] != "share":
        raise InputError(f"Give the range to search, as in --solve {name}=LOW:HIGH.")
    return "0:1"
