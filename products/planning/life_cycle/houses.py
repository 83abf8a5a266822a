"""The house's price on a recombining lattice.

Each year its log moves by the mean, plus -√3, 0 or √3 standard deviations with chances 1/6, 2/3 and 1/6.
That matches the normal distribution's first five moments, and needs no interpolation between prices.
"""

import math
from dataclasses import dataclass

import numpy as np

from calibration.infrastructure.arrays import Floats, Ints

_REACH = 4.0  # standard deviations; the lattice stops there


@dataclass(frozen=True)
class HouseLattice:
    """In every year row 0 is having no house, and the other rows are its prices in ascending order."""

    house: float
    growth: float
    volatility: float

    def prices(self, year: int) -> Floats:
        if self.house == 0:
            return np.zeros(1)
        nodes = np.arange(-self._reach(year), self._reach(year) + 1)
        return np.append(0.0, self.house * np.exp(self.growth * year + self._spacing * nodes))

    def moves(self, year: int) -> Floats:
        """The chances `[row this year, row next year]`."""
        rows = np.arange(1, len(self.prices(year)))
        chances = np.zeros((len(rows) + 1, len(self.prices(year + 1))))
        chances[0, 0] = 1.0
        level = rows + self._reach(year + 1) - self._reach(year)
        for move, chance in ((-1, 1 / 6), (0, 2 / 3), (1, 1 / 6)):
            chances[rows, np.clip(level + move, 1, chances.shape[1] - 1)] += chance
        return chances

    def nearest_rows(self, year: int, prices: Floats) -> Ints:
        """The row nearest to each price; a price of zero is no house."""
        lattice = self.prices(year)
        return np.searchsorted(np.sqrt(lattice[:-1] * lattice[1:]), prices)

    @property
    def _spacing(self) -> float:
        return self.volatility * math.sqrt(3)

    def _reach(self, year: int) -> int:
        return min(year, math.ceil(_REACH * math.sqrt(year / 3))) if self.volatility > 0 else 0
