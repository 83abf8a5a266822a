"""The values of one key at which a cost meets a budget. The cost may rise and fall."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.optimize import brentq

from abm.present.formats import pounds
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError

Costs: TypeAlias = Callable[[Sequence[float]], Sequence[float]]

# Shares of the range. They are closer at its foot, where a limit or a cap passes most people's wealth.
_SCAN = np.array([0, 0.5, *range(1, 17)]) / 16
_FINEST = 1 / 400  # of the range: no narrower interval is halved
_MOST_HALVINGS = 48
_STEEPER = 2.0  # how much more steeply the cost may run inside an interval than across it or its neighbours
_PRECISION = 1e-3  # of the value: far below its sampling error
_SLOPE_STEP = 0.05  # of the value: wide enough to span many simulated people's thresholds


class Root(NamedTuple):
    value: float  # the lowest
    slope: float  # of the cost, around the value
    others: list[float]  # the higher values that meet the budget too


def find_root(costs: Costs, name: str, low: float, high: float, budget: float) -> Root:
    """Scan the range, look closer wherever the cost might reach the budget, and close in on each crossing by
    Brent's method. `costs` may be asked for a value twice."""
    values, excess = _scanned(costs, low, high, budget)
    least = (high - low) * _PRECISION / 100
    roots = values[excess == 0].tolist()
    for place in np.flatnonzero(excess[:-1] * excess[1:] < 0):
        ends = values[place : place + 2].tolist()
        roots.append(float(brentq(lambda x: costs([x])[0] - budget, *ends, xtol=least, rtol=_PRECISION)))
    if not roots:
        raise InputError(
            f"No {name} from {low:,.10g} to {high:,.10g} was found to cost {pounds(budget)} a year: the "
            f"costs of the {len(values)} values tried run from {pounds(excess.min() + budget)} to "
            f"{pounds(excess.max() + budget)}. Change the budget or the range."
        )
    value, *others = sorted(set(roots))
    # The cost turns before the next root, and a slope across the turn would be too flat.
    step = min([max(abs(value) * _SLOPE_STEP, 100 * least), *((other - value) / 4 for other in others)])
    around = [max(low, value - step), min(high, value + step)]
    below, above = costs(around)
    return Root(value, (above - below) / (around[1] - around[0]), others)


def _scanned(costs: Costs, low: float, high: float, budget: float) -> tuple[Floats, Floats]:
    """Rising values, and the excess of each one's cost over the budget."""
    values = low * (1 - _SCAN) + high * _SCAN
    while True:
        excess = np.array(costs(values.tolist())) - budget
        halved = _doubtful(values, excess)[: len(_SCAN) + _MOST_HALVINGS - len(values)]
        if not len(halved):
            return values, excess
        values = np.union1d(values, (values[halved] + values[halved + 1]) / 2)


def _doubtful(values: Floats, excess: Floats) -> Ints:
    """The intervals that may hide a meeting with the budget, those nearest to it first."""
    widths, gaps = np.diff(values), np.abs(excess)
    there_and_back = gaps[:-1] + gaps[1:]
    in_reach = there_and_back < _STEEPER * widths * maximum_filter1d(np.abs(np.diff(excess)) / widths, 3)
    # Where the cost nears the budget and turns away, its peak lies in an interval on either side.
    around = np.pad(gaps, 1, constant_values=np.inf)
    turns = (gaps < around[:-2]) & (gaps <= around[2:])
    doubtful = np.flatnonzero((in_reach | turns[:-1] | turns[1:]) & (widths > _FINEST * np.ptp(values)))
    return doubtful[np.argsort(there_and_back[doubtful])]
