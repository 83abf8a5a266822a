"""One year's choice between spending and saving, maximised globally.

The floor makes the value of savings non-concave, so the first-order condition can have several roots. That
value is linear between grid points, and on each such piece the best choice has a closed form. Every piece is
tried at the levels of cash where it holds a local maximum, and the best is kept: the upper envelope.
"""

import math

import numpy as np

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit_allocating, jit_inline
from products.planning.life_cycle.preferences import equivalent

_NEVER = 1e30  # consumption over Q where saving gains nothing


def best_savings(
    cash: Floats, grid: Floats, future: Floats, floor: float, now: float, later: float, resistance: float
) -> tuple[Floats, Floats]:
    """Savings and value `[row, point]` at each level of `cash`, which must ascend.

    `future[row]` is Q at each level of savings in `grid`; `now` and `later` weigh consumption and Q.
    """
    slopes = np.diff(future) / np.diff(grid)
    # The first-order condition, now × C^-ρ = later × slope × Q^-ρ, makes C a multiple of Q on each piece.
    with np.errstate(divide="ignore", over="ignore"):
        multiples = np.minimum(
            (now / np.abs(later * slopes)) ** (1 / resistance), _NEVER * grid[-1] / future[:, 1:]
        )
    savings, levels = _upper_envelope(
        cash=np.maximum(cash, floor),
        grid=grid,
        future=future,
        slopes=slopes,
        multiples=multiples,
        floor=floor,
        now=now,
        later=later,
        resistance=resistance,
    )
    return savings, equivalent(np.abs(levels) if resistance != 1 else levels, resistance)


@jit_inline
def _rising_utility(amount: float, resistance: float) -> float:
    """`preferences.utility`, signed so that more is better."""
    if resistance == 1:
        return math.log(amount)
    if resistance == 2:  # the usual case, and several times as quick as a power
        return -1 / amount
    return math.copysign(amount ** (1 - resistance), 1 - resistance)


@jit_allocating
def _upper_envelope(
    cash: Floats,
    grid: Floats,
    future: Floats,
    slopes: Floats,
    multiples: Floats,
    floor: float,
    now: float,
    later: float,
    resistance: float,
) -> tuple[Floats, Floats]:
    savings = np.empty((len(future), len(cash)))
    levels = np.empty((len(future), len(cash)))
    pieces = len(grid) - 1
    for row in range(len(future)):
        for point in range(len(cash)):
            levels[row, point] = -math.inf
        first = 0
        for piece in range(pieces):
            start, end = grid[piece], grid[piece + 1]
            multiple, at_start, at_end = multiples[row, piece], future[row, piece], future[row, piece + 1]
            least = start + max(multiple * at_start, floor) if piece else -math.inf
            # A piece also answers for the kink at its end, up to where the next piece takes over.
            onward = multiples[row, piece + 1] if piece + 1 < pieces else math.inf
            most = end + max(max(multiple, onward) * at_end, floor)
            while first > 0 and cash[first - 1] >= least:
                first -= 1
            while first < len(cash) and cash[first] < least:
                first += 1
            point = first
            while point < len(cash) and cash[point] <= most:
                slope = slopes[row, piece]
                extra = (cash[point] - start - multiple * at_start) / (1 + multiple * abs(slope))
                saved = max(min(start + extra, min(end, cash[point] - floor)), start)
                level = now * _rising_utility(cash[point] - saved, resistance)
                level += later * _rising_utility(at_start + slope * (saved - start), resistance)
                if level > levels[row, point]:
                    levels[row, point], savings[row, point] = level, saved
                point += 1
    return savings, levels
