"""The year whose prices a result's real money is in."""

from abm.scenario.schema import Scenario
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import EconomicPath
from calibration.infrastructure.arrays import Floats


def price_year(scenario: Scenario) -> int:
    return scenario.output.price_year or scenario.start_year


def to_price_year(scenario: Scenario, year: int | None = None) -> float:
    """What a pound of this year, by default the first, is worth in the prices shown."""
    return price_ratio(year or scenario.start_year, price_year(scenario), scenario.economy.inflation)


def price_index(scenario: Scenario, path: EconomicPath) -> Floats:
    """What each year's cash is divided by, to be in the prices shown."""
    return path.prices / to_price_year(scenario)
