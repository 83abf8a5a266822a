"""The three kinds of sweep. Each says which points to cost, and what it learns from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import REAL, Column
from abm.present.formats import about
from abm.studies.sweep.points import Point, Runner
from abm.studies.sweep.root import find_root
from abm.studies.sweep.sentences import values_in_words
from abm.studies.sweep.surface import PERCENTILES, Bounds, latin_sample, spread, terms
from abm.studies.sweep.values import check_size
from calibration.infrastructure.errors import InputError

SENSITIVITY_COLUMNS = {
    "key": Column("", "An uncertain assumption."),
    "low": Column("the key's", "The bottom of its range."),
    "high": Column("the key's", "The top of its range."),
    "cost_at_low": Column(REAL, "The yearly cost with only this key at the bottom."),
    "cost_at_high": Column(REAL, "The same at the top."),
    "first_order": Column("share", "Sobol index: the cost's variance due to this key alone."),
    "total_order": Column("share", "The same with its interactions."),
}
_WELL_EXPLAINED = 0.9
_NEAR_ENOUGH = 0.01  # of a budget


@dataclass
class Findings:
    points: list[Point]
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def grid_points(axes: Mapping[str, Sequence[Any]]) -> list[Point]:
    check_size(math.prod(map(len, axes.values())))
    if not all(map(len, axes.values())):
        raise InputError("Each key to vary needs at least one value.")
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def sensitivity_points(bounds: Bounds, samples: int | None, seed: int) -> list[Point]:
    """The scenario as it is, each key at each end, and then a Latin hypercube."""
    least = terms(len(bounds)) + 5
    samples = max(2 * terms(len(bounds)), least) if samples is None else samples
    if samples < least:
        raise InputError(f"{len(bounds)} uncertain keys need at least {least} samples (got {samples}).")
    check_size(samples)
    ends = [{name: end} for name, both in bounds.items() for end in both]
    return [
        {},
        *ends,
        *(dict(zip(bounds, row, strict=True)) for row in latin_sample(bounds, samples, seed).tolist()),
    ]


def sensitivity(points: list[Point], bounds: Bounds, runner: Runner) -> Findings:
    tables, first = runner(points), 1 + 2 * len(bounds)
    costs = np.array([np.nan if isinstance(table, str) else table["yearly_cost"].iloc[0] for table in tables])
    kept = first + np.flatnonzero(np.isfinite(costs[first:]))
    if len(kept) < terms(len(bounds)) + 2 or np.isnan(costs[0]):
        cause = next(table for table in tables if isinstance(table, str))
        raise InputError(f"Too few points ran for a sensitivity analysis: {cause}")
    fitted = spread(
        bounds, np.array([list(points[row].values()) for row in kept]), costs[kept], runner.scenario.seed
    )
    columns = [list(bounds), *np.array(list(bounds.values()), float).T, *costs[1:first].reshape(-1, 2).T]
    table = pd.DataFrame(
        dict(zip(SENSITIVITY_COLUMNS, [*columns, fitted.first_order, fitted.total_order], strict=True))
    )
    table = table.sort_values("total_order", ascending=False, ignore_index=True)
    summary = {
        "yearly_cost": costs[0],
        **{f"percentile_{level}": cost for level, cost in zip(PERCENTILES, fitted.percentiles, strict=True)},
        "variance_explained": fitted.explained,
        "drivers": table.to_dict("records"),
    }
    rough = (
        f"The fitted surface explains only {max(fitted.explained, 0):.0%} "
        "of the runs' variance. Simulate more people."
    )
    warnings = [rough] * (fitted.explained < _WELL_EXPLAINED)
    if not fitted.percentiles[0] <= costs[0] <= fitted.percentiles[-1]:
        one_sided = table["key"][(table["cost_at_low"] - costs[0]) * (table["cost_at_high"] - costs[0]) >= 0]
        warnings.append(
            "The cost on the scenario's own values lies outside its 90% range. Check that the scenario's "
            f"value is inside the range of {', '.join(one_sided) or 'each key'}."
        )
    return Findings(points, summary, {"sensitivity": table}, warnings)


def solution(name: str, low: float, high: float, budget: float, runner: Runner) -> Findings:
    tried: dict[float, Any] = {}

    def costs(values: Sequence[float]) -> list[float]:
        for value, table in zip(values, runner([{name: value} for value in values]), strict=True):
            if isinstance(table, str):
                raise InputError(f"At {name}={value:,.10g}: {table}")
            tried[value] = table.iloc[0]
        return [tried[value]["yearly_cost"] for value in values]

    def is_met(value: float) -> bool:
        """A cost may cross the budget by a jump."""
        miss = abs(costs([value])[0] - budget)
        return bool(miss <= max(tried[value]["yearly_cost_standard_error"], _NEAR_ENOUGH * abs(budget), 1.0))

    root = find_root(costs, name, low, high, budget)
    others = list(filter(is_met, root.others))
    cost, error = costs([root.value])[0], tried[root.value]["yearly_cost_standard_error"]
    summary = {
        "key": name,
        "budget": budget,
        "value": root.value,
        "standard_error": abs(error / root.slope) if root.slope else None,
        "yearly_cost": cost,
        "other_values": others,
    }
    warnings = []
    if others:
        values = values_in_words(name, [root.value, *others])
        warnings.append(f"More than one value in the range meets the budget: {values}. This is the lowest.")
    if not is_met(root.value):
        warnings.append(f"The cost jumps past the budget at this value, where it is {about(cost)} a year.")
    return Findings([{name: value} for value in sorted(tried)], summary, warnings=warnings)
