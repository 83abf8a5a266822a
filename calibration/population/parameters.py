"""The fitted parameters of the population."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_text
from calibration.infrastructure.settings import Section
from calibration.population.geography import COUNCILS, REGION_OF
from calibration.population.records import REGIONS

COHORTS = 9  # that `placement.cohort_of` tells apart
INDICES = ("deprivation", "ownership", "house_price")

Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0, le=1e9)]
Spread = Annotated[float, Field(ge=0, le=3)]
Effect = Annotated[float, Field(ge=-5, le=5)]
Coefficients = Annotated[tuple[float, ...], Field(min_length=1)]
RegionalFigures = Annotated[tuple[Positive, ...], Field(min_length=len(REGIONS), max_length=len(REGIONS))]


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
    """All that a file of format 1 knows of places, in the order of `REGIONS`."""

    people: RegionalFigures
    house_prices: RegionalFigures  # relative to England


class CouncilParameters(Section):
    """One council. Fees are over England's. The last four are published, and only shown beside ours."""

    code: str
    people: Positive  # aged 65+ in 2024
    shares: Annotated[tuple[Positive, ...], Field(min_length=COHORTS, max_length=COHORTS)]  # of households
    deprivation: Effect  # the normal score of the share of people of 60+ who are income deprived
    ownership: Effect  # the normal score of the share of households who own outright
    house_price: float  # the log of the median
    residential_fee: Positive
    nursing_fee: Positive
    at_home_fee: Positive
    clients: float | None  # long-term, aged 65+, in March 2022
    residents: float | None  # those of them in care homes
    net_spending: float | None  # on clients in 2021-22, less their charges
    council_tax: float  # its own requirement in 2026-27


class CouncilEffects(Section):
    """The shift in a household's normal scores for each unit of its council's figures."""

    rank_by_deprivation: Effect = 0.0
    rank_by_ownership: Effect = 0.0
    rank_by_house_price: Effect = 0.0
    owning_by_ownership: Effect = 0.0


class Councils(Section):
    effects: CouncilEffects
    each: tuple[CouncilParameters, ...]

    @model_validator(mode="after")
    def _every_council_in_order(self) -> Self:
        if [council.code for council in self.each] != [council.code for council in COUNCILS]:
            raise ValueError(
                f"needs each of the {len(COUNCILS)} councils, in the order that ltcsim wrote them"
            )
        return self

    def column(self, name: str) -> Floats:
        """One field of every council; NaN where it is blank."""
        return np.array([getattr(council, name) for council in self.each], float)

    def shifts(self, score: Literal["rank", "owning"]) -> Floats:
        """The sum of the effects on a score in each council, before it is centred."""
        effects = {name.removeprefix(f"{score}_by_"): size for name, size in self.effects}
        return np.asarray([effects.get(name, 0.0) for name in INDICES] @ self.indices())

    def indices(self) -> Floats:
        """`[index, council]`."""
        return np.array([self.column(name) for name in INDICES])

    def as_regions(self, regions: Regions) -> "Councils":
        """With people and means that differ only between regions, as they do in a file of format 1."""
        people = self.column("people")
        people *= (people.sum() * np.array(regions.people) / np.bincount(REGION_OF, people))[REGION_OF]
        prices = np.log(regions.house_prices)[REGION_OF]
        each = (
            council.model_copy(update={"people": size, "shares": (size,) * COHORTS, "house_price": price})
            for council, size, price in zip(self.each, people.tolist(), prices.tolist(), strict=True)
        )
        return Councils(effects=CouncilEffects(), each=tuple(each))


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
    """How many people there are, and with whom they live."""

    cohorts: Cohorts
    couples: Couples


class PopulationParameters(Section):
    """All that `fit_population` estimates. `model_dump(mode="json")` is the form kept in files."""

    demography: Demography
    england: Means
    elsa_2014: Means
    councils: Councils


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
        return PopulationParameters.parse(_with_councils(entry), "population.")
    except InputError as error:
        raise InputError(f"{path}: {str(error)[:300]}") from None


def _with_councils(entry: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has regions in their place."""
    demography = entry.get("demography")
    if "councils" in entry or not isinstance(demography, dict) or type(demography.get("regions")) is not dict:
        return entry
    regions = Regions.parse(demography.pop("regions"), "population.demography.regions.")
    return entry | {"councils": shipped_parameters().councils.as_regions(regions)}


def parameters_in(path: str | None) -> PopulationParameters:
    """Those of the file that the key `population.parameters` names, or else those shipped."""
    return read_parameters(path) if path else shipped_parameters()
