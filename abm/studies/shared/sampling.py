"""Weighted means and quantiles of simulated people, with standard errors from their groups."""

from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import Column
from calibration.infrastructure.arrays import Floats, Ints
from calibration.population.records import GROUPS
from calibration.sampling_error import ratio


def group_totals(people: pd.DataFrame, values: Any = 1.0) -> Floats:
    return totals_by_place(people, 0, 1, values).ravel()


def totals_by_place(people: pd.DataFrame, places: Ints | int, count: int, values: Any = 1.0) -> Floats:
    """Weighted totals `[place, group]`, given each person's place among so many."""
    weighted = people["weight"].to_numpy() * np.asarray(values, dtype=float)
    cells = places * GROUPS + people["group"].to_numpy()
    return np.bincount(cells, weighted, count * GROUPS).astype(float).reshape(count, GROUPS)


def mean(people: pd.DataFrame, values: Any) -> tuple[float, float]:
    return ratio(group_totals(people, values), group_totals(people))


def shares_above(people: pd.DataFrame, values: Any, levels: Floats) -> list[tuple[float, float]]:
    """The share with more than each of some rising levels."""
    totals = totals_by_place(people, np.searchsorted(levels, np.asarray(values)), len(levels) + 1)
    everyone, *above = totals[::-1].cumsum(axis=0, dtype=float)[::-1]
    return [ratio(each, everyone) for each in above]


def quantile(people: pd.DataFrame, values: Any, level: float) -> tuple[float, float]:
    """With Woodruff's standard error: that of the share below it, read back through the distribution."""
    if people.empty:
        return np.nan, np.nan

    def at(levels: Any) -> Floats:
        return np.asarray(np.quantile(values, levels, weights=people["weight"], method="inverted_cdf"))

    estimate = float(at(level))
    spread = mean(people, np.asarray(values) <= estimate)[1]
    low, high = at(np.clip([level - 2 * spread, level + 2 * spread], 0, 1))
    return estimate, float(high - low) / 4


def equal_groups(people: pd.DataFrame, values: Any, count: int) -> Any:
    """Each person's place, from 0, among so many groups of equal weight. Ties are split by `person_id`."""
    order = np.lexsort((people["person_id"], np.asarray(values)))
    weights = people["weight"].to_numpy()[order]
    places = np.empty(len(order), np.int64)
    places[order] = (weights.cumsum() - weights / 2) / weights.sum() * count
    return places


def estimate_columns(*estimates: tuple[str, str, str]) -> dict[str, Column]:
    """For each name, unit and meaning, its column and that of its standard error."""
    return {
        name + ending: Column(unit, "Its standard error." if ending else meaning)
        for name, unit, meaning in estimates
        for ending in ("", "_standard_error")
    }
