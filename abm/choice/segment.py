"""The `segment` rule: A does nothing, B pays regularly, C pays once and D releases equity, if they can."""

import numpy as np

from abm.choice.offer import Attention, Offer
from abm.rules.insurance.sales import can_afford
from abm.state.codes import REGULAR, SINGLE, UNINSURED
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import jit
from calibration.infrastructure.records import Rows


class SegmentRule:
    attention = Attention()

    def __call__(self, offer: Offer) -> tuple[Ints, Floats]:
        methods = np.zeros(len(offer.rows), np.int64)
        _choose(methods, offer.retirees, offer.rows, offer.partners, offer.prices, offer.params)
        return methods, np.ones(len(methods))


@jit
def _choose(
    methods: Ints, retirees: Rows[Person], rows: Ints, partners: Ints, prices: Floats, params: YearParameters
) -> None:
    for place in range(len(rows)):
        person, partner = retirees[rows[place]], retirees[partners[place]]
        method = (UNINSURED, REGULAR, SINGLE, params.equity_method)[person.segment]
        if can_afford(person, partner, method, prices[person.sex, person.age, method], params):
            methods[place] = method
