"""Write `calibration/population/geography.csv`: each council's name, codes, region and tile on the map.

    python tools/tile_map.py FOLDER/councils.csv

The councils' centres are pushed apart until each has a tile's room, and are then assigned to a grid.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from calibration.infrastructure.arrays import Floats, Ints
from calibration.population.records import REGIONS

_TARGET = Path(__file__).parents[1] / "calibration" / "population" / "geography.csv"
_TILES_A_DEGREE = 3.3  # of latitude
_ROUNDS, _PUSH = 3000, 0.15
_COHESION, _HOMING = 0.002, 0.004  # the pulls towards a council's region, and towards its true place
_WIDEST = 30


def spread_out(centres: Floats, regions: Ints) -> Floats:
    """Places at least about 1 apart, in which each region holds together."""
    places = centres.copy()
    for done in range(_ROUNDS):
        room = min(2 * done / _ROUNDS, 1.0)  # growing slowly keeps neighbours in their order
        apart = places[:, None] - places
        distance = np.linalg.norm(apart, axis=-1, keepdims=True) + 1e-9
        middles = np.array([places[regions == region].mean(axis=0) for region in range(len(REGIONS))])
        places += _PUSH * (apart / distance * np.maximum(room - distance, 0)).sum(axis=1)
        places += _COHESION * (middles[regions] - places) + _HOMING * (centres - places)
    return places


def tiles(longitude: Floats, latitude: Floats, regions: Ints) -> Ints:
    """Each council's column and row, from the north-west."""
    centres = _TILES_A_DEGREE * np.column_stack([longitude * np.cos(np.radians(latitude.mean())), -latitude])
    places = spread_out(centres, regions)
    grid = np.indices((_WIDEST, _WIDEST)).reshape(2, -1).T
    chosen = grid[linear_sum_assignment(cdist(places - places.min(axis=0) + 2, grid, "sqeuclidean"))[1]]
    return np.asarray(chosen - chosen.min(axis=0))


if __name__ == "__main__":
    councils = pd.read_csv(sys.argv[1]).sort_values(["region_code", "name"])
    numbers = councils["region"].map(REGIONS.index).to_numpy()
    councils[["column", "row"]] = tiles(
        councils["longitude"].to_numpy(), councils["latitude"].to_numpy(), numbers
    )
    councils["former_code"] = councils["code_2023"].where(councils["code_2023"] != councils["code"])
    councils[["code", "former_code", "name", "region", "column", "row"]].to_csv(_TARGET, index=False)
