"""What it costs to sell and run a policy."""

from typing import NamedTuple

from calibration.infrastructure.arrays import Floats
from products.contracts.settings import InsurerSettings


class Expenses(NamedTuple):
    """Shares of receipts and of benefits, and amounts for each policy in the first year's prices."""

    on_receipts: float
    on_benefits: float
    yearly: float
    initial: float

    @classmethod
    def of(cls, insurer: InsurerSettings, uprating: float, scale: float = 1.0) -> "Expenses":
        return cls(
            scale * insurer.expense_rate,
            scale * insurer.claims_expense,
            scale * insurer.yearly_expense * uprating,
            scale * insurer.initial_expense * uprating,
        )

    @property
    def kept(self) -> float:
        """Of each pound received."""
        return 1 - self.on_receipts

    def cost(self, benefits: Floats, maintenance: Floats | float, sold: Floats | float = 0.0) -> Floats:
        """Benefits with every expense but that on receipts. `maintenance` is years in force and `sold` a
        number of policies, each multiplied by the index of prices."""
        return (1 + self.on_benefits) * benefits + self.yearly * maintenance + self.initial * sold
