"""Survival in care homes, as the simulated people live it."""

from collections.abc import Iterator

import numpy as np

from abm.simulation.engine import Engine
from abm.state.codes import CARE_HOME, DEAD
from calibration.evidence import ByUse, Check
from calibration.health.model import RETIREMENT_AGE, SEXES
from calibration.health.residents import BAND_STARTS, Stays, YearOfResidents, nursing_check
from calibration.health.stays import NURSING_PLACE, RESIDENTIAL_PLACE
from calibration.health.targets import STAYS_LONGER_THAN, shipped_targets
from calibration.infrastructure.arrays import Floats
from calibration.population.records import GROUPS
from calibration.sampling_error import jackknife

_POOLED_YEARS = 5
_FOLLOWED_YEARS = 3
_LENGTHS = np.array([0.0, *(years for years, _ in STAYS_LONGER_THAN.values())])


class StayRecorder:
    """Give `simulate` its `step` and `finished`. It pools the first years, and follows their entrants."""

    def __init__(self, years: int) -> None:
        self._pooled = min(_POOLED_YEARS, years - _FOLLOWED_YEARS)
        self._residents = np.zeros((len(YearOfResidents._fields), len(SEXES), len(BAND_STARTS), GROUPS))
        self._years_and_exits, self._places = np.zeros((2, GROUPS)), np.zeros((3, GROUPS))
        self._longer_than = np.zeros((len(_LENGTHS), GROUPS))
        self._entrants: list[int] = []

    def step(self, model: Engine) -> None:
        if model.year - model.scenario.start_year >= self._pooled:
            model.step()
            return
        rows = np.flatnonzero((model.retirees["age"] >= RETIREMENT_AGE) & (model.retirees["care"] != DEAD))
        before, group = model.retirees.take(rows), model.entrants["group"][rows]
        model.step()
        after, weight = model.retirees.take(rows), before["weight"]
        resident, lived = (
            before["care"] == CARE_HOME,
            after["years_in_care_home"] - before["years_in_care_home"],
        )
        band = BAND_STARTS.searchsorted(before["age"], "right") - 1
        for totals, amount in zip(self._residents, (1.0, after["care"] == DEAD, lived), strict=True):
            np.add.at(totals, (before["sex"], band, group), weight * resident * amount)
        for totals, amount in zip(
            self._years_and_exits, (lived, (lived > 0) & (after["care"] != CARE_HOME)), strict=True
        ):
            np.add.at(totals, group, weight * amount)
        np.add.at(self._places, (before["place"], group), weight * resident)
        self._entrants += rows[~resident & (lived > 0) & (before["years_in_care_home"] == 0)].tolist()

    def finished(self, model: Engine) -> None:
        entrants, group = model.retirees[self._entrants], model.entrants["group"][self._entrants]
        for totals, years in zip(self._longer_than, _LENGTHS, strict=True):
            np.add.at(totals, group, entrants["weight"] * (entrants["years_in_care_home"] > years))
        self._entrants = []

    def checks(self) -> Iterator[tuple[str, Check, float]]:
        """Each with its use and its standard error. A run too short to follow entrants gives none."""
        if self._pooled < 1:
            return
        checks = self._checks(np.ones(GROUPS))
        errors = jackknife(lambda weights: [check.ours for _, check in self._checks(weights)], GROUPS)
        for (use, check), error in zip(checks, errors, strict=True):
            yield use, check.as_simulated(), error

    def _checks(self, weights: Floats) -> list[tuple[str, Check]]:
        (years, exits), (entrants, *alive) = self._years_and_exits @ weights, self._longer_than @ weights
        places = self._places @ weights
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = dict(zip(STAYS_LONGER_THAN, np.divide(alive, entrants).tolist(), strict=True))
            stays = Stays(years / exits, shares, YearOfResidents(*self._residents @ weights))
            nursing = places[NURSING_PLACE] / (places[NURSING_PLACE] + places[RESIDENTIAL_PLACE])
        fitted = stays.fitted(shipped_targets().residents_expectancy)
        fitted += [nursing_check(nursing)] * bool(self._places[NURSING_PLACE].any())
        return ByUse(fitted, [], [stays.after_three_years()]).listed()
