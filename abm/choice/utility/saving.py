"""One year's choice of how much to keep."""

import math
from typing import NamedTuple

import numpy as np

from abm.choice.utility.preferences import to_roots, to_utilities, utility
from abm.choice.utility.problem import between
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import jit_inline

_LEAST_SPENDING = 1.0  # pounds, so that its utility is finite
_HUGE = 1e12
_FIRST, _NEXT = np.uint64(0), np.uint64(1)  # Numba tests a signed index for being negative at each use


class SavingStep(NamedTuple):
    """The problem at each point of a grid, its answer, and room for the work."""

    kept: Floats  # the amounts that grow to next year's points
    future: Floats  # the steady spending that keeping each is as good as
    cash: Floats  # in hand at each of this year's points
    board: Floats  # consumed in kind
    least: Floats  # that may be kept
    segment: Ints  # of `kept`, in which the best amount lies
    more: Floats  # than that segment's first end
    ahead: Floats  # `future` at the best amount
    slope: Floats
    saved: Floats
    starts: Floats
    ends: Floats
    later_starts: Floats


@jit_inline
def choose(values: Floats, choice: SavingStep, points: int, years: float, aversion: int) -> None:
    """Fill `values` with the most that u(spending) + years × u(future) can be.

    The means test makes local peaks, so every segment that holds one is tried.
    """
    kept, last = choice.kept, np.uint64(points - 2)
    _describe_segments(choice, points, years, aversion)
    first, means_before, cash_before = _FIRST, -math.inf, -math.inf
    for point in range(points):
        least = choice.least[point]
        cash = max(choice.cash[point], least + 2 * _LEAST_SPENDING)
        means, most = cash + choice.board[point], cash - _LEAST_SPENDING
        # The best amount never falls as means rise, so the search goes on from the last point's.
        if means < means_before or cash < cash_before:
            first = _FIRST
        while first < last and kept[first + _NEXT] <= least:
            first += _NEXT
        at, best, means_before, cash_before = first, -math.inf, means, cash
        while True:
            while means > choice.ends[at] and at < last and kept[at + _NEXT] < most:
                at += _NEXT
            top = (at == last) | (kept[at + _NEXT] >= most)
            more = max(choice.saved[at] * (means - choice.starts[at]), 0.0, least - kept[at])
            more = min(more, (most if top else kept[at + _NEXT]) - kept[at])
            spending, ahead = means - kept[at] - more, choice.future[at] + choice.slope[at] * more
            final = top | (means <= choice.later_starts[at + _NEXT])
            alone = final & (best == -math.inf)  # as it mostly is, and then there is nothing to compare
            value = 0.0 if alone else utility(spending, aversion) + years * utility(ahead, aversion)
            if value > best:
                best, first, values[point], choice.ahead[point], choice.more[point] = (
                    value,
                    at,
                    spending,
                    ahead,
                    more,
                )
            if final:
                break
            at += _NEXT
            while means <= choice.starts[at] and kept[at + _NEXT] < most:
                at += _NEXT
        choice.segment[point] = first
    to_utilities(values[:points], 1.0, aversion)
    to_utilities(choice.ahead[:points], years, aversion)
    for point in range(points):
        values[point] += choice.ahead[point]


@jit_inline
def at_best(values: Floats, choice: SavingStep, point: int) -> float:
    """Of values at next year's points, that at the amount kept."""
    at = choice.segment[point]
    return between(values, at, choice.more[point] / (choice.kept[at + 1] - choice.kept[at]))


@jit_inline
def _describe_segments(choice: SavingStep, points: int, years: float, aversion: int) -> None:
    """On a segment the best point has future = spending × (years × slope)^(1/γ). It leaves the segment's
    first end when means pass `starts`, keeps the share `saved` of any more, and reaches the other at
    `ends`."""
    kept, future, slope, ratio = choice.kept, choice.future, choice.slope, choice.saved
    # One more than there are segments is worked out, since whole strides of vector instructions are quicker.
    kept[points], future[points] = 2 * kept[points - 1], future[points - 1]
    for at in range(points):
        slope[at] = (future[at + 1] - future[at]) / (kept[at + 1] - kept[at])
    for at in range(points):
        ratio[at] = (
            max(years * slope[at], 1e-60) if aversion else (_HUGE if years * slope[at] > 1 else 1 / _HUGE)
        )
    to_roots(ratio[:points], aversion)
    for at in range(points):
        choice.ends[at] = 1 / ratio[at]
        choice.saved[at] = ratio[at] / (ratio[at] + max(slope[at], 0.0))
    for at in range(points):
        choice.starts[at] = kept[at] + future[at] * choice.ends[at]
    for at in range(points):
        choice.ends[at] = kept[at + 1] + future[at + 1] * choice.ends[at]
    soonest = math.inf
    for at in range(points - 2, -1, -1):
        choice.later_starts[at] = soonest = min(soonest, choice.starts[at])
