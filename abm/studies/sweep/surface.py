"""How a cost depends on uncertain assumptions, from a few dozen runs.

Sobol indices would need thousands of runs. The cost is smooth in the assumptions, so a quadratic is fitted to
the runs, checked by leaving each out in turn, and analysed in the model's place.
"""

from collections.abc import Mapping
from itertools import combinations_with_replacement
from typing import NamedTuple, TypeAlias

import numpy as np

from calibration.infrastructure.arrays import Floats

Bounds: TypeAlias = Mapping[str, tuple[float, float]]

PERCENTILES = (5, 50, 95)
_DRAWS = 2**16


class Spread(NamedTuple):
    """A cost's distribution when each assumption is uniform on its range, independently of the others."""

    percentiles: Floats
    first_order: Floats  # share of the variance due to each assumption alone
    total_order: Floats  # the same, with its interactions
    explained: float  # share of the runs' variance that the quadratic predicts without having seen the run


def terms(assumptions: int) -> int:
    """The coefficients of a full quadratic."""
    return (assumptions + 1) * (assumptions + 2) // 2


def latin_sample(bounds: Bounds, samples: int, seed: int) -> Floats:
    """Values of the assumptions, one row for each run, spread evenly over every range."""
    from scipy import stats  # slow to import

    low, high = np.array(list(bounds.values())).T
    return np.asarray(low + (high - low) * stats.qmc.LatinHypercube(len(bounds), rng=seed).random(samples))


def spread(bounds: Bounds, values: Floats, costs: Floats, seed: int) -> Spread:
    """Analyse the runs that gave `costs` at the rows of `values`."""
    if np.ptp(costs) == 0:
        return Spread(np.full(len(PERCENTILES), costs[0]), np.zeros(len(bounds)), np.zeros(len(bounds)), 1.0)
    design = _quadratic(bounds, values)
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ costs
    leverage = np.einsum("ij,ji->i", design, inverse)
    unseen_errors = (costs - design @ coefficients) / (1 - leverage)

    fitted = _quadratic(bounds, latin_sample(bounds, _DRAWS, seed)) @ coefficients
    return Spread(
        np.percentile(fitted, PERCENTILES),
        *_sobol_indices(coefficients, len(bounds)),
        float(1 - np.mean(unseen_errors**2) / np.var(costs)),
    )


def _sobol_indices(coefficients: Floats, assumptions: int) -> tuple[Floats, Floats]:
    """First-order and total. They are exact: on (-1, 1), x has variance 1/3, x² 4/45 and xy 1/9."""
    table = np.zeros((assumptions + 1, assumptions + 1))
    table[np.triu_indices(assumptions + 1)] = coefficients
    alone = table[0, 1:] ** 2 / 3 + table.diagonal()[1:] ** 2 * 4 / 45
    pairs = np.triu(table[1:, 1:], 1) ** 2 / 9
    variance = alone.sum() + pairs.sum()
    return alone / variance, (alone + pairs.sum(axis=0) + pairs.sum(axis=1)) / variance


def _quadratic(bounds: Bounds, values: Floats) -> Floats:
    low, high = np.array(list(bounds.values())).T
    factors = [np.ones(len(values)), *(2 * (values - low) / (high - low) - 1).T]
    return np.column_stack([a * b for a, b in combinations_with_replacement(factors, 2)])
