"""How a cost depends on uncertain assumptions, from a few dozen runs.

Sobol indices need thousands of evaluations. The cost is smooth in the assumptions, so a quadratic is fitted
to the runs, checked by leaving each out in turn, and evaluated in the model's place.
"""

from collections.abc import Mapping
from itertools import combinations_with_replacement
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from calibration.arrays import Floats

Bounds: TypeAlias = Mapping[str, tuple[float, float]]

PERCENTILES = (5, 50, 95)
_SOBOL_DRAWS = 2**13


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
    from SALib.sample import latin

    return np.asarray(latin.sample(_problem(bounds), samples, seed=_small(seed)))


def spread(bounds: Bounds, values: Floats, costs: Floats, seed: int) -> Spread:
    """Analyse the runs that gave `costs` at the rows of `values`."""
    from SALib.analyze import sobol as analysis
    from SALib.sample import sobol as sampling

    if np.ptp(costs) == 0:
        return Spread(np.full(len(PERCENTILES), costs[0]), np.zeros(len(bounds)), np.zeros(len(bounds)), 1.0)
    design = _quadratic(bounds, values)
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ costs
    leverage = np.einsum("ij,ji->i", design, inverse)
    unseen_errors = (costs - design @ coefficients) / (1 - leverage)

    options = {"calc_second_order": False, "seed": _small(seed)}
    draws = sampling.sample(_problem(bounds), _SOBOL_DRAWS, **options)
    fitted = _quadratic(bounds, draws) @ coefficients
    indices = analysis.analyze(_problem(bounds), fitted, num_resamples=2, **options)
    return Spread(
        np.percentile(fitted, PERCENTILES),
        np.clip(indices["S1"], 0, 1),
        np.clip(indices["ST"], 0, 1),
        float(1 - np.mean(unseen_errors**2) / np.var(costs)),
    )


def _quadratic(bounds: Bounds, values: Floats) -> Floats:
    low, high = np.array(list(bounds.values())).T
    factors = [np.ones(len(values)), *(2 * (values - low) / (high - low) - 1).T]
    return np.column_stack([a * b for a, b in combinations_with_replacement(factors, 2)])


def _problem(bounds: Bounds) -> dict[str, Any]:
    return {
        "num_vars": len(bounds),
        "names": list(bounds),
        "bounds": [list(ends) for ends in bounds.values()],
    }


def _small(seed: int) -> int:
    """SALib takes 32 bits, and reads 0 as no seed."""
    return seed % (2**32 - 1) + 1
