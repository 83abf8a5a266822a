"""A basis written out year by year."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from calibration.economy.cpi import price_ratio
from calibration.economy.paths import EconomicPath, central_path
from calibration.economy.settings import EconomySettings
from calibration.exponential import exponentials
from calibration.health.model import LAST_AGE, Care, HealthModel
from calibration.health.scaling import scaled
from calibration.infrastructure.arrays import Bools, Floats
from calibration.infrastructure.settings import PRICE_YEAR
from products.contracts.contract import Contract
from products.contracts.settings import FIRST_AGE, Basis, InsurerSettings
from products.utilisation.projection import projected_utilisation

AGES = np.arange(FIRST_AGE, LAST_AGE + 1)  # the age axis of this package's arrays


@dataclass(frozen=True, eq=False)
class Assumptions:
    """All that is needed to value a contract. Arrays by `state` leave out death.

    The axis `sex` has the population's two tables. Any further pairs are those of particular buyers.
    """

    contract: Contract
    care: tuple[Care, ...]
    generators: Floats  # [year, sex, age, from, to], with death
    path: EconomicPath
    lapse_rate: float | Floats  # one, or [year, sex, age] with a year to spare
    utilisation_scale: float
    uprating: float  # from the prices of the contract's amounts to those of the first year
    home_proceeds: float  # of each pound of a home that is sold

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

    @cached_property
    def persistency(self) -> Floats:
        """The share of regular-premium policies that do not lapse at a year's start, `[year, sex, age,
        state]`."""
        persistency = 1 - np.asarray(self.lapse_rate)[..., None] * self.paying
        return np.broadcast_to(persistency, (self.years + 1, self.generators.shape[1], *self.paying.shape))

    @cached_property
    def discounted_year(self) -> tuple[Floats, Floats]:
        """The chances of reaching each state and the years spent in it, `[year, sex, age, from, to]`."""
        return exponentials(self.generators[..., :-1, :-1], self.force[:, None, None])

    @cached_property
    def plain_year(self) -> tuple[Floats, Floats]:
        """The same, with no discounting."""
        return exponentials(self.generators[..., :-1, :-1])

    @property
    def claim_rates(self) -> Floats:
        """What standard cover pays a year, `[year, state]`, before indexation and any limits."""
        most = np.array([0.0, self.contract.benefit_at_home, self.contract.benefit_care_home])
        rates: Floats = self.utilisation * most[list(self.care[:-1])] * self.uprating
        return rates

    @property
    def utilisation(self) -> Floats:
        """The share of the benefit that is claimed, `[year, state]`."""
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
        return used


def assumptions(
    contract: Contract,
    basis: Basis,
    health: HealthModel,
    economy: EconomySettings,
    start_year: int,
    years: int,
    insurer: InsurerSettings | None = None,
) -> Assumptions:
    """The basis for `years` years from `start_year`. Only homes need the `insurer`.

    Unless the basis says how they grow, it is at interest less the deferment rate q, so that a pound of home
    collected after T years is worth exp(-qT).
    """
    insurer, path = insurer or InsurerSettings(), central_path(economy_on(basis, economy), years)
    if basis.house_price_growth is None:
        growth = np.log1p(path.interest[:-1]) - insurer.deferment_rate
        path = replace(path, houses=np.exp(np.append(0.0, growth.cumsum())))
    return Assumptions(
        contract=contract,
        care=health.care,
        generators=_generators(
            health, basis.mortality_scale, basis.disability_scale, start_year, years
        ).copy(),
        path=path,
        lapse_rate=basis.lapse_rate,
        utilisation_scale=basis.utilisation_scale,
        uprating=price_ratio(PRICE_YEAR, start_year, economy.inflation),
        home_proceeds=insurer.home_proceeds,
    )


@lru_cache(maxsize=8)
def _generators(health: HealthModel, mortality: float, onset: float, start_year: int, years: int) -> Floats:
    """Most bases differ only in their money, and so share these."""
    return scaled(health, mortality=mortality, onset=onset).table(start_year, years, FIRST_AGE)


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
