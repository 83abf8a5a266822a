"""The map of income and assets in Mayhew, Rickayzen and Smith (2017), from ELSA as accessed in 2014."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from calibration.evidence import Check
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats, Records
from calibration.population.records import SEGMENTS
from calibration.population.segments import assign_segments, income_line, own_incomes

_PAPER = "Mayhew, Rickayzen and Smith (2017)"
_MILLIONS = np.array([2.5, 0.9, 3.6, 4.3])
_PERCENTILE = 60


def mode(amounts: Floats, bandwidth: float) -> float:
    """Where a smoothed histogram peaks. The centre of its top is used, which moves smoothly with the data."""
    step = bandwidth / 10
    counts = np.bincount(np.minimum(amounts / step, 2_000).astype(int))[:2_000]
    density = gaussian_filter1d(counts.astype(float), 10)
    return float(np.average((np.arange(len(density)) + 0.5) * step, weights=(density / density.max()) ** 40))


def map_checks(rows: Records) -> list[Check]:
    """A sample of equal weight, in 2014 pounds, beside the paper's map. It sets the rows' segments."""
    assign_segments(rows, income_line(rows, _PERCENTILE))
    retired = rows["age"] >= RETIREMENT_AGE
    shares = np.bincount(rows["segment"][retired], minlength=len(SEGMENTS)) / retired.sum()
    assets, owns = (rows["home"] + rows["savings"])[retired], rows["home"][retired] > 0
    return [
        *(
            Check(f"elsa-2014: segment {name}", float(published), float(ours), 0.02, _PAPER, relative=False)
            for name, published, ours in zip(SEGMENTS, _MILLIONS / _MILLIONS.sum(), shares, strict=True)
        ),
        Check("elsa-2014: modal income", 11_000, mode(own_incomes(rows)[retired], 1_000), 0.05, _PAPER),
        Check("elsa-2014: owners' modal assets", 100_000, mode(assets[owns], 12_000), 0.1, _PAPER),
    ]
