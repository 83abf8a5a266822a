"""Risk measures of simulated losses, where larger is worse."""

import numpy as np
from numpy.typing import ArrayLike

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError


def value_at_risk(samples: ArrayLike, level: float) -> float:
    """The smallest loss that at least `level` of the samples do not exceed."""
    return float(np.quantile(_losses(samples, level), level, method="inverted_cdf"))


def conditional_tail_expectation(samples: ArrayLike, level: float) -> float:
    """The mean of the worst `1 - level` of the samples: VaR + E[(X - VaR)+] / (1 - level).

    This form stays right when many samples equal the VaR, as they do for a single policy.
    """
    losses = _losses(samples, level)
    threshold = value_at_risk(losses, level)
    return threshold + float(np.maximum(losses - threshold, 0).mean()) / (1 - level)


def _losses(samples: ArrayLike, level: float) -> Floats:
    losses = np.asarray(samples, dtype=float)
    if not 0 < level < 1:
        raise InputError(f"A risk level must be between 0 and 1, such as 0.995 (got {level}).")
    if losses.ndim != 1 or not losses.size or not np.isfinite(losses).all():
        raise InputError("A risk measure needs a list of one or more finite losses.")
    return losses
