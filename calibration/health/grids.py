"""Linear interpolation on evenly spaced points."""

import numpy as np

from calibration.infrastructure.arrays import Floats, Ints


def between(grid: Floats, value: Floats) -> tuple[Ints, Floats]:
    """The cell of an even grid that holds each value, and how far across it the value lies."""
    position = np.clip((value - grid[0]) / (grid[1] - grid[0]), 0, len(grid) - 1)
    cell = np.minimum(position.astype(np.int64), len(grid) - 2)
    return cell, position - cell
