"""Reforms that not everyone claims at once. Those who do not stay on the earlier charging rules.

Each household has a place from 0 to 1 in the order of claiming, and has the steps whose share has passed it.
So in any year households fall into a few bands, each on one whole set of rules.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from abm.scenario.policy.rules import FOR_EVERYONE, PolicyRules
from abm.scenario.policy.steps import Step, periods_as_claimed
from abm.world.schedule import POLICY_FIELDS, Indices, Schedule, policy_schedule
from calibration.infrastructure.arrays import Floats, Ints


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


def claiming_shares(steps: Sequence[Step], years: Ints) -> Floats:
    """The share of households who are under each step once it has begun, `[step, year]`."""
    take_up = np.array([np.full(len(years), float(step.terms["take_up"])) for step in steps])
    phased = np.array([_phased(step, step.terms["phase_in_years"], years) for step in steps])
    for place, step in enumerate(steps):
        ends = (later.year for later in steps[place:] if later.repeal and later.layer == step.layer)
        then = (years >= step.year) & (years < min(ends, default=np.inf))
        for amended in _amended_by(step, steps[:place]):
            kept = steps[amended].own_terms if steps[amended].layer > step.layer else ()
            terms = set(step.terms_named).difference(kept)
            if "take_up" in terms:
                take_up[amended, then] = step.terms["take_up"]
            if "phase_in_years" in terms:  # it may slow down, but it does not go back
                reached = phased[amended, years < step.year].max(initial=0.0)
                pace = _phased(steps[amended], step.terms["phase_in_years"], years)
                phased[amended, then] = np.maximum(pace, reached)[then]
    shares = np.ones_like(take_up)
    of_later_stages: dict[int, Floats] = {}
    for place, step in reversed(list(enumerate(steps))):
        if step.changes or step.repeal:
            # To claim a stage is to have the earlier ones too, as a mixture could be meaner than either.
            own = take_up[place] * phased[place] * (years >= step.year)
            shares[place] = of_later_stages[step.layer] = np.maximum(own, of_later_stages.get(step.layer, 0))
    return shares


def _phased(step: Step, phase_in_years: float, years: Ints) -> Floats:
    return np.asarray(np.clip((years - step.phased_from + 1) / max(phase_in_years, 1), 0, 1))


def _amended_by(step: Step, earlier: Sequence[Step]) -> list[int]:
    """A step that changes only terms does so for its own reform, or else for any that is partly claimed."""
    if step.changes:
        return []
    own = [place for place, each in enumerate(earlier) if each.layer == step.layer and each.changes]
    return own or [
        place
        for place, each in enumerate(earlier)
        if each.terms["take_up"] < 1 or each.terms["phase_in_years"] > 1
    ]
