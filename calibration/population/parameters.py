"""The fitted parameters of the population."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated, Self

from pydantic import Field, model_validator

from calibration.errors import InputError
from calibration.inputs import read_text
from calibration.population.records import REGIONS
from calibration.settings import Section

Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0, le=1e9)]
Spread = Annotated[float, Field(ge=0, le=3)]
Effect = Annotated[float, Field(ge=-5, le=5)]
Coefficients = Annotated[tuple[float, ...], Field(min_length=1)]
ByRegion = Annotated[tuple[Positive, ...], Field(min_length=len(REGIONS), max_length=len(REGIONS))]


class Cohorts(Section):
    """Log population: a line through knots in the year of birth, plus a polynomial for each sex."""

    last_year: int
    birth_years: Coefficients
    log_sizes: Coefficients
    surface: tuple[Coefficients, Coefficients]

    @model_validator(mode="after")
    def _one_size_for_each_knot(self) -> Self:
        if len(self.birth_years) != len(self.log_sizes):
            raise ValueError("needs one of log_sizes for each of birth_years")
        return self


class Couples(Section):
    """Who lives with whom. Pairs are for men and women."""

    log_hazard: tuple[Coefficients, Coefficients]  # a polynomial in decades from 65
    pairing: Share  # about the share who have a partner at 65
    pairing_by_sex: tuple[Share, Share]
    with_others: tuple[Share, Share]


class Regions(Section):
    """In the order of `REGIONS`."""

    people: ByRegion
    house_prices: ByRegion  # relative to England


class Means(Section):
    """Income and assets. Each has a normal score, whose `loading` is its correlation with the household's
    rank. An `age` effect is for each decade past 75, and a `single` effect is for one who was not widowed."""

    price_year: int = Field(ge=2008, le=2026)
    owning: Effect
    owning_age: Effect
    owning_single: Effect
    owning_loading: Share
    home: Positive
    home_age: Effect
    home_single: Effect
    home_spread: Spread
    home_loading: Share
    savings: Positive
    savings_age: Effect
    savings_single: Effect
    savings_spread: Spread
    savings_loading: Share
    state_pension: Positive
    state_pension_woman: Effect
    state_pension_spread: Spread
    state_pension_loading: Share
    private_pension: Positive
    private_pension_offset: Positive
    private_pension_age: Effect
    private_pension_single: Effect
    private_pension_wife: Effect
    private_pension_lone_woman: Effect
    private_pension_spread: Spread
    private_pension_loading: Share
    regional_gradient: Effect  # scores of savings and private pension, for each unit of log house price


class Demography(Section):
    """How many people there are, with whom they live, and where."""

    cohorts: Cohorts
    couples: Couples
    regions: Regions


class PopulationParameters(Section):
    """All that `fit_population` estimates. `model_dump(mode="json")` is the form kept in files."""

    demography: Demography
    england: Means
    elsa_2014: Means


@cache
def shipped_parameters() -> PopulationParameters:
    """The parameters that come with the package."""
    text = files("calibration.population").joinpath("parameters.json").read_text(encoding="utf-8")
    return PopulationParameters.parse(json.loads(text))


def read_parameters(path: str) -> PopulationParameters:
    """The "population" entry of a file written by `ltcsim calibrate`."""
    text = read_text(path)
    try:
        entry = dict(json.loads(text)["population"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f'{path} is not a file from `ltcsim calibrate` with a "population" entry.') from None
    try:
        return PopulationParameters.parse(entry, "population.")
    except InputError as error:
        raise InputError(f"{path}: {str(error)[:300]}") from None
