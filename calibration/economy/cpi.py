"""Putting money into another year's prices."""

from calibration.infrastructure.errors import InputError

# CPI by financial year, 2015 = 100; forecast from 2025. OBR, Economic and fiscal outlook, March 2026.
# Only years that an amount or a survey is dated in are needed, up to the defaults' price year.
_CPI = {
    2008: 85.36, 2009: 87.27, 2010: 90.33, 2011: 94.22, 2012: 96.72, 2013: 98.95, 2014: 99.99,
    2015: 100.09, 2016: 101.19, 2017: 104.05, 2018: 106.41, 2019: 108.26, 2020: 108.9, 2021: 113.25,
    2022: 124.61, 2023: 131.68, 2024: 134.78, 2025: 139.41, 2026: 142.22,
}  # fmt: skip
FIRST_PRICE_YEAR = min(_CPI)


def price_ratio(from_year: int, to_year: int, inflation: float) -> float:
    """Prices in `to_year` over those in `from_year`: CPI to 2026, and `inflation` a year after it."""
    return _level(to_year, inflation) / _level(from_year, inflation)


def _level(year: int, inflation: float) -> float:
    if year < FIRST_PRICE_YEAR:
        raise InputError(f"Price years start in {FIRST_PRICE_YEAR} (got {year}).")
    known = min(year, max(_CPI))
    return _CPI[known] * (1 + inflation) ** (year - known)
