"""The `[economy]` keys."""

from calibration.infrastructure.settings import ASSUMPTION, FILE, Section, key

_PAPER = "Mayhew, Rickayzen and Smith (2017)"


def rate(default: float, description: str, source: str = ASSUMPTION) -> float:
    """Declare a key that is a yearly rate."""
    return key(default, "a year", description, source, ge=-0.2, le=0.3)


def volatility(default: float, description: str, most: float = 0.5) -> float:
    """Declare a key that is the standard deviation of a yearly shock."""
    return key(default, "a year", description, ge=0, le=most)


class EconomySettings(Section):
    """Prices, earnings, care fees, house prices and interest."""

    inflation: float = rate(0.02, "Growth of consumer prices.", "OBR forecast, March 2026")
    earnings_growth: float = rate(0.015, "Growth of earnings above prices. State pensions follow it.")
    fee_growth: float = rate(0.015, "Growth of care fees above prices.")
    house_price_growth: float = rate(0.035, "Growth of house prices, in cash terms.", _PAPER)
    interest: float = rate(0.04, "The return that the insurer earns, in cash terms.", _PAPER)
    interest_curve: str | None = key(
        None,
        FILE,
        "Spot rates that the insurer earns, in place of `interest`: columns `term` and `rate`, or the Bank "
        "of England's workbook.",
        "setting",
    )
    savings_interest: float = rate(0.03, "The return on retirees' savings, after tax, in cash terms.")
    home_volatility: float = key(
        0.0, "a year", "Standard deviation of one home's log price about the index.", ge=0, le=0.5
    )

    stochastic: bool = key(
        False,
        "",
        "Simulate retirees and insurer in one random economy, chosen by the seed, not the central one.",
        "setting",
    )
    inflation_volatility: float = volatility(0.01, "Standard deviation of the shock to inflation.", 0.05)
    inflation_persistence: float = key(
        0.5, "share", "How much of a departure of inflation lasts into the next year.", ge=0, le=0.95
    )
    interest_volatility: float = volatility(0.005, "Standard deviation of the shock to real interest.", 0.05)
    interest_persistence: float = key(
        0.8, "share", "How much of a departure of real interest lasts into the next year.", ge=0, le=0.95
    )
    fee_volatility: float = volatility(0.015, "Standard deviation of the growth of real care fees.")
    house_price_volatility: float = volatility(0.08, "Standard deviation of the growth of real house prices.")
