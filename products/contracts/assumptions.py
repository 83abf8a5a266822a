"""A basis written out year by year."""

from dataclasses import dataclass

import numpy as np

from calibration.arrays import Bools, Floats
from calibration.economy.cpi import price_ratio
from calibration.economy.paths import EconomicPath, central_path
from calibration.economy.settings import EconomySettings
from calibration.health.model import LAST_AGE, Care, HealthModel
from calibration.health.scaling import scaled
from calibration.settings import PRICE_YEAR
from products.contracts.contract import Contract
from products.contracts.settings import FIRST_AGE, Basis
from products.utilisation.projection import projected_utilisation

AGES = np.arange(FIRST_AGE, LAST_AGE + 1)  # the age axis of this package's arrays


@dataclass(frozen=True, eq=False)
class Assumptions:
    """All that is needed to value a contract. Arrays by `state` leave out death."""

    contract: Contract
    care: tuple[Care, ...]
    generators: Floats  # [year, sex, age, from, to], with death
    path: EconomicPath
    lapse_rate: float
    utilisation_scale: float
    uprating: float  # from the prices of the contract's amounts to those of the first year

    @property
    def years(self) -> int:
        return len(self.generators)

    @property
    def force(self) -> Floats:
        """The force of interest in each year."""
        return np.log1p(self.path.interest[:-1])

    @property
    def house_force(self) -> Floats:
        return np.diff(np.log(self.path.houses))

    @property
    def index(self) -> Floats:
        """Benefits in each year over those in the first."""
        return benefit_index(self.contract, self.path.prices)

    @property
    def in_care(self) -> Bools:
        return np.array([setting != Care.NONE for setting in self.care[:-1]])

    @property
    def paying(self) -> Bools:
        """Where regular premiums fall due, `[age, state]`."""
        return (AGES[:, None] <= (self.contract.last_premium_age or LAST_AGE)) & ~self.in_care

    @property
    def staying(self) -> Floats:
        """The share of regular-premium policies that do not lapse at a year's start, `[age, state]`."""
        return 1 - self.lapse_rate * self.paying

    @property
    def claim_rates(self) -> Floats:
        """What standard cover pays a year, `[year, state]`, before indexation and any limits."""
        contract, care = self.contract, self.care[:-1]
        used = projected_utilisation(
            contract.utilisation,
            contract.benefit_type,
            care,
            np.arange(self.years),
            fee_index=self.path.fees[:-1],
            benefit_index=self.index[:-1],
        )
        if contract.benefit_type != "cash":
            used = np.minimum(used * self.utilisation_scale, 1.0)
        most = np.array([0.0, contract.benefit_at_home, contract.benefit_care_home])[list(care)]
        rates: Floats = used * most * self.uprating
        return rates


def assumptions(
    contract: Contract,
    basis: Basis,
    health: HealthModel,
    economy: EconomySettings,
    start_year: int,
    years: int,
) -> Assumptions:
    """The basis for `years` years from `start_year`."""
    model = scaled(health, mortality=basis.mortality_scale, onset=basis.disability_scale)
    return Assumptions(
        contract=contract,
        care=health.care,
        generators=np.ascontiguousarray(model.table(start_year, years)[:, :, FIRST_AGE:]),
        path=central_path(economy_on(basis, economy), years),
        lapse_rate=basis.lapse_rate,
        utilisation_scale=basis.utilisation_scale,
        uprating=price_ratio(PRICE_YEAR, start_year, economy.inflation),
    )


def economy_on(basis: Basis, economy: EconomySettings) -> EconomySettings:
    """The economy with the basis's own rates in place of its own."""
    rates = {name: getattr(basis, name) for name in ("interest", "inflation", "house_price_growth")}
    changes = {name: rate for name, rate in rates.items() if rate is not None}
    return economy.model_copy(update=changes | ({"interest_curve": None} if "interest" in changes else {}))


def benefit_index(contract: Contract, prices: Floats) -> Floats:
    """Standard cover's benefits in each year over those in the first. They step each April."""
    if contract.indexation is None:
        return prices
    return (1 + contract.indexation) ** np.arange(len(prices), dtype=float)
