"""The words that the answer, the tables and the charts of an `experience` share."""

from collections.abc import Mapping
from typing import Any

from abm.present.formats import percent
from products.experience.risks import (
    ANNUITANT_DEATHS,
    CLAIMS,
    DEATHS_AFTER_CLAIM,
    DEATHS_BEFORE_CLAIM,
    LAPSES,
)

TITLES = {
    CLAIMS: "First claims",
    DEATHS_BEFORE_CLAIM: "Deaths before any claim",
    DEATHS_AFTER_CLAIM: "Deaths after a claim",
    ANNUITANT_DEATHS: "Deaths of immediate-needs annuitants",
    LAPSES: "Lapses",
}


def finding(event: str, row: Mapping[str, Any]) -> str:
    return f"{TITLES[event]} are {comparison(row)[0]}{' of those expected' * bool(row['expected'])}"


def duration_label(event: str) -> str:
    return f"Years since {'the claim' if event == DEATHS_AFTER_CLAIM else 'issue'}"


def comparison(row: Mapping[str, Any]) -> tuple[str, str]:
    """Actual over expected and its interval. Where the basis expects none, the yearly rate."""
    names, places = (
        (("ratio", "low", "high"), 0) if row["expected"] else (("rate", "rate_low", "rate_high"), 1)
    )
    value, low, high = (_share(row[name], places) for name in names)
    return value + " a year" * (not row["expected"] and value != "n/a"), f"{low} to {high}"


def _share(value: float | None, places: int) -> str:
    if value is None:
        return "n/a"
    return "over 1,000%" if value > 10 else percent(value, places)
