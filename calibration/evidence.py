"""A published figure beside ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """`tolerance` is a share of the published figure if `relative`, and otherwise in the figure's own unit.
    `known_discrepancy` says why a figure is not expected to reproduce."""

    figure: str
    published: float
    ours: float
    tolerance: float
    source: str
    relative: bool = True
    known_discrepancy: str = ""

    @property
    def difference(self) -> float:
        gap = self.ours - self.published
        return gap / abs(self.published) if self.relative else gap

    @property
    def within_tolerance(self) -> bool:
        return abs(self.difference) <= self.tolerance
