"""The five kinds of event, who is exposed to each, and its intensity on a basis."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from calibration.day_count import INSTANT
from calibration.health.model import LAST_AGE, Care, HealthModel, with_diagonal
from calibration.health.moves import deaths, onsets
from calibration.infrastructure.arrays import Bools, Floats, Records
from products.contracts.contract import Contract
from products.experience.exposure import SPELL, Risk
from products.experience.renewals import Schedule, find_schedule, lapses_bunch, renewals, settled_until
from products.immediate.settings import ImmediateSettings
from products.immediate.survival import long_stays, underwriting

EVENTS = CLAIMS, DEATHS_BEFORE_CLAIM, DEATHS_AFTER_CLAIM, ANNUITANT_DEATHS, LAPSES = (
    "claims", "deaths_before_claim", "deaths_after_claim", "annuitant_deaths", "lapses",
)  # fmt: skip


class Scales(NamedTuple):
    """The parts of a basis that a policy file can test."""

    mortality_scale: float
    disability_scale: float
    lapse_rate: float
    underwriting_scale: float


@dataclass(frozen=True, eq=False)
class Investigation:
    """Policies' `histories`, observed from `start` to `end`. Some policy must be in force in that time."""

    histories: pd.DataFrame
    start: float
    end: float
    health: HealthModel
    contract: Contract
    immediate: ImmediateSettings

    def risks(self, event: str, scales: Scales) -> list[Risk]:
        """Empty if nobody is exposed."""
        if not len(self._spells[event]):
            return []
        care = self.health.care
        factors = np.where(deaths(care), scales.mortality_scale, 1.0)
        rates = with_diagonal(self._table * np.where(onsets(care), scales.disability_scale, factors))
        if event == DEATHS_AFTER_CLAIM:
            return self._claimants(rates, scales.lapse_rate)
        if event == ANNUITANT_DEATHS:
            return [self._annuitants(rates, scales.underwriting_scale)]
        well = rates[..., self._well, :]
        intensities = {
            CLAIMS: well[..., self._in_care].sum(axis=-1),
            DEATHS_BEFORE_CLAIM: well[..., -1],
            LAPSES: np.full(well.shape[:-1], self.lapse_intensity(scales.lapse_rate)),
        }
        chances = np.zeros((len(self._spells[event]), self._well.sum()))
        chances[:, 0] = 1.0
        moves, at_renewals = well[..., self._well], event == LAPSES and self.lapses_on_anniversaries
        return [Risk(self._spells[event], chances, moves, intensities[event], self.first_year, at_renewals)]

    @cached_property
    def first_year(self) -> int:
        return math.floor(float(self.histories["issued"].min()))

    @cached_property
    def schedule(self) -> Schedule | None:
        """The renewals on which lapses fall, if they do."""
        return find_schedule(self._payers)

    @property
    def lapses_on_anniversaries(self) -> bool:
        """As when yearly premiums go unpaid. Time since the last one is then no exposure to lapse."""
        return self.schedule is not None

    @property
    def lapses_bunch_off_schedule(self) -> bool:
        return self.schedule is None and lapses_bunch(self._payers)

    @cached_property
    def unsettled_renewals(self) -> float:
        """Those in the investigation that are left out, as the file ends within their days of grace."""
        if self.schedule is None:
            return 0.0
        rows = self.schedule.applied(self._payers)
        since = max(settled_until(rows, self.end), self.start)
        return float(renewals(rows, since, self.end)["weight"].sum())

    def lapse_intensity(self, rate: float) -> float:
        """Lapses for each year of exposure, when this share lapse in a year."""
        return rate if self.lapses_on_anniversaries else -math.log1p(-rate)

    def lapse_rate(self, intensity: float) -> float:
        return min(intensity, 1.0) if self.lapses_on_anniversaries else -math.expm1(-intensity)

    @cached_property
    def _table(self) -> Floats:
        return self.health.table(self.first_year, math.floor(self.end) + 1 - self.first_year)

    @property
    def _well(self) -> Bools:
        return np.asarray(np.array(self.health.care) == Care.NONE)

    @property
    def _in_care(self) -> Bools:
        return np.isin(self.health.care, (Care.AT_HOME, Care.CARE_HOME))

    @cached_property
    def _payers(self) -> pd.DataFrame:
        """Only those who still pay regular premiums, and have never claimed, are exposed to lapse."""
        rows = self.histories[self.histories["regular"]]
        return rows.assign(paid_up=rows["born"] + (self.contract.last_premium_age or LAST_AGE) + 1)

    @cached_property
    def _spells(self) -> dict[str, Records]:
        rows, ends = self.histories, ["claimed", "died", "lapsed"]
        annuities, cover = rows[rows["immediate"]], rows[~rows["immediate"]]
        healthy, claimants = cover[ends].min(axis=1), cover[cover["claimed"] < math.inf]

        def until_death(rows: pd.DataFrame, origin: str, first_day: str) -> Records:
            left = rows[["died", "lapsed"]].min(axis=1)
            return self._observed(rows, left, rows["died"] == left, origin, first_day)

        # On one day, a claim comes before a death, and a death before a lapse.
        first_death = (cover["died"] == healthy) & (cover["died"] < cover["claimed"])
        return {
            CLAIMS: self._observed(cover, healthy, cover["claimed"] == healthy),
            DEATHS_BEFORE_CLAIM: self._observed(cover, healthy, first_death),
            DEATHS_AFTER_CLAIM: until_death(claimants, "claimed", "claim_day"),
            ANNUITANT_DEATHS: until_death(annuities, "issued", "issued"),
            LAPSES: self._paying(),
        }

    def _observed(
        self,
        rows: pd.DataFrame,
        left: pd.Series,
        happened: pd.Series,
        origin: str = "issued",
        first_day: str = "issued",
    ) -> Records:
        """The parts of spells that fall in the investigation."""
        spells = rows.assign(
            origin=rows[origin],
            first_day=rows[first_day],
            start=rows[origin].clip(lower=self.start),
            end=left.clip(upper=self.end),
            happened=happened & (left <= self.end),
        )
        return _as_spells(spells[(left > self.start) & (rows[origin] < self.end)])

    def _paying(self) -> Records:
        rows = self._payers
        if self.schedule is not None:
            rows = self.schedule.applied(rows)
            due = renewals(rows, self.start, settled_until(rows, self.end))
            return _as_spells(due.assign(first_day=due["issued"]))
        otherwise = rows[["claimed", "died"]].min(axis=1)
        left = np.minimum(np.minimum(otherwise, rows["lapsed"]), np.maximum(rows["paid_up"], rows["issued"]))
        return self._observed(rows, left, (rows["lapsed"] == left) & (rows["lapsed"] < otherwise))

    def _claimants(self, rates: Floats, lapse_rate: float) -> list[Risk]:
        spells = self._spells[DEATHS_AFTER_CLAIM]
        chances = self._on_entry(spells, self._in_care)[:, :-1]
        moves = rates[..., :-1, :-1]
        # A claimant who recovers pays premiums again, so that not lapsing is a sign of still being in care.
        lapsing = moves - self.lapse_intensity(lapse_rate) * np.diag(self._well[:-1])
        return [
            Risk(spells[among], chances[among], each, rates[..., :-1, -1], self.first_year)
            for among, each in ((spells["regular"], lapsing), (~spells["regular"], moves))
        ]

    def _annuitants(self, rates: Floats, scale: float) -> Risk:
        spells, stays = self._spells[ANNUITANT_DEATHS].copy(), long_stays(self.health, rates)
        settings = self.immediate.model_copy(update={"underwriting_scale": scale})
        spells["multiple"] = underwriting(settings, np.floor(spells["origin"] - spells["born"] + INSTANT))
        begun = self._on_entry(spells, np.isin(np.arange(len(self.health.care)), stays))[:, stays]
        nursing = np.where(np.isnan(spells["nursing"]), begun[:, 1] / begun.sum(axis=1), spells["nursing"])
        dying = rates[..., stays, -1]
        chances = np.column_stack([1 - nursing, nursing])
        return Risk(spells, chances, -dying[..., None] * np.eye(2), dying, self.first_year)

    def _on_entry(self, spells: Records, states: ArrayLike) -> Floats:
        """`[spell, state]`: the chance that a healthy person who moves to one of these moves to each."""
        year = np.floor(spells["origin"]).astype(np.int64)
        age = np.floor(year - spells["born"] + INSTANT).astype(np.int64)
        moving = (self._table[year - self.first_year, spells["sex"], age, 0] + 1e-300) * states
        return np.asarray(moving / moving.sum(axis=1, keepdims=True))


def _as_spells(rows: pd.DataFrame) -> Records:
    spells = np.empty(len(rows), SPELL)
    for name in SPELL.names or ():
        spells[name] = 1.0 if name == "multiple" else rows[name]
    return spells
