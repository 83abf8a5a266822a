"""Totals for each segment of the market, and for them all."""

import numpy as np

from abm.choice.offer import Offer
from abm.output.columns import Column
from calibration.infrastructure.arrays import Floats
from calibration.population.records import GROUPS, SEGMENTS

SEGMENT_OR_ALL = Column("", "A to D, or all.")


def by_segment(offer: Offer, amounts: Floats | float) -> Floats:
    """Weighted totals `[segment, group]` of the people offered cover."""
    cells = offer.retirees["segment"][offer.rows].astype(int) * GROUPS + offer.entrants["group"][offer.rows]
    totals = np.bincount(cells, offer.retirees["weight"][offer.rows] * amounts, len(SEGMENTS) * GROUPS)
    return totals.reshape(-1, GROUPS).astype(float)


def with_all(totals: Floats, axis: int = -2) -> Floats:
    """With the sum along an axis put first on it: by default, the segment of `[..., segment, group]`."""
    return np.concatenate([totals.sum(axis=axis, keepdims=True), totals], axis=axis)
