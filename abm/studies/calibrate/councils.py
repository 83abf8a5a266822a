"""How a council's deprivation, ownership and house prices shift its people's means, fitted by simulation."""

from collections.abc import Callable

import numpy as np

from abm.scenario.schema import Scenario
from abm.studies.shared.council_checks import IN_FIT, CouncilsYear
from calibration.evidence import FITTED, Check
from calibration.infrastructure.arrays import Floats
from calibration.population.parameters import Councils

# `owning_by_ownership` is assumed to be 1, since the returns cannot tell it from the effect on rank.
_FITTED = ("rank_by_deprivation", "rank_by_ownership", "rank_by_house_price")
_PEOPLE = 6_000_000
_STEP = 0.3
_MOST_ROUNDS = 4
_SETTLED = 0.1  # about the sampling error of a round; no effect moves by less


def fit_effects(councils: Councils, england: Callable[[Councils], Scenario]) -> tuple[Councils, list[Check]]:
    """Effects under which clients for each person of 65+ slope with the three indices as they really do.

    Only the councils `IN_FIT` are looked at. `england` gives the scenario that has some councils.
    """
    terms = np.column_stack([np.ones(len(IN_FIT)), *councils.indices()])

    def having(effects: Floats) -> Councils:
        values = dict(zip(_FITTED, effects.tolist(), strict=True))
        return councils.model_copy(update={"effects": councils.effects.model_copy(update=values)})

    def year(effects: Floats) -> CouncilsYear:
        return CouncilsYear.of(england(having(effects)), _PEOPLE, threads=None)

    def misses(simulated: CouncilsYear) -> Floats:
        ours, published, kept = simulated.rates("clients", IN_FIT)
        return np.asarray(np.linalg.lstsq(terms[kept], np.log(ours / published))[0][1:])

    effects = np.array([getattr(councils.effects, name) for name in _FITTED])
    here = year(effects)
    moved = [misses(year(effects + _STEP * unit)) - misses(here) for unit in np.eye(len(effects))]
    for _ in range(_MOST_ROUNDS):
        step = _STEP * np.linalg.solve(np.column_stack(moved), -misses(here))
        if abs(step).max() < _SETTLED:
            break
        effects = (effects + step).round(2)
        here = year(effects)
    return having(effects), [check for use, check, _ in here.rows() if use == FITTED]
