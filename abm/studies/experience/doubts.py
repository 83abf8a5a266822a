"""Signs that a file is not what an investigation needs, or that one scale cannot describe it."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
import pandas as pd

from calibration.day_count import DAY
from products.experience.estimates import count_interval, totals
from products.experience.risks import (
    ANNUITANT_DEATHS,
    CLAIMS,
    DEATHS_AFTER_CLAIM,
    DEATHS_BEFORE_CLAIM,
    Investigation,
    Scales,
)

_UNLIKELY = 1e-3
_APRIL = date(2025, 4, 1)  # opens a financial year with no leap day
_DEATHS = (DEATHS_BEFORE_CLAIM, DEATHS_AFTER_CLAIM, ANNUITANT_DEATHS)


def doubts(study: Investigation, cells: pd.DataFrame, fitted: Scales) -> Iterator[str]:
    """`fitted` is the basis with the fitted scales in place."""
    rows = study.histories
    if not np.isfinite(rows["died"]).any():
        yield "The file has no deaths. If it holds only policies in force, these results are biased."
    for noun, events in (("deaths", _DEATHS), ("claims", (CLAIMS,))):
        yield from _empty_years(noun, cells[cells["event"].isin(events)])
    yield from _two_mortalities(study, fitted)
    if study.schedule and study.schedule.common_day is not None:
        day = _APRIL + timedelta(round(study.schedule.common_day / DAY))
        yield (
            f"Most lapses fall on or soon after {day.day} {day:%B}, so that is taken as every policy's "
            "anniversary, from the first such day after its issue."
        )
    if study.lapses_bunch_off_schedule:
        yield (
            "Many lapses fall at one time of the year or of the policy year, but too few to count them by "
            "renewals. The lapse rate may be biased, most of all if the study is not of whole years."
        )
    if study.unsettled_renewals:
        yield (
            f"{study.unsettled_renewals:,.0f} renewals are left out of the lapse rate. The file dates "
            "its lapses after a grace period, and ends before the grace of these renewals does."
        )
    ended = (rows["lapsed"] > study.start) & (rows["lapsed"] <= study.end) & (rows["lapsed"] < rows["died"])
    if others := int((ended & ~(rows["regular"] & (rows["lapsed"] < rows["claimed"]))).sum()):
        yield (
            f"{others:,} of the lapses came after a claim, or from a policy with no regular premium. They "
            "end its exposure, but do not count towards the lapse rate."
        )


def _two_mortalities(study: Investigation, fitted: Scales) -> Iterator[str]:
    both = before, after = [
        totals(study, [event], fitted) for event in (DEATHS_BEFORE_CLAIM, DEATHS_AFTER_CLAIM)
    ]
    if not (before.expected and after.expected):
        return
    lows, highs = np.transpose(
        [np.divide(count_interval(each.actual, each.unit), each.expected) for each in both]
    )
    if lows.max() > highs.min():
        yield (
            "One mortality scale does not fit this book. With it in place, deaths are "
            f"{before.actual / before.expected:.0%} of those expected before a claim and "
            f"{after.actual / after.expected:.0%} after one. The length of claims rests on the second."
        )


def _empty_years(noun: str, cells: pd.DataFrame) -> Iterator[str]:
    """A run of years at either end with none of the events that the other years lead one to expect."""
    years = cells.groupby("year")[["actual", "expected", "exposure", "weighted_exposure"]].sum()
    if not years["actual"].any() or not years["expected"].any():
        return
    whole = years.sum()
    ratio, unit = whole["actual"] / whole["expected"], whole["weighted_exposure"] / whole["exposure"]
    seen = years.index[years["actual"] > 0]
    for empty, side, cause in (
        (
            years.index < seen[0],
            f"before April {seen[0]}",
            "leaves out policies that ended long ago, set --from",
        ),
        (years.index > seen[-1], f"after March {seen[-1] + 1}", "is older than the study's end, set --to"),
    ):
        expected = years["expected"][empty].sum()
        if np.exp(-expected * ratio / unit) < _UNLIKELY:
            yield f"There are no {noun} {side}, though {expected:,.0f} were expected. If the file {cause}."
