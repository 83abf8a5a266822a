"""Survival in care homes, from the forward equations or from simulated lives, beside published figures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from calibration.evidence import Check
from calibration.health import targets as published
from calibration.health.model import SEXES
from calibration.health.stays import NURSING_SHARE
from calibration.infrastructure.arrays import Floats

BAND_STARTS = np.arange(65, 95, 5)  # of ONS's life table for residents; the last band is open
_EXPECTANCY_TOLERANCE = 0.2
_NURSING_TOLERANCE = 0.05


class YearOfResidents(NamedTuple):
    """Those in care homes on one day, over the next year: `[sex, band]`."""

    people: Floats
    deaths: Floats
    years_lived: Floats

    def expectancy(self) -> Floats:
        """`[sex, band]` at each band's first age, by a period life table of the bands' death rates."""
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = self.deaths / self.years_lived
            left: Floats = 1 / rates
            for band in reversed(range(len(BAND_STARTS) - 1)):
                rate, width = rates[:, band], BAND_STARTS[band + 1] - BAND_STARTS[band]
                within = np.where(rate == 0, width, -np.expm1(-rate * width) / rate)
                left[:, band] = within + np.exp(-rate * width) * left[:, band + 1]
        return left


class Stays(NamedTuple):
    mean_years: float  # residents over their yearly deaths
    entrants_alive: dict[str, float]  # for each of `STAYS_LONGER_THAN`
    residents: YearOfResidents

    def fitted(self, expectancies: published.ByBand) -> list[Check]:
        with np.errstate(invalid="ignore"):
            dying = self.residents.deaths.sum() / self.residents.people.sum()
        left = self.residents.expectancy()
        return [
            Check.in_range("Mean care-home stay, years", self.mean_years, *published.MEAN_STAY),
            Check.in_range(
                "Share of stays longer than a year",
                self.entrants_alive["a year"],
                *published.ALIVE_AFTER_A_YEAR,
            ),
            Check.in_range("Share of residents who die within a year", dying, *published.RESIDENTS_DYING),
            *(
                Check(
                    f"Residents' life expectancy at {band}, {name}",
                    figure,
                    float(ours),
                    _EXPECTANCY_TOLERANCE,
                    published.RESIDENTS,
                )
                for band, age in published.RESIDENT_BANDS.items()
                for name, figure, ours in zip(
                    SEXES, expectancies[band], left[:, BAND_STARTS.searchsorted(age)], strict=True
                )
            ),
        ]

    def after_three_years(self) -> Check:
        frailer = "Bupa's residents were frailer than England's, and its mean stay was 2.2 years."
        return replace(self.against_bupa("three years"), known_discrepancy=frailer)

    def against_bupa(self, length: str) -> Check:
        figure, share = f"Share of stays longer than {length}", published.STAYS_LONGER_THAN[length][1]
        return Check(figure, share, self.entrants_alive[length], published.TOLERANCE, published.BUPA)


def nursing_check(ours: float) -> Check:
    figure = "Nursing stays' share of long-stay residents"
    return Check(figure, NURSING_SHARE, ours, _NURSING_TOLERANCE, published.COUNCILS)
