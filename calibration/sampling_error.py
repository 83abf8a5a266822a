"""Standard errors from independent groups."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats


def standard_error(by_group: Floats) -> Floats:
    """Of a total over the last axis, whose groups are independent samples."""
    return np.asarray(np.sqrt(by_group.shape[-1] * by_group.var(axis=-1, ddof=1)))


def ratio(top: Floats, bottom: Floats) -> tuple[float, float]:
    """The ratio of two totals given by group, and its linearised standard error."""
    if bottom.sum() == 0:
        return np.nan, np.nan
    estimate = top.sum() / bottom.sum()
    return float(estimate), float(standard_error(top - estimate * bottom) / abs(bottom.sum()))


def jackknife(figures: Callable[[Floats], ArrayLike], groups: int) -> Floats:
    """The standard errors of any figures that are worked out from a weight for each group."""
    without_each = np.array([figures(weights) for weights in 1 - np.eye(groups)])
    return np.asarray(np.sqrt(groups - 1) * without_each.std(axis=0))
