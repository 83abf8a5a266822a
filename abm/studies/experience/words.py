"""The sentences that the terminal and the report share."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from abm.output.result import Result
from abm.present.formats import percent
from abm.studies.experience.tables import KEYS
from products.experience.estimates import FEWEST_EVENTS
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


def period(result: Result) -> str:
    found = result.summary
    count = f"{found['policies']:,} {'policy' if found['policies'] == 1 else 'policies'}"
    return f"The file has {count}, studied from {found['start']} to {found['end']}."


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


def basis_lines(result: Result) -> list[str]:
    """The fitted keys as a scenario file has them."""
    lines = []
    for table, keys in groupby(result.summary["basis"].items(), lambda item: item[0].rpartition(".")[0]):
        lines += [f"[{table}]", *(f"{key.rpartition('.')[2]} = {value}" for key, value in keys)]
    return lines


def notes(result: Result) -> list[str]:
    found = ["Intervals are for chance alone. A claim is a policy's first, dated when care began."]
    if result.summary["lapses_on_anniversaries"]:
        found.append(
            "Lapses fall on anniversaries, so their exposure is the number of anniversaries reached. "
            "Each lapse counts on the day of the first premium that went unpaid."
        )
    if {KEYS["mortality_scale"], KEYS["underwriting_scale"]} <= set(result.summary["basis"]):
        found.append(
            "The underwriting scale is fitted on top of the mortality scale, and applies on every basis. "
            "So set that mortality scale in insurer.pricing and insurer.reserving too."
        )
    if left_out := [row["key"] for row in result.summary["scales"] if not row["usable"]]:
        found.append(
            f"Left out of the basis, for fewer than {FEWEST_EVENTS} events or a value beyond the key's "
            f"limits: {', '.join(left_out)}."
        )
    return found
