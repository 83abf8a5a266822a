"""Who pays where a more generous point of a sweep costs the state less."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from abm.present.formats import about
from abm.present.keys import listed, setting_words
from abm.studies.shared.parties import NOTABLE, PARTIES, parties_in_words
from abm.studies.sweep.points import Point


def payer_warnings(costed: Sequence[tuple[Point, pd.DataFrame]], years: range) -> Iterator[str]:
    """For the largest such fall along each lever. `years` are those of the headline cost."""
    gains = [_mean_gains(table, years) for _, table in costed]
    households = np.array([each["households"] for each in gains])
    cost = np.array([table["yearly_cost"].iloc[0] for _, table in costed])
    least = max(NOTABLE * abs(np.append(households, cost)).max(), 1.0)
    for lever in dict.fromkeys(name for point, _ in costed for name in point if name.startswith("policy.")):
        falls = (
            (cost[one] - cost[other], one, other)
            for line in _along(lever, [point for point, _ in costed])
            for one in line
            for other in line
            if households[other] > households[one] + least
        )
        fall, one, other = max(falls, default=(0.0, 0, 0))
        if fall > least:
            meaner, kinder = (_in_words(costed[place][0]) for place in (one, other))
            payers = parties_in_words({party: gains[one][party] - gains[other][party] for party in PARTIES})
            yield (
                f"Older people gain more with {kinder} than with {meaner}, yet the state pays {about(fall)} "
                f"a year less. These pay more or get less each year: {payers}."
            )


def _mean_gains(table: pd.DataFrame, years: range) -> dict[str, float]:
    more = table[table["year"].isin(years)].groupby("measure")["real_difference"].mean()
    return {party: sum(sign * more[name] for name, sign in signs.items()) for party, signs in PARTIES.items()}


def _along(lever: str, points: Sequence[Point]) -> list[list[int]]:
    """The points that differ only in this lever."""
    lines: dict[str, list[int]] = {}
    for place, point in enumerate(points):
        others = {name: value for name, value in point.items() if name != lever}
        lines.setdefault(repr(others), []).append(place)
    return list(lines.values())


def _in_words(point: Point) -> str:
    return listed([setting_words(name, value) for name, value in point.items()])
