"""Summaries of simulated lives."""

import math

import numpy as np

from abm.output.columns import Column
from calibration.infrastructure.arrays import Floats

_PERCENTILES = {"p5": 0.05, "median": 0.5, "p95": 0.95}


def mean_and_error(values: Floats) -> tuple[float, float]:
    """The mean of independent lives and its standard error; NaN where there are too few to say."""
    mean = float(values.mean()) if len(values) else math.nan
    return mean, float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else math.nan


def spread(values: Floats) -> dict[str, float]:
    """One row of `spread_columns`."""
    mean, error = mean_and_error(values)
    points = np.quantile(values, list(_PERCENTILES.values())) if len(values) else np.full(3, math.nan)
    percentiles = dict(zip(_PERCENTILES, points.tolist(), strict=True))
    return {"lives": len(values), "mean": mean, "standard_error": error, **percentiles}


def spread_columns(unit: str) -> dict[str, Column]:
    return {
        "lives": Column("lives", "The simulated lives behind this row."),
        "mean": Column(unit, "Their mean."),
        "standard_error": Column(unit, "The sampling error of that mean."),
        "p5": Column(unit, "Their 5th percentile."),
        "median": Column(unit, "Their median."),
        "p95": Column(unit, "Their 95th percentile."),
    }
