"""Following a cohort from 65 until death."""

import pandas as pd

from abm.scenario.schema import Scenario
from abm.simulation.people import people_table
from abm.simulation.running import Progress, simulate
from abm.world.lives import Lives
from abm.world.world import World
from calibration.health.model import RETIREMENT_AGE


def followed_for_life(
    scenario: Scenario, lives: Lives, threads: int | None = None, progress: Progress | None = None
) -> pd.DataFrame:
    """The `people` rows of a cohort's 65-year-olds."""
    tables: list[pd.DataFrame] = []
    simulate(
        World(scenario, lives), threads=threads, progress=progress,
        finished=lambda model: tables.append(people_table(model)),
    )  # fmt: skip
    return tables[0][tables[0]["entry_age"] == RETIREMENT_AGE].reset_index(drop=True)
