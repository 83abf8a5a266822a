"""What a health model implies, in the terms that statistics are published in."""

from dataclasses import dataclass

import numpy as np

from calibration.health.classes import CLASSES, QUINTILES, RiskClasses
from calibration.health.kolmogorov import advance, among_living, prevalence, transition_matrices
from calibration.health.model import LAST_AGE, RETIREMENT_AGE, SEXES, Care, HealthModel, with_diagonal
from calibration.health.moves import care_home_entries
from calibration.health.residents import BAND_STARTS, Stays, YearOfResidents
from calibration.health.targets import STAYS_LONGER_THAN
from calibration.infrastructure.arrays import Bools, Floats

_SURVIVAL_STEPS = 12  # a year
_OLDER = slice(RETIREMENT_AGE, LAST_AGE)


def life_expectancy(model: HealthModel, age: int, year: int, *, cohort: bool = False) -> Floats:
    """Years left by sex at an exact age, at the rates of `year` or as they will change after it."""
    shares: Floats = np.zeros((len(SEXES), len(model.states)))
    shares[:, 0] = 1.0
    middle = np.arange(LAST_AGE + 1) + 0.5
    years = year + cohort * np.maximum(np.floor(middle) - age, 0.0)
    generators = model.intensities(np.arange(2), middle[:, None], years[:, None])
    for generator in generators[:age]:
        shares = among_living(advance(shares, generator))
    return _years_lived(shares, generators[age:])


def life_expectancy_if_healthy(model: HealthModel, age: int, year: int) -> Floats:
    """Period years left by sex for those who are in the first state at an exact age."""
    generators = model.intensities(np.arange(2), np.arange(age, LAST_AGE + 1)[:, None] + 0.5, year)
    return _years_lived(np.eye(len(model.states))[[0] * len(SEXES)], generators)


def _years_lived(shares: Floats, generators: Floats) -> Floats:
    """Simpson's rule over each year of `generators[year, ..., from, to]`."""
    lived = np.zeros(shares.shape[:-1])
    for generator in generators:
        midyear = advance(shares, generator, 0.5)
        end = advance(midyear, generator, 0.5)
        lived += (shares + 4 * midyear + end)[..., :-1].sum(axis=-1) / 6
        shares = end
    return lived


def life_expectancy_by_quintile(model: HealthModel, classes: RiskClasses, year: int) -> Floats:
    """Period years left `[quintile, sex]` for people aged 65 last birthday."""
    table = model.table(year, 1)[0]
    start = classes.occupancy[:, :, :, RETIREMENT_AGE].sum(axis=1)
    # Each state's rates are averaged over those in it with and without a partner.
    weights = classes.occupancy[..., None] + 1e-300
    relative = (classes.relative * weights).sum(axis=1) / weights.sum(axis=1)
    generators = np.moveaxis(with_diagonal(relative * table), 2, 0)[RETIREMENT_AGE:LAST_AGE]
    lived = _years_lived(start, generators)
    return np.asarray(QUINTILES * lived.reshape(QUINTILES, CLASSES // QUINTILES, 2).sum(axis=1))


@dataclass(frozen=True, eq=False)
class Census:
    """A population spread over a model's states, under the intensities of one year."""

    care: tuple[Care, ...]
    table: Floats  # [sex, age, from, to]
    people: Floats  # [sex, age, state]

    @classmethod
    def of(cls, model: HealthModel, population: Floats, year: int) -> "Census":
        """`population` is by sex and age last birthday."""
        return cls(model.care, model.table(year, 1)[0], prevalence(model, year) * population[..., None])

    def count(self, care: Care, youngest: int = RETIREMENT_AGE) -> Floats:
        """People with this care, by sex."""
        count: Floats = self.people[:, youngest:, self._states(care)].sum(axis=(1, 2))
        return count

    def share(self, care: Care, youngest: int = RETIREMENT_AGE) -> float:
        return float(self.count(care, youngest).sum() / self.people[:, youngest:].sum())

    def share_at_home(self, youngest: int, oldest: int) -> float:
        """The share with needs among the people of an age band who are not in care homes."""
        people = self.people[:, youngest : oldest + 1].sum(axis=(0, 1))
        return float(people[self._states(Care.AT_HOME)].sum() / people[~self._states(Care.CARE_HOME)].sum())

    def stays(self) -> Stays:
        """How long people of 65 and over live in care homes."""
        alive = {length: self.still_resident(years) for length, (years, _) in STAYS_LONGER_THAN.items()}
        return Stays(self._mean_stay(), alive, self._year_of_residents())

    def still_resident(self, years: float) -> float:
        """The share of entrants whose stay lasts longer than `years`."""
        entrants = self._entrants()
        total, stay = entrants.sum(), self._stay_table()
        if not total:
            return float("nan")
        steps = max(1, round(years * _SURVIVAL_STEPS))
        for step in range(steps):
            later = int(0.5 + (step + 0.5) * years / steps)
            ages = np.minimum(np.arange(LAST_AGE) + later, LAST_AGE - 1)
            entrants = advance(entrants, stay[:, ages], years / steps)
        return float(entrants.sum() / total)

    def _mean_stay(self) -> float:
        table, inside = self.table[:, _OLDER], self._states(Care.CARE_HOME)
        residents = _time_in_states(self.people[:, _OLDER], table) * inside
        with np.errstate(invalid="ignore"):
            return float(residents.sum() / (residents * table[..., ~inside].sum(axis=-1)).sum())

    def _year_of_residents(self) -> YearOfResidents:
        people, table = self.people[:, _OLDER] * self._states(Care.CARE_HOME), self.table[:, _OLDER]
        by_age = (
            people.sum(-1),
            advance(people, table)[..., -1],
            _time_in_states(people, table)[..., :-1].sum(-1),
        )
        return YearOfResidents(
            *(np.add.reduceat(each, BAND_STARTS - RETIREMENT_AGE, axis=1) for each in by_age)
        )

    def _states(self, care: Care) -> Bools:
        return np.equal(self.care, care)

    def _stay_table(self) -> Floats:
        inside = self._states(Care.CARE_HOME)
        return self.table[:, :, inside][..., inside]

    def _entrants(self) -> Floats:
        """A year's entrants to care homes, `[sex, age, care-home state]`."""
        people = self.people[:, :LAST_AGE] * (np.arange(LAST_AGE) >= RETIREMENT_AGE)[:, None]
        table = self.table[:, :LAST_AGE]
        flow = advance(people, table, 0.5)[..., None] * table * care_home_entries(self.care)
        entrants: Floats = flow.sum(axis=-2)[..., self._states(Care.CARE_HOME)]
        return entrants


def _time_in_states(people: Floats, table: Floats) -> Floats:
    """The years lived in each state over one year, by the midpoint rule."""
    step, lived = 1 / _SURVIVAL_STEPS, np.zeros(people.shape)
    people, moves = advance(people, table, step / 2), transition_matrices(table, step)
    for _ in range(_SURVIVAL_STEPS):
        lived += people * step
        people = np.einsum("...i,...ij->...j", people, moves)
    return lived
