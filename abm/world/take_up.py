"""Reforms that not everyone claims at once. Those who do not stay on the earlier charging rules.

Each household has a place from 0 to 1 in the order of claiming, and has the steps whose share has passed it.
So in any year households fall into a few bands, each on one whole set of rules.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from abm.scenario.policy.claiming import claiming_shares, periods_as_claimed
from abm.scenario.policy.rules import FOR_EVERYONE, PolicyRules
from abm.scenario.policy.steps import Step
from abm.world.schedule import POLICY_FIELDS, Indices, Schedule, policy_schedule


def schedules_by_band(opening: PolicyRules, steps: Sequence[Step], indices: Indices) -> list[Schedule]:
    """Each band's policy in each year. The first band claims everything, and `claiming` is the share of
    households in a band or an earlier one."""
    start = indices.start_year
    years = start + np.arange(len(indices.path.prices))

    @cache
    def schedule(claimed: tuple[int, ...]) -> Schedule:
        return policy_schedule(periods_as_claimed(opening, steps, claimed, start), indices)

    shares, begun = claiming_shares(steps, years), np.array([years >= step.year for step in steps])
    edges = [sorted({*shares[begun[:, year], year], 1.0}) for year in range(len(years))]
    bands: list[Schedule] = []
    for band in range(max(map(len, edges))):
        claiming = np.array([each[min(band, len(each) - 1)] for each in edges])
        claimed = [tuple(np.flatnonzero(each).tolist()) for each in (begun & (shares >= claiming)).T]
        policy = {name: np.empty(len(years)) for name in POLICY_FIELDS}
        for same in set(claimed):
            then = np.array([each == same for each in claimed])
            for name, values in schedule(same).items():
                policy[name][then] = values[then]
        everyones = {name: bands[0][name] for name in FOR_EVERYONE} if bands else {}
        bands.append(policy | everyones | {"claiming": claiming})
    return bands
