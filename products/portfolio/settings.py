"""The `[portfolio]` keys."""

from calibration.economy.settings import volatility
from calibration.settings import FILE, Section, key, share
from products.contracts.settings import Basis

MOST_SIMULATED_LIVES = 2_000_000_000  # scenarios × lives

_RULEBOOK = "PRA Rulebook, Solvency Capital Requirement - Standard Formula"
_REGULATION = "Delegated Regulation (EU) 2015/35"
_UK_MARGIN = "SI 2023/1347, regulation 7B"


class Experience(Basis):
    """What really happens. It is also the best estimate that capital is measured from."""

    expense_scale: float = key(1.0, "multiple", "Expenses over those in the price.", ge=0, le=10)


class GuaranteeSettings(Section):
    """How the no-negative-equity guarantee on loans is valued."""

    volatility: float = key(
        0.13, "a year", "Volatility of one home's price.", "PRA SS3/17, as set for 2018-20", ge=0, le=1
    )
    deferment_rate: float = key(
        0.035,
        "a year, continuous",
        "How much less a home is worth for each year's wait to possess it. Check the PRA's current minimum.",
        ge=-0.2,
        le=0.3,
    )


class RiskSettings(Section):
    """The simulation that gives the distribution of outcomes."""

    scenarios: int = key(1000, "scenarios", "Random futures; 0 leaves them out.", "setting", ge=0, le=100_000)
    lives: int = key(
        5000,
        "policies",
        "Policies simulated in each scenario. A larger book is sampled and scaled up.",
        "setting",
        ge=2,
        le=1_000_000,
    )
    level: float = key(0.995, "share", "The level of VaR, CTE and their margins.", "setting", gt=0, lt=1)
    mortality_uncertainty: float = key(
        0.05, "standard deviation of the log", "Doubt about the level of mortality.", ge=0, le=1
    )
    mortality_volatility: float = volatility(0.015, "Yearly drift of mortality from its expected trend.", 0.1)
    disability_uncertainty: float = key(
        0.1,
        "standard deviation of the log",
        "Doubt about the level of the rates of starting care.",
        ge=0,
        le=1,
    )
    disability_volatility: float = volatility(0.02, "Yearly drift of the rates of starting care.", 0.1)


class SolvencySettings(Section):
    """Standard-formula stresses and the cost-of-capital risk margin."""

    mortality: float = share(0.15, "Lasting rise in mortality.", f"{_REGULATION}, article 152")
    longevity: float = share(0.2, "Lasting fall in mortality.", f"{_RULEBOOK}, 3C10")
    disability_first_year: float = share(
        0.35, "Rise in disability rates in the first year.", f"{_RULEBOOK}, 3C13"
    )
    disability: float = share(0.25, "Rise in disability rates after the first year.", f"{_RULEBOOK}, 3C13")
    recovery: float = key(
        0.2,
        "share",
        "Fall in yearly recovery rates below a half; for others, the rise in persistency.",
        f"{_RULEBOOK}, 3C13",
        ge=0,
        le=0.9,
    )
    lapse: float = share(0.5, "Lasting rise or fall in lapse rates.", f"{_RULEBOOK}, 3C16")
    mass_lapse: float = share(
        0.4, "Regular-premium policies given up at once.", f"{_REGULATION}, article 142"
    )
    expense: float = share(0.1, "Lasting rise in expenses.", f"{_REGULATION}, article 140")
    property: float = key(0.25, "share", "Fall in house prices.", ge=0, le=0.99)
    cost_of_capital: float = share(0.04, "Yearly cost of holding capital, above interest.", _UK_MARGIN)
    taper: float = share(0.9, "Weight of each year's capital in the risk margin over the last's.", _UK_MARGIN)
    taper_floor: float = share(0.25, "The least weight of a year's capital in the risk margin.")


class PortfolioSettings(Section):
    """How a book is projected."""

    policies: str | None = key(None, FILE, "The policies in force, in place of those simulated.", "setting")
    sales_years: int | None = key(
        None,
        "years",
        "Years of the simulation's sales in the book: if left out, all `years`, or none with `policies`.",
        "setting",
        ge=0,
        le=100,
    )
    capital: float | None = key(
        None,
        "GBP",
        "Shareholders' money at the start; the first year's capital requirement if left out.",
        "setting",
        ge=0,
        le=1e15,
    )
    experience: Experience = Experience()
    guarantee: GuaranteeSettings = GuaranteeSettings()
    risk: RiskSettings = RiskSettings()
    solvency: SolvencySettings = SolvencySettings()
