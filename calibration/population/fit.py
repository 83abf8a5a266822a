"""Fitting the population to the official tables, by the method of simulated moments."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import least_squares

from calibration.economy.cpi import price_ratio
from calibration.evidence import Check
from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import PRICE_YEAR
from calibration.population.england import reference_households
from calibration.population.fit_councils import COUNCILS_FILE, fit_councils
from calibration.population.fit_demography import fit_demography
from calibration.population.means import AMOUNTS, MeansModel
from calibration.population.paper_map import map_checks
from calibration.population.parameters import (
    Councils,
    Demography,
    Means,
    PopulationParameters,
    shipped_parameters,
)
from calibration.population.surveys import Surveys

_SURVEY_YEAR, _PAPER_YEAR = 2023, 2014
_FITTING_SEED, _CHECKING_SEED = 1, 2
_Sampler: TypeAlias = Callable[[Means], Records]

# No table bears on these, so they are assumptions.
_ASSUMED = {
    "owning_single": -0.8,
    "home_single": -0.25,
    "savings_single": -0.5,
    "state_pension_woman": -0.08,
    "state_pension_spread": 0.2,
    "state_pension_loading": 0.2,
    "private_pension_loading": 0.65,
    "home_loading": 0.6,
    "regional_gradient": 0.4,
}
_FIRST_GUESS = {
    "owning": 1.1, "owning_age": 0.0, "owning_loading": 0.7,
    "home": 330_000, "home_age": 0.0, "home_spread": 0.55,
    "savings": 50_000, "savings_age": 0.0, "savings_spread": 0.4, "savings_loading": 0.7,
    "state_pension": 12_000,
    "private_pension": 15_000, "private_pension_offset": 3_000, "private_pension_age": -0.1,
    "private_pension_single": -0.2, "private_pension_wife": -0.8, "private_pension_lone_woman": -0.3,
    "private_pension_spread": 0.7,
}  # fmt: skip


class PopulationFit(NamedTuple):
    """Fitted parameters, and each target beside what they give.

    A JSON file that holds `parameters.model_dump(mode="json")` under "population" can be named by the
    scenario key `population.parameters`.
    """

    parameters: PopulationParameters
    checks: list[Check]


def fit_population(folder: str | Path) -> PopulationFit:
    """The parameters that fit a folder of official tables, and how well they fit on a fresh sample.

    The councils' effects are those shipped, since only a simulation of care can fit them.
    """
    try:
        demography, checks = fit_demography(Path(folder))
        councils = shipped_parameters().councils
        if Path(folder, COUNCILS_FILE).exists():
            councils = fit_councils(Path(folder), demography, councils.effects)
        surveys, sampler = Surveys(Path(folder)), partial(_sampler, demography, councils)
        england = _fit_england(sampler(_FITTING_SEED), surveys)
    except KeyError as error:
        raise InputError(f"The population tables in {folder} lack a column or row: {error}.") from None
    elsa = _fit_paper_map(sampler(_FITTING_SEED), england)
    fresh = sampler(_CHECKING_SEED)(england)
    checks += [*surveys.checks(fresh), *surveys.savings_quartiles(fresh)]
    checks += map_checks(sampler(_CHECKING_SEED)(elsa))
    fitted = PopulationParameters(demography=demography, england=england, elsa_2014=elsa, councils=councils)
    return PopulationFit(fitted, checks)


def _fit_england(sample: _Sampler, surveys: Surveys) -> Means:
    guess = Means(price_year=PRICE_YEAR, **_ASSUMED, **_FIRST_GUESS)
    return _minimise(guess, list(_FIRST_GUESS), lambda means: surveys.checks(sample(means)))


def _fit_paper_map(sample: _Sampler, england: Means) -> Means:
    """England's shapes in 2014 prices, with the four parameters that the paper's figures can tell."""
    prices = price_ratio(PRICE_YEAR, _PAPER_YEAR, 0)
    guess = england.model_copy(
        update={"price_year": _PAPER_YEAR}
        | {name: round(getattr(england, name) * prices) for name in AMOUNTS}
    )
    pensions = ("state_pension", "private_pension", "private_pension_offset")
    return _minimise(
        guess,
        ["owning", "owning_loading", ("home", "savings"), pensions],
        lambda means: map_checks(sample(means)),
    )


def _sampler(demography: Demography, councils: Councils, seed: int) -> _Sampler:
    """The same households and the same draws for any parameters, so that the figures move smoothly."""
    rows = reference_households(demography, _SURVEY_YEAR)

    def sample(means: Means) -> Records:
        MeansModel(demography, councils, means).fill(seed, rows)
        return rows

    return sample


def _minimise(
    guess: Means, free: Sequence[str | tuple[str, ...]], measure: Callable[[Means], list[Check]]
) -> Means:
    """Least squares on each miss over its tolerance. Parameters in a tuple move together."""

    def moved(steps: Floats) -> Mapping[str, float]:
        return {
            name: _moved(name, getattr(guess, name), float(step))
            for names, step in zip(free, steps, strict=True)
            for name in ([names] if isinstance(names, str) else names)
        }

    def misses(steps: Floats) -> Floats:
        checks = measure(guess.model_copy(update=moved(steps)))
        return np.array([check.difference / check.tolerance for check in checks])

    def slopes(steps: Floats) -> Floats:
        """Over a wide step, since medians and shares of a sample move in small jumps."""
        here = misses(steps)
        return np.column_stack([(misses(steps + 0.03 * unit) - here) / 0.03 for unit in np.eye(len(steps))])

    best = moved(least_squares(misses, np.zeros(len(free)), slopes, ftol=1e-3, xtol=1e-3, max_nfev=30).x)
    return Means.parse(guess.model_dump() | {name: float(f"{value:.4g}") for name, value in best.items()})


def _moved(name: str, value: float, step: float) -> float:
    """A step that keeps amounts and spreads positive, and loadings between 0 and 1."""
    if name.endswith("_loading"):
        return float(1 / (1 + (1 / value - 1) * np.exp(-3 * step)))
    return float(value * np.exp(step)) if name in AMOUNTS or name.endswith("_spread") else value + step
