"""What a book is projected under."""

from dataclasses import dataclass, field
from datetime import date

from calibration.economy.cpi import price_ratio
from calibration.economy.settings import EconomySettings
from calibration.health.model import HealthModel
from calibration.infrastructure.settings import PRICE_YEAR
from products.contracts.assumptions import Assumptions, assumptions
from products.contracts.contract import Contract
from products.contracts.expenses import Expenses
from products.contracts.settings import Basis, InsurerSettings
from products.immediate.settings import ImmediateSettings
from products.portfolio.settings import PortfolioSettings


@dataclass(frozen=True)
class Business:
    """The contract, the insurer and the world they are in. The projection's first year begins on the day of
    valuation, and has the rates and prices of `start_year`."""

    contract: Contract
    insurer: InsurerSettings
    settings: PortfolioSettings
    health: HealthModel
    economy: EconomySettings
    start_year: int
    immediate: ImmediateSettings = field(default_factory=ImmediateSettings)

    def assuming(self, basis: Basis, years: int) -> Assumptions:
        return assumptions(
            self.contract, basis, self.health, self.economy, self.start_year, years, self.insurer
        )

    @property
    def best_estimate(self) -> Basis:
        return Basis(**self.settings.experience.model_dump(include=set(Basis.model_fields)))

    @property
    def experience(self) -> Basis:
        """The best estimate, but with houses that really grow as the economy's do."""
        basis, usual = self.best_estimate, {"house_price_growth": self.economy.house_price_growth}
        return basis.model_copy(update=usual) if basis.house_price_growth is None else basis

    @property
    def uprating(self) -> float:
        return price_ratio(PRICE_YEAR, self.start_year, self.economy.inflation)

    @property
    def priced_expenses(self) -> Expenses:
        return Expenses.of(self.insurer, self.uprating)

    @property
    def actual_expenses(self) -> Expenses:
        return Expenses.of(self.insurer, self.uprating, self.settings.experience.expense_scale)

    @property
    def valued_on(self) -> date:
        given = self.settings.valued_on
        return date.fromisoformat(given) if given else date(self.start_year, 4, 1)

    @property
    def years_since_april(self) -> float:
        return 0.0 if self.starts_in_april else (self.valued_on - date(self.start_year, 4, 1)).days / 365

    @property
    def starts_in_april(self) -> bool:
        """Whether the projection's years are financial years. The close of 31 March counts."""
        return (self.valued_on.month, self.valued_on.day) in ((3, 31), (4, 1))
