"""Actual over expected with its interval, and the scales at which the two are equal."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from calibration.infrastructure.arrays import Floats
from products.experience.exposure import MEASURES, measured
from products.experience.risks import (
    ANNUITANT_DEATHS,
    CLAIMS,
    DEATHS_AFTER_CLAIM,
    DEATHS_BEFORE_CLAIM,
    LAPSES,
    Investigation,
    Scales,
)

LEVEL = 0.95
FEWEST_EVENTS = 10  # with fewer, the top of an interval is four times its bottom
_MOST_STEPS, _SETTLED, _NUDGE = 12, 1e-5, 0.05
_LEAST, _MOST = 1e-3, 30.0  # scales beyond which the search does not go
_FITTED_TO = {
    "lapse_rate": [LAPSES],
    "disability_scale": [CLAIMS],
    "mortality_scale": [DEATHS_BEFORE_CLAIM, DEATHS_AFTER_CLAIM],
    "underwriting_scale": [ANNUITANT_DEATHS],
}


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    events: float  # of equal weight, that would say as much
    usable: bool = False


class ExposureTotals(NamedTuple):
    exposure: float
    actual: float
    expected: float
    weighted_exposure: float

    @property
    def unit(self) -> float:
        """The mean weight of an event."""
        return self.weighted_exposure / self.exposure


def count_interval(actual: ArrayLike, unit: ArrayLike = 1.0) -> tuple[Floats, Floats]:
    """Garwood's exact interval for the mean of a Poisson count of events that each weigh `unit`."""
    events, tail = np.asarray(actual) / unit, (1 - LEVEL) / 2
    low = np.where(events > 0, gammaincinv(np.maximum(events, 1e-9), tail), 0.0)
    return np.asarray(low * unit), np.asarray(gammaincinv(events + 1, 1 - tail) * unit)


def fitted_scales(
    study: Investigation, basis: Scales, can_be_set: Callable[[str, float], bool]
) -> dict[str, Estimate]:
    """Each of `Scales` that the book has events for. Each is fitted with the usable ones before it in place.

    A scale is not simply actual over expected. Higher mortality removes the frailest claimants sooner, so the
    deaths expected of those who are left rise less than in proportion.
    """
    estimates = {}
    for name, events in _FITTED_TO.items():
        at = partial(_totals_at, study, events, basis, name)
        if estimate := _lapse_rate(study, at(0.0)) if events == [LAPSES] else _solved(at):
            usable = round(estimate.events, 6) >= FEWEST_EVENTS and can_be_set(name, estimate.value)
            estimates[name] = estimate._replace(usable=usable)
            basis = basis._replace(**{name: estimate.value}) if usable else basis
    return estimates


def totals(study: Investigation, events: Sequence[str], basis: Scales) -> ExposureTotals:
    cells = (
        measured(risk, in_detail=False).ravel() for event in events for risk in study.risks(event, basis)
    )
    return ExposureTotals(*sum(cells, np.zeros(len(MEASURES))).tolist())


def _totals_at(
    study: Investigation, events: Sequence[str], basis: Scales, name: str, value: float
) -> ExposureTotals:
    return totals(study, events, basis._replace(**{name: value}))


def _lapse_rate(study: Investigation, lapses: ExposureTotals) -> Estimate | None:
    if not (lapses.actual and lapses.exposure):
        return None
    counts = (lapses.actual, *map(float, count_interval(lapses.actual, lapses.unit)))
    rate, low, high = (study.lapse_rate(count / lapses.exposure) for count in counts)
    return Estimate(rate, low, high, lapses.actual / lapses.unit)


def _solved(at: Callable[[float], ExposureTotals]) -> Estimate | None:
    """By the secant method in logs, whose last slope turns the count's interval into the scale's."""
    scale, now = 1.0, at(1.0)
    if not (now.actual and now.expected):
        return None
    slope, step = 1.0, math.log(now.actual / now.expected)
    step = math.copysign(max(abs(step), _NUDGE), step)
    for _ in range(_MOST_STEPS):
        following = min(max(scale * math.exp(step), _LEAST), _MOST)
        if following == scale:
            break
        before, now = now, at(following)
        slope, scale = math.log(now.expected / before.expected) / math.log(following / scale), following
        step = math.log(now.actual / now.expected) / slope
        if abs(step) < _SETTLED:
            break
    scale, unit = scale * math.exp(step), now.unit
    low, high = (scale * float(end / now.actual) ** (1 / slope) for end in count_interval(now.actual, unit))
    return Estimate(scale, low, high, now.actual / unit)
