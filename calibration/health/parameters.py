"""A fitted health model as it is stored: the "health" entry of a parameter file."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal, Self, get_args

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from pydantic import Field, model_validator

from calibration.health.model import FEMALE, Care, HealthModel
from calibration.health.moves import recoveries
from calibration.health.regression import decades
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_text
from calibration.infrastructure.settings import Section

CareName = Literal["none", "at_home", "care_home", "dead"]
CARE_NAMES: tuple[CareName, ...] = get_args(CareName)
MOST_STATES = 20

# Below the ages in the data, death and worsening health grow rarer at about the slope of adult mortality.
YOUNG_SLOPE = 0.08
_CONVERGENCE_YEARS = 10.0  # the time scale on which mortality improvement settles to its long-run rate

Coefficients = Annotated[tuple[float, ...], Field(min_length=1, max_length=12)]


def stored(coefficients: Floats) -> tuple[float, ...]:
    """Coefficients to the seven significant figures that a file keeps."""
    return tuple(float(f"{value:.7g}") for value in coefficients)


class Curve(Section):
    """A polynomial in (age - 75)/10 for each sex, lowest power first."""

    male: Coefficients
    female: Coefficients

    def at(self, sex: Ints, age: Floats, derivative: int = 0) -> Floats:
        male, female = (polyval(decades(age), polyder(each, derivative)) for each in (self.male, self.female))
        return np.where(sex == FEMALE, female, male)


class Transition(Curve):
    """The log of one yearly intensity."""

    source: str
    target: str


class Mortality(Section):
    """The log of the force of mortality of the whole population in `year`."""

    year: int
    ages: tuple[float, float]
    log_force: Curve

    def force(self, sex: Ints, age: Floats) -> Floats:
        """Outside `ages` the curve goes on by Gompertz's law."""
        youngest, oldest = self.ages
        inside = np.clip(age, youngest, oldest)
        older = np.maximum(age - oldest, 0.0) * self.log_force.at(sex, inside, derivative=1) / 10
        younger = np.minimum(age - youngest, 0.0) * YOUNG_SLOPE
        force: Floats = np.exp(self.log_force.at(sex, inside) + older + younger)
        return force


class Improvement(Section):
    """The yearly fall in log mortality: `long_run`, plus a `transient` part that fades after `year`."""

    year: int
    ages: tuple[float, float]
    long_run: Curve
    transient: Curve

    def fall(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        """The fall in log mortality from the base year to `year`; none before it."""
        inside = np.clip(age, *self.ages)
        elapsed, faded = improvement_terms(year - self.year)
        return elapsed * self.long_run.at(sex, inside) + faded * self.transient.at(sex, inside)


def improvement_terms(years: Floats) -> tuple[Floats, Floats]:
    """What the long-run and the transient rates of improvement multiply, `years` after the base year."""
    elapsed = np.maximum(years, 0.0)
    return elapsed, -_CONVERGENCE_YEARS * np.expm1(-elapsed / _CONVERGENCE_YEARS)


class HealthParameters(Section):
    """With `mortality`, the transitions into death give only the differences between states."""

    name: str
    states: Annotated[tuple[str, ...], Field(min_length=2, max_length=MOST_STATES)]
    care: tuple[CareName, ...]
    ages: tuple[float, float]
    transitions: tuple[Transition, ...]
    mortality: Mortality | None = None
    improvement: Improvement | None = None
    supported_share: float | None = None  # of people with needs at home, as assumed in the fit

    @model_validator(mode="after")
    def _moves_join_states(self) -> Self:
        if len(set(self.states)) < len(self.states):
            raise ValueError("each state needs its own name")
        if self.ages[0] > self.ages[1]:
            raise ValueError("ages should be the youngest and then the oldest")
        moves = [(move.source, move.target) for move in self.transitions]
        for source, target in moves:
            if source not in self.states[:-1] or target not in self.states or source == target:
                raise ValueError(f"'{source}' to '{target}' is not a move from a living state to another")
            if moves.count((source, target)) > 1:
                raise ValueError(f"'{source}' to '{target}' is given twice")
        return self

    def static_model(self) -> HealthModel:
        """The transitions alone, the same in every year."""
        return HealthModel(self.name, self.states, self._care(), self._rates)

    def _care(self) -> tuple[Care, ...]:
        return tuple(Care(CARE_NAMES.index(name)) for name in self.care)

    def _rates(self, sex: Ints, age: Floats, year: Floats) -> Floats:
        rates = np.zeros((*age.shape, len(self.states), len(self.states)))
        inside = np.clip(age, *self.ages)
        for move in self.transitions:
            source, target = self.states.index(move.source), self.states.index(move.target)
            rates[..., source, target] = np.exp(move.at(sex, inside))
        return rates * youth_factors(self._care(), age, self.ages[0])


def youth_factors(care: tuple[Care, ...], age: Floats, youngest: float) -> Floats:
    """What carries the intensities at the `youngest` age in the data to ages below it: `[..., from, to]`."""
    rarer = np.exp(YOUNG_SLOPE * np.minimum(age - youngest, 0.0))
    return np.where(recoveries(care), 1.0, rarer[..., None, None])


@cache
def england_parameters() -> HealthParameters:
    """The parameters that the package ships."""
    return HealthParameters.model_validate_json(files(__package__).joinpath("england.json").read_bytes())


def read_parameters(path: str) -> HealthParameters:
    """The "health" entry of a file written by `ltcsim calibrate`."""
    try:
        entries = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not a parameter file in JSON: {error}.") from None
    if not isinstance(entries, dict) or not isinstance(entries.get("health"), dict):
        raise InputError(f'{path} has no "health" entry. `ltcsim calibrate` writes one.')
    try:
        return HealthParameters.parse(entries["health"], "health.")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
