"""The `[portfolio]` keys."""

from datetime import date

from pydantic import field_validator

from calibration.economy.settings import volatility
from calibration.infrastructure.files.dates import parse_date
from calibration.infrastructure.settings import FILE, Section, key, share
from products.contracts.settings import DEFERMENT_RATE, Basis

MOST_SIMULATED_LIVES = 2_000_000_000  # scenarios × lives

_RULEBOOK = "PRA Rulebook, Solvency Capital Requirement - Standard Formula"
_REGULATION = "Delegated Regulation (EU) 2015/35"
_UK_MARGIN = "SI 2023/1347, regulation 7B"


class Experience(Basis):
    """What really happens. It is also the best estimate that capital is measured from."""

    house_price_growth: float | None = key(
        None,
        "a year",
        "Growth of house prices, in cash flows and in values. If left out, cash flows follow the "
        "economy's, and the best estimate takes `insurer.deferment_rate`.",
        ge=-0.2,
        le=0.3,
    )
    lapse_rate: float = key(
        0.0,
        "a year",
        "Share of those paying regular premiums who give up their cover. At 0, simulated buyers lapse as "
        "`[choice]` says.",
        ge=0,
        le=0.5,
    )
    expense_scale: float = key(1.0, "multiple", "Expenses over those in the price.", ge=0, le=10)


class GuaranteeSettings(Section):
    """How the no-negative-equity guarantee on loans is valued."""

    volatility: float = key(
        0.13, "a year", "Volatility of one home's price.", "PRA SS3/17, as set for 2018-20", ge=0, le=1
    )
    deferment_rate: float = key(
        DEFERMENT_RATE,
        "a year, continuous",
        "Replaced by `insurer.deferment_rate`, which takes any other value given here.",
        "setting",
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
    expense_inflation: float = key(
        0.01,
        "a year",
        "Added with it to the inflation of yearly expenses.",
        f"{_REGULATION}, article 140",
        ge=0,
        le=0.1,
    )
    revision: float = share(0.03, "Lasting rise in the benefits of claims in payment.")
    operational: float = share(0.0045, "Operational risk, as a share of reserves.")
    property: float = key(0.25, "share", "Fall in house prices.", ge=0, le=0.99)
    cost_of_capital: float = share(0.04, "Yearly cost of holding capital, above interest.", _UK_MARGIN)
    taper: float = share(0.9, "Weight of each year's capital in the risk margin over the last's.", _UK_MARGIN)
    taper_floor: float = share(0.25, "The least weight of a year's capital in the risk margin.")


class PortfolioSettings(Section):
    """How a book is projected."""

    policies: str | None = key(None, FILE, "The policies in force, in place of those simulated.", "setting")
    valued_on: str | None = key(
        None,
        "date",
        "The day on which they are valued, which sets `start_year`; 1 April of that year if left out.",
        "setting",
    )
    group_by: tuple[str, ...] = key((), "", "Columns by which to add up the policies' values.", "setting")
    ignored_columns: tuple[str, ...] = key(
        (),
        "",
        "Columns of that file that look like terms of the contract, but may be passed over.",
        "setting",
    )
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
        "Shareholders' money at the start; if left out, the capital that each year's sales require at issue.",
        "setting",
        ge=0,
        le=1e15,
    )
    experience: Experience = Experience()
    guarantee: GuaranteeSettings = GuaranteeSettings()
    risk: RiskSettings = RiskSettings()
    solvency: SolvencySettings = SolvencySettings()

    @field_validator("valued_on", mode="before")
    @classmethod
    def _as_a_date(cls, given: object) -> str | None:
        """The limits are those of `start_year`."""
        if given is None:
            return None
        day = parse_date(str(given), date(2022, 3, 31), date(2051, 3, 30))
        if isinstance(day, str):
            raise ValueError(day)
        return day.isoformat()

    @field_validator("group_by", "ignored_columns", mode="before")
    @classmethod
    def _one_or_more(cls, given: object) -> object:
        return (given,) if isinstance(given, str) else given
