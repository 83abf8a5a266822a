from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from abm import Scenario
from abm.choice.utility.rule import UtilityRule
from abm.scenario.keys.choice import FULLY_INFORMED
from abm.simulation.engine import BlockContext, Engine
from abm.world.world import World

INFORMED = Scenario(years=1, population={"people": 4000}, choice=FULLY_INFORMED)


@pytest.fixture(scope="package")
def england():
    """The informed rule under some keys, and the year's insurable people with their segments."""
    first = World(INFORMED)

    @cache
    def under(payments=False, **keys):
        scenario = INFORMED.changed(keys)
        world = World(scenario, first.lives if first.lives.suits(scenario) else None)
        model = Engine(BlockContext(world, world.lives.block(0), None))
        for _ in range(world.years - 1):
            model.step()
        rule, offer = UtilityRule(world, payments=payments), model.insurable()
        segments = np.array(list("ABCD"))[offer.retirees["segment"][offer.rows]]
        return SimpleNamespace(
            rule=rule, offer=offer, params=offer.params, people=rule.consumers(offer), segments=segments
        )

    return under
