"""The `[economy]` keys."""

from calibration.settings import ASSUMPTION, Section, key

_PAPER = "Mayhew, Rickayzen and Smith (2017)"


def rate(default: float, description: str, source: str = ASSUMPTION) -> float:
    """Declare a key that is a yearly rate."""
    return key(default, "a year", description, source, ge=-0.2, le=0.3)


class EconomySettings(Section):
    """Prices, earnings, care fees, house prices and interest."""

    inflation: float = rate(0.02, "Growth of consumer prices.", "OBR forecast, March 2026")
    earnings_growth: float = rate(0.015, "Growth of earnings above prices. State pensions follow it.")
    fee_growth: float = rate(0.015, "Growth of care fees above prices.")
    house_price_growth: float = rate(0.035, "Growth of house prices, in cash terms.", _PAPER)
    interest: float = rate(0.04, "The return that the insurer earns, in cash terms.", _PAPER)
    savings_interest: float = rate(0.03, "The return on retirees' savings, after tax, in cash terms.")
    home_volatility: float = key(
        0.0, "a year", "Standard deviation of one home's log price about the index.", ge=0, le=0.5
    )
