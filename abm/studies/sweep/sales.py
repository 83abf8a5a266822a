"""Buyers and profit by segment at each point, as `market` finds them."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pandas as pd

from abm.scenario.schema import Scenario
from abm.simulation.engine import Engine
from abm.simulation.running import simulate
from abm.studies.shared.demand import Demand
from abm.studies.shared.profits import Profits
from abm.studies.shared.sales import SALES_COLUMNS, sales, world_until
from abm.studies.shared.segments import SEGMENT_OR_ALL, with_all
from calibration.population.records import SEGMENTS
from calibration.sampling_error import standard_error

SEGMENT_SALES_COLUMNS = {"segment": SEGMENT_OR_ALL, **SALES_COLUMNS}
_SEGMENTS = ("all", *SEGMENTS)


def sales_at_launch(scenario: Scenario, year: int, threads: int | None) -> dict[str, float]:
    """If everyone were offered cover once in this year. Each name is a segment and then a column."""
    world, blocks = world_until(scenario, year), []
    with ThreadPoolExecutor(1) as pool:
        demand, profits = Demand(world, pool), Profits(world)

        def step(model: Engine) -> None:
            if model.year == year:
                offer = model.insurable()
                blocks.append(
                    sales(profits, offer, demand.purchases(offer, "central"), model.rules["price_index"])
                )
            model.step()

        simulate(world, threads=threads, step=step)
    demand.keep_tables()
    totals = with_all(np.sum(blocks, axis=0)[:, 0])
    figures = np.stack([totals.sum(axis=-1), standard_error(totals)], axis=1).ravel()
    names = (f"{segment} {name}" for name, segment in product(SALES_COLUMNS, _SEGMENTS))
    return dict(zip(names, figures.tolist(), strict=True))


def sales_table(rows: pd.DataFrame) -> pd.DataFrame:
    """From the points' rows, for those that have sales beside them."""
    sold = [
        (point["point"], segment, *(point[f"{segment} {name}"] for name in SALES_COLUMNS))
        for point in rows.drop_duplicates("point").to_dict("records")
        for segment in _SEGMENTS
        if pd.notna(point.get("all buyers"))
    ]
    return pd.DataFrame(sold, columns=["point", *SEGMENT_SALES_COLUMNS])
