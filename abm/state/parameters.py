"""One year's cash amounts and rates, which are all that the rules know of a scenario."""

from typing import TYPE_CHECKING, Annotated, TypeAlias

import numpy as np

from calibration.infrastructure.records import Record, Rows, Stored
from calibration.population.geography import COUNCILS
from calibration.population.records import REGIONS

if TYPE_CHECKING:
    from abm.scenario.keys.care import CareSettings
    from abm.scenario.keys.household import HouseholdSettings
    from abm.scenario.policy.levers import Levers

    class _Keys(Levers[float, float], CareSettings, HouseholdSettings, Record): ...

else:
    _Keys = Record

ByRegion: TypeAlias = Annotated[Rows[float], Stored((np.float64, len(REGIONS)))]
ByCouncil: TypeAlias = Annotated[Rows[float], Stored((np.float64, len(COUNCILS)))]


class YearParameters(_Keys):
    """Every `[policy]`, `[care]` and `[household]` key that is a number or a switch, and the fields below.

    Money is in the year's pounds. A cap or a maximum that is not in force is infinite.
    """

    if TYPE_CHECKING:
        _unreformed: "YearParameters"  # these numbers, but with today's benefits, taxes and fees
    _incomes_or_fees_reformed: float  # whether those differ

    year: int
    weeks: float

    price_index: float  # prices over those that results are shown in

    # Indices that are 1 in the first year, and the year's rates.
    prices: float
    earnings: float
    houses: float
    house_growth: float  # a factor
    interest: float
    savings_interest: float
    _cost_of_lending: float  # to councils, which today's interest on deferred payments is taken to cover
    growth_poorer: float  # of savings outside a care home, after spending
    growth_richer: float
    meter_uprating: float  # a factor

    # Keys whose values are words, as numbers.
    cap_counts_all: float
    council_rate_share: float  # of self-funders
    claiming: float  # the share of households who claim these rules, or later ones
    sells_when_it_counts: float
    equity_method: int

    nursing_chances: Annotated[Rows[float], Stored((np.float64, 3))]  # by the kind of place
    residential_council_rate: ByRegion  # type: ignore[assignment]
    residential_market_fee: ByRegion  # type: ignore[assignment]
    nursing_council_rate: ByRegion  # type: ignore[assignment]
    nursing_market_fee: ByRegion  # type: ignore[assignment]
    at_home_council_rate: ByRegion  # type: ignore[assignment]

    # The keys of these names in `[economy]`, `[product]`, `[insurer]` and `[choice]`.
    home_volatility: float
    benefit_at_home: float
    benefit_care_home: float
    premiums_per_year: float
    last_premium_age: float
    loan_rate: float
    expense_rate: float
    initial_expense: float
    yearly_expense: float
    claims_expense: float
    home_proceeds: float
    youngest_age: float
    oldest_age: float
    largest_equity_share: float
    largest_regular_premium: float
    largest_single_premium: float
    lapse_rate: float
    lapse_rate_after_income_fall: float

    # A council's rate and market fee, over its region's.
    residential_level: ByCouncil
    nursing_level: ByCouncil
    at_home_level: ByCouncil


FEES = tuple(name for name, kind in YearParameters.__annotations__.items() if kind == ByRegion)
FEE_LEVELS = tuple(name for name, kind in YearParameters.__annotations__.items() if kind == ByCouncil)
