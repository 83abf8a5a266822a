"""What a book is projected under."""

from dataclasses import dataclass

from calibration.economy.settings import EconomySettings
from calibration.health.model import HealthModel
from products.contracts.assumptions import Assumptions, assumptions
from products.contracts.contract import Contract
from products.contracts.settings import Basis, InsurerSettings
from products.portfolio.settings import PortfolioSettings


@dataclass(frozen=True)
class Business:
    """The contract, the insurer and the world they are in. The valuation date is the start of
    `start_year`."""

    contract: Contract
    insurer: InsurerSettings
    settings: PortfolioSettings
    health: HealthModel
    economy: EconomySettings
    start_year: int

    def assuming(self, basis: Basis, years: int) -> Assumptions:
        return assumptions(self.contract, basis, self.health, self.economy, self.start_year, years)

    @property
    def actual_expense_rate(self) -> float:
        return self.insurer.expense_rate * self.settings.experience.expense_scale
