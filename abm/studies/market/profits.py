"""What each sale is worth to the insurer, for the buyer's own health."""

import numpy as np

from abm.choice.offer import Offer
from abm.studies.market.demand import Purchases
from abm.world.world import World
from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats
from products.contracts.assumptions import Assumptions, assumptions
from products.contracts.expenses import Expenses
from products.contracts.values import values_on
from products.portfolio.selection import tables_by_class


class Profits:
    """For sales in the world's last year, on the reserving basis with no lapses. Buyers have their own sex,
    class of risk and partner, as they do in a simulated portfolio."""

    def __init__(self, world: World) -> None:
        self._world, self._year, scenario = world, world.years - 1, world.scenario
        basis = scenario.insurer.reserving.model_copy(update={"lapse_rate": 0.0})
        terms = scenario.product, basis, world.lives.health, scenario.economy, scenario.start_year
        everyone = assumptions(*terms, world.years + LAST_AGE - RETIREMENT_AGE, scenario.insurer)
        ages = np.arange(RETIREMENT_AGE, scenario.insurer.oldest_age + 1)
        by_class = tables_by_class(everyone, world.lives.classes, self._year, ages)
        self._values = np.array([self._unit_values(each) for each in by_class])

    def __call__(self, offer: Offer, bought: Purchases) -> Floats:
        """The value at issue of each person's purchase."""
        buys, found = np.flatnonzero(bought.way >= 0), np.zeros(len(bought.way))
        risk, partnered, sex, age = (
            offer.retirees[name][offer.rows[buys]] for name in ("risk_class", "partnered", "sex", "age")
        )
        values = self._values[risk, 2 * partnered + sex, age]
        receipts = bought.price[buys] * values[np.arange(len(buys)), bought.way[buys]]
        costs = bought.cover[buys] * values[:, -2] + values[:, -1]
        found[buys] = receipts * (1 - offer.params["expense_rate"]) - costs
        return found

    def _unit_values(self, assumed: Assumptions) -> Floats:
        """`[table, age, part]`: the value of 1 paid in each way, then of standard benefits with their
        expenses, and last of the expenses of each policy."""
        scenario, found = self._world.scenario, values_on(assumed, self._world.path.prices[: self._year + 1])
        equity = found.home if scenario.product.equity_release == "share" else found.loan
        cost = Expenses.of(scenario.insurer, assumed.uprating).cost
        each = cost(0 * equity, found.maintenance, found.prices[..., None])
        parts = (found.premiums, np.ones_like(equity), equity, cost(found.benefits, 0.0), each)
        return np.stack([part[self._year, :, :, 0] for part in parts], axis=-1)
