"""Councils' clients and spending beside the published ones, on the half of councils that no fit has seen."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from abm.scenario.schema import Scenario
from abm.simulation.areas import Areas
from abm.simulation.running import Progress
from abm.studies.shared.baselines import baseline_table
from abm.studies.shared.difference import Outcome, outcome
from abm.studies.shared.funding_checks import Row
from abm.world.lives import Lives
from calibration.evidence import FITTED, NOT_FITTED, PARTLY_FITTED, Check
from calibration.health.targets import COUNCILS as RETURNS
from calibration.infrastructure.arrays import Bools, Floats
from calibration.population.geography import COUNCILS, REGION_OF, TINY_COUNCILS
from calibration.population.records import GROUPS, REGIONS
from calibration.sampling_error import jackknife

_IN_ORDER = sorted(council.code for council in COUNCILS if council.name not in TINY_COUNCILS)
# Every other council, in the order of their codes.
IN_FIT, LEFT_OUT = (np.isin([council.code for council in COUNCILS], _IN_ORDER[half::2]) for half in (0, 1))

_UNSEEN = "left out of"
# Each council's fees come from its own unit costs, which are in the same return as its spending.
_CORRELATIONS = (
    (FITTED, "clients", "in", 0.75),
    (NOT_FITTED, "clients", _UNSEEN, 0.75),
    (PARTLY_FITTED, "net_spending", _UNSEEN, 0.6),
    (NOT_FITTED, "residents", _UNSEEN, 0.6),
)
_SELF_FUNDERS = {"South East": 0.475, "North East": 0.264}
_LOCAL_PRACTICE = (
    "Councils differ in how many of their clients they place in care homes, and the model cannot see that. "
    "It gives London's boroughs too many residents, and too few clients at home."
)
_TOO_ALIKE = (
    "The regions' shares of self-funders are too alike, so a cap's cost is probably understated in the South "
    "East against the North East. The likely cause is that a council's ownership is known only for all ages."
)


@dataclass(frozen=True)
class CouncilsYear:
    """A first year by council."""

    run: Outcome
    baselines: pd.DataFrame

    @classmethod
    def of(
        cls, scenario: Scenario, people: int, threads: int | None, progress: Progress | None = None
    ) -> Self:
        keys = {
            "years": 1,
            "population.people": people,
            "population.new_cohorts": False,
            "output.by": "council",
        }
        scenario = scenario.changed(keys | {"engine": "compiled", "choice.rule": "none"})
        lives, areas = Lives(scenario), Areas.asked_for(scenario)
        assert areas
        run = outcome(scenario, lives, threads, progress, areas)
        return cls(run, baseline_table(areas, lives.population.councils, run.by_area, run.params))

    def rates(self, name: str, half: Bools) -> tuple[Floats, Floats, Bools]:
        """Ours and the published figure per person of 65+, and those of the half that have both."""
        ours, theirs = (
            self.baselines[each] / self.baselines["people"] for each in (name, f"published_{name}")
        )
        kept = half & ours.notna().to_numpy() & theirs.notna().to_numpy()
        return ours[kept].to_numpy(), theirs[kept].to_numpy(), kept

    def rows(self) -> Iterator[Row]:
        for use, name, which, least in _CORRELATIONS:
            ours, theirs, _ = self.rates(name, LEFT_OUT if which == _UNSEEN else IN_FIT)
            label = name.capitalize().replace("_", " ")
            check = Check.in_range(
                f"{label} per person, councils {which} the fit: correlation",
                np.corrcoef(ours, theirs)[0, 1] if ours.size > 1 and ours.std() else 0.0,
                1.0,
                (least, 1.0),
                f"{RETURNS}, by council; 1 would be a perfect match",
            )
            yield use, replace(check, known_discrepancy=_LOCAL_PRACTICE * (name == "residents")), np.nan
        yield self._self_funders()

    def _self_funders(self) -> Row:
        south, north = map(self._share_self_funding, _SELF_FUNDERS)
        check = Check.in_range(
            "Self-funders' share of residents, South East over North East",
            south(np.ones(GROUPS)) / north(np.ones(GROUPS)),
            _SELF_FUNDERS["South East"] / _SELF_FUNDERS["North East"],
            (1.5, 2.1),
            "ONS, Care homes and estimating the self-funding population, 2022-23",
        )
        error = float(jackknife(lambda groups: south(groups) / north(groups), GROUPS))
        return NOT_FITTED, replace(check, known_discrepancy=_TOO_ALIKE), error

    def _share_self_funding(self, region: str) -> Callable[[Floats], np.float64]:
        paying, residents = (
            self.run.by_area[name][0, REGIONS.index(region) == REGION_OF].sum(axis=0)
            for name in ("self_funding_in_care_home", "care_home")
        )
        return lambda groups: np.float64(groups @ paying / (groups @ residents))
