"""All that a scenario fixes before anyone lives a year."""

from functools import cached_property

import numpy as np

from abm.scenario.schema import Scenario
from abm.state.accounts import FIRST_LOAN_NODE, LOAN_NODE_STEP, LOAN_NODES, VALUES
from abm.world.lives import Lives
from abm.world.parameters import params_before_entry, params_by_band
from calibration.economy.paths import economic_path
from calibration.health.model import LAST_AGE
from calibration.health.moves import onsets
from calibration.health.scaling import scaled
from calibration.infrastructure.arrays import Floats, Records
from calibration.infrastructure.errors import InputError
from products.contracts.expenses import Expenses
from products.contracts.guarantee import Guarantee
from products.contracts.premium_rates import premium_rates_from
from products.contracts.settings import FIRST_AGE, Basis
from products.contracts.values import UnitValues, unit_values

_MOST_TABLES = 4


def require_simulated_product(scenario: Scenario) -> None:
    if beyond := scenario.product.beyond_simulation():
        raise InputError(
            f"Simulated retirees buy an index-linked cash benefit, so {', '.join(beyond)} can be set "
            "only for `portfolio` and `quote`."
        )


class World:
    """The economy, the rules of each year, and the insurer's prices and reserving values."""

    def __init__(self, scenario: Scenario, lives: Lives | None = None) -> None:
        require_simulated_product(scenario)
        self.scenario = scenario
        self.lives = lives or Lives(scenario)
        if not self.lives.suits(scenario):
            raise InputError("These lives were drawn for another population, health model, seed or period.")
        self.years = self.lives.years
        self.path = economic_path(scenario.economy, self.years, scenario.seed)
        self.params_by_band = params_by_band(scenario, self.path)
        self.params: Records = self.params_by_band[0]
        self.params_before_entry = params_before_entry(scenario, self.path)

    def __deepcopy__(self, _: object) -> "World":
        """It never changes, so copies of a model share it."""
        return self

    @cached_property
    def prices(self) -> Floats:
        """Of standard cover, `[year, sex, age, method]`."""
        rates = premium_rates_from(self._unit_values(self.scenario.insurer.pricing), self.scenario.insurer)
        return np.stack(
            [np.zeros_like(rates.single), rates.regular, rates.single, rates.equity_value, rates.loan], -1
        )[:-1]

    @cached_property
    def values(self) -> Records:
        """`VALUES` by `[year, sex, age, state]`."""
        units = self._unit_values(self.scenario.insurer.reserving)
        values = np.zeros(self.no_values.shape, VALUES)
        for name in ("benefits", "benefits_with_lapses", "premiums", "home", "loan"):
            values[name] = getattr(units, name)[1:]
        yearly = Expenses.of(self.scenario.insurer, units.assumed.uprating).yearly
        values["upkeep"] = yearly * units.maintenance[1:]
        values["upkeep_with_lapses"] = yearly * units.maintenance_with_lapses[1:]
        if self.scenario.product.equity_release == "loan":
            values["guarantee"][:, :, FIRST_AGE:, :-1] = self._guarantee(units)
        values["onset"] = self._priced_onset()
        return values

    @cached_property
    def no_values(self) -> Records:
        """What stands for `values` until a policy is sold."""
        return np.zeros((self.years, 2, LAST_AGE + 1, len(self.lives.health.states)), VALUES)

    def _unit_values(self, basis: Basis) -> UnitValues:
        """No policy changes the insurer's tables, so worlds that share their lives share these too."""
        scenario, tables = self.scenario, self.lives.insurer_tables
        key = basis, scenario.product, scenario.insurer, scenario.economy
        if (units := tables.get(key)) is None:
            if len(tables) >= _MOST_TABLES:
                tables.clear()
            terms = scenario.product.plain(), basis, self.lives.health, scenario.economy, scenario.start_year
            units = tables[key] = unit_values(*terms, self.years, insurer=scenario.insurer, path=self.path)
        return units

    def _guarantee(self, units: UnitValues) -> Floats:
        """Its share of a loan's value at each year's end, `[year, sex, age, state, node]`."""
        terms = self.scenario.portfolio.guarantee.volatility, self.scenario.insurer.deferment_rate
        guarantee = Guarantee(units.assumed, *terms)
        ratios = np.exp(FIRST_LOAN_NODE + LOAN_NODE_STEP * np.arange(LOAN_NODES))
        puts = np.array([guarantee.per_pound(year + 1, ratios) for year in range(self.years)])
        return np.asarray(puts / np.maximum(units.loan[1:, :, FIRST_AGE:, :-1, None], 1e-300))

    def _priced_onset(self) -> Floats:
        """The chance that a year's first move starts a claim."""
        basis, health = self.scenario.insurer.pricing, self.lives.health
        priced = scaled(health, mortality=basis.mortality_scale, onset=basis.disability_scale)
        table = priced.table(self.scenario.start_year, self.years)
        leaving = np.maximum(-np.diagonal(table, axis1=-2, axis2=-1), 1e-300)
        chance: Floats = (table * onsets(health.care)).sum(axis=-1) / leaving * -np.expm1(-leaving)
        return chance
