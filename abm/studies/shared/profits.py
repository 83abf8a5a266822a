"""What each sale is worth to the insurer, as `portfolio` values new business."""

import numpy as np

from abm.choice.offer import Offer
from abm.studies.shared.demand import Purchases
from abm.world.world import World
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Floats
from products.contracts.methods import Method
from products.portfolio.business import Business
from products.portfolio.sale_values import sale_values
from products.portfolio.selection import Buyers


class Profits:
    """For sales in the world's last year."""

    def __init__(self, world: World) -> None:
        scenario, lives = world.scenario, world.lives
        business = Business(
            scenario.product, scenario.insurer, scenario.portfolio, lives.health, scenario.economy,
            scenario.start_year,
        )  # fmt: skip
        buyers = Buyers(
            lives.classes, scenario.choice.lapse_rate, scenario.choice.lapse_rate_after_income_fall
        )
        ages = np.arange(RETIREMENT_AGE, max(scenario.insurer.oldest_age, RETIREMENT_AGE) + 1)
        self._values = sale_values(business, buyers, world.path.prices[: world.years], ages)

    def __call__(self, offer: Offer, bought: Purchases) -> Floats:
        """The value at issue of each person's purchase."""
        buys, profits = np.flatnonzero(bought.way >= 0), np.zeros(len(bought.way))
        method = np.array([Method.REGULAR, Method.SINGLE, offer.params["equity_method"]])[bought.way[buys]]
        buyers = offer.retirees.take(offer.rows[buys])
        profits[buys] = self._values.profits(buyers, method, bought.cover[buys], bought.price[buys])
        return profits
