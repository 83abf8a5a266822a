"""The economy year by year."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Floats
from calibration.economy.settings import EconomySettings


@dataclass(frozen=True)
class EconomicPath:
    """Indices in cash terms at the start of each year, 1 in the first, and the rates earned over each year.

    Every array has `years + 1` entries. Prices, earnings and fees step each April; house prices grow
    smoothly between one April and the next.
    """

    prices: Floats
    earnings: Floats
    fees: Floats
    houses: Floats
    interest: Floats
    savings_interest: Floats


def economic_path(settings: EconomySettings, years: int, seed: int) -> EconomicPath:
    """The path that retirees and the insurer share in a simulation."""
    return central_path(settings, years)


def central_path(settings: EconomySettings, years: int) -> EconomicPath:
    """The path with no surprises, on which cover is priced and reserved."""
    time = np.arange(years + 1.0)
    prices = (1 + settings.inflation) ** time
    return EconomicPath(
        prices=prices,
        earnings=prices * (1 + settings.earnings_growth) ** time,
        fees=prices * (1 + settings.fee_growth) ** time,
        houses=(1 + settings.house_price_growth) ** time,
        interest=np.full(years + 1, settings.interest),
        savings_interest=np.full(years + 1, settings.savings_interest),
    )
