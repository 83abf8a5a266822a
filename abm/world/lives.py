"""The people of a run and their health, which no policy changes, so that many runs can share them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from abm.rules.health import Intensities
from abm.scenario.schema import Scenario
from calibration.health.classes import risk_classes
from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.health.presets import health_model
from calibration.health.starting import starting_health
from calibration.health.stays import places
from calibration.infrastructure.arrays import Records
from calibration.population.build import build_population
from products.contracts.values import UnitValues

YEARS_OF_A_COHORT = LAST_AGE - RETIREMENT_AGE + 1


class Block(NamedTuple):
    """Some households, as `ENTRANT` rows with a `STARTING_HEALTH` row for each."""

    entrants: Records
    health: Records


@dataclass(frozen=True)
class Cohort:
    """Those who are 65 at the start of `year`, with their partners, followed until they have all died."""

    year: int
    people: int


class Lives:
    """England's people of 65 and over with each later cohort, or else one `cohort` alone."""

    def __init__(self, scenario: Scenario, cohort: Cohort | None = None) -> None:
        self.cohort, self._key = cohort, _key(scenario)
        self.seed, self.start_year = scenario.seed, scenario.start_year
        self.years = cohort.year - self.start_year + YEARS_OF_A_COHORT if cohort else scenario.years
        self.population = build_population(
            scenario.population, self.start_year, scenario.years, inflation=scenario.economy.inflation
        )
        self.health = health_model(scenario.health)
        self.classes = risk_classes(scenario.health, self.health, self.start_year)
        self.insurer_tables: dict[object, UnitValues] = {}  # kept here by `World`
        self.blocks = 1 if cohort else self.population.blocks

    def suits(self, scenario: Scenario) -> bool:
        """Whether the scenario has these same lives."""
        return _key(scenario) == self._key

    def block(self, number: int) -> Block:
        return self._only_block if self.blocks == 1 else self._draw(number)

    def whole(self) -> Block:
        """Every block as one."""
        if self.blocks == 1:
            return self._only_block
        entrants, health = (
            np.concatenate(part) for part in zip(*map(self._draw, range(self.blocks)), strict=True)
        )
        order = np.lexsort((entrants["entry_year"], entrants["group"]))
        return Block(entrants.take(order), health.take(order))

    @cached_property
    def intensities(self) -> list[Intensities]:
        """Those of each year."""
        care, relative = np.array(self.health.care, dtype=np.int64), self.classes.relative
        moves = self.health.table(self.start_year, self.years) * (1 - np.eye(len(care)))
        by_class = relative.transpose(2, 3, 4, 5, 1, 0).reshape(*moves.shape[1:], -1)
        leaving = (moves[..., None, :] @ by_class).reshape(*moves.shape[:-1], *relative.shape[1::-1])
        kinds, relative = places(self.health.states), relative.transpose(4, 2, 3, 1, 0, 5).copy()
        return [Intensities(leaving[year], moves[year], relative, care, kinds) for year in range(self.years)]

    @cached_property
    def _only_block(self) -> Block:
        return self._draw(0)

    def _draw(self, number: int) -> Block:
        if self.cohort:
            entrants = self.population.draw_cohort(self.seed, self.cohort.year, self.cohort.people)
        else:
            entrants = self.population.draw(self.seed, number)
        return Block(entrants, starting_health(self.classes, entrants, self.seed))


def _key(scenario: Scenario) -> tuple[object, ...]:
    names = ("seed", "start_year", "years", "population", "health", "economy.inflation")
    return tuple(scenario.get(name) for name in names)
