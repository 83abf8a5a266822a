"""England's regions."""

from calibration.population.parameters import shipped_parameters

# Relative to England, in the order of `REGIONS`. HM Land Registry, UK House Price Index, August 2026.
REGIONAL_HOUSE_PRICES = shipped_parameters().demography.regions.house_prices
