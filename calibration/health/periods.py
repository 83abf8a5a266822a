"""The periods that life tables cover, such as 2022-2024."""

import re
from collections.abc import Iterable

from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR

_PERIOD = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:\s*(?:[-–—/_]|to)\s*(\d{4}|\d\d))?(?!\d)")


def period_years(text: str) -> tuple[int, int] | None:
    """The first and last year of "2022-2024", "2022-24", "2022 to 2024" or "2023"."""
    match = _PERIOD.fullmatch(text.strip())
    return _years(match) if match else None


def periods_within(text: str) -> set[tuple[int, int]]:
    """The spans of several years that a title names."""
    spans = (_years(match) for match in _PERIOD.finditer(text) if match[2])
    return {span for span in spans if span}


def middle_year(years: tuple[int, int]) -> int:
    return sum(years) // 2


def chosen_period(file: str, labels: Iterable[str], wanted: str | None) -> tuple[str, int]:
    """The label of the period wanted, or else of the latest; and its middle year."""
    spans: dict[tuple[int, int], str] = {}
    for label in labels:
        years = period_years(label)
        if years is None:
            raise InputError(f"{file}: '{label[:40]}' is not a period such as 2022-2024 or 2023.")
        if spans.setdefault(years, label) != label:
            raise InputError(f"{file} writes one period as both '{spans[years]}' and '{label}'.")
    labelled = [spans[years] for years in sorted(spans)]
    listed = ", ".join(labelled if len(labelled) <= 8 else [*labelled[:2], "...", *labelled[-3:]])
    chosen = max(spans) if wanted is None else period_years(wanted)
    if chosen is None or chosen not in spans:
        raise InputError(f"{file} has no life table for {wanted}. It has: {listed}.")
    if wanted is None and len(spans) > 1 and chosen[1] > PRICE_YEAR:
        raise InputError(
            f"{file} is a projection, with tables for {listed}. Choose one with health.life_table_period."
        )
    return spans[chosen], middle_year(chosen)


def _years(match: re.Match[str]) -> tuple[int, int] | None:
    first = int(match[1])
    last = int(match[2] or first)
    if last < 100:
        last = first + (last - first) % 100
    return (first, last) if 0 <= last - first <= 10 else None
