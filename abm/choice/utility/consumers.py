"""What a person knows of themselves as they weigh cover, and what each option would leave them."""

from typing import Annotated, NamedTuple

import numpy as np

from abm.choice.offer import Attention, Offer, considers, is_enrolled
from abm.rules.household.traits import has_trait
from abm.rules.insurance.sales import can_afford
from abm.rules.prefetch import fetch_ahead
from abm.scenario.keys.choice import ChoiceSettings
from abm.state.codes import REGULAR, SINGLE
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.health.classes import PRIVATE_LEVELS
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.draws import FOR_LIFE, uniform
from calibration.infrastructure.jit import jit, jit_inline
from calibration.infrastructure.records import Int8, Record, Rows, Stored, dtype_of

BY_REGULAR, BY_SINGLE, BY_EQUITY = WAYS = (0, 1, 2)
# An option is valued with its claims paid and with them refused. Equity release is also valued with the
# same part of the home sold for cash, so that cover gets no credit for unlocking it.
PAID, REFUSED, SOLD_FOR_CASH = OUTCOMES = range(3)


class Consumer(Record):
    """Money is real, and half of a couple's. Pensions are as in `Person`."""

    state_pension: float
    private_pension: float
    savings: float
    home: float
    prices: Annotated[Rows[float], Stored((np.float64, len(WAYS)))]  # of standard cover
    affordable: int  # a bit for each option, by way of paying and then cover
    age: Int8
    sex: Int8
    risk_level: Int8
    risk_aversion: Int8
    partnered: bool
    bequest_motive: bool
    uses_home: bool
    weighs_cover: bool  # considers it, and does not think that the state pays for everyone
    enrolled: bool


CONSUMER = dtype_of(Consumer)


class OfferTerms(NamedTuple):
    """What all consumers share."""

    covers: Floats
    trust: float  # the believed chance that a claim is paid
    own_part: float  # of a premium, after tax relief
    paid_later: float  # the share of a year's regular premiums that instalments spare someone who stops


class Traits(NamedTuple):
    """How preferences and beliefs are spread, as in the `[choice]` keys of these names."""

    least_risk_aversion: int
    most_risk_aversion: int
    bequest_motive_share: float
    uses_home_share: float
    believes_state_pays: float


def consumers(offer: Offer, choice: ChoiceSettings, attention: Attention) -> Records:
    people, traits = (
        np.zeros(len(offer.rows), CONSUMER),
        Traits._make(getattr(choice, name) for name in Traits._fields),
    )
    covers = np.array(choice.covers)
    _describe(
        people,
        offer.retirees,
        offer.rows,
        offer.partners,
        offer.prices,
        offer.params,
        covers,
        traits,
        attention,
    )
    return people


@jit
def _describe(
    people: Rows[Consumer],
    retirees: Rows[Person],
    rows: Ints,
    partners: Ints,
    prices: Floats,
    params: YearParameters,
    covers: Floats,
    traits: Traits,
    attention: Attention,
) -> None:
    aversions = traits.most_risk_aversion - traits.least_risk_aversion + 1
    for place in range(len(rows)):
        fetch_ahead(retirees, rows, place)
        consumer, person, partner = people[place], retirees[rows[place]], retirees[partners[place]]
        consumer.state_pension = (person.state_pension + partner.state_pension) / 2
        consumer.private_pension = (person.private_pension + partner.private_pension) / 2
        consumer.savings = max(person.savings + partner.savings, 0.0) / 2 / params.prices
        consumer.home = (person.home + partner.home) / 2 / params.prices
        consumer.age, consumer.sex, consumer.partnered = person.age, person.sex, person.partnered
        consumer.risk_level = person.risk_class % PRIVATE_LEVELS
        aversion = uniform(person.key, FOR_LIFE, streams.RISK_AVERSION) * aversions
        consumer.risk_aversion = traits.least_risk_aversion + int(aversion)
        consumer.bequest_motive = person.partnered or has_trait(
            person, streams.BEQUEST, traits.bequest_motive_share
        )
        consumer.uses_home = consumer.home > 0 and has_trait(
            person, streams.USES_HOME, traits.uses_home_share
        )
        # Anyone who is asked without being enrolled must have considered it.
        consumer.enrolled = is_enrolled(person, params)
        attentive = not consumer.enrolled or considers(person, attention, params)
        consumer.weighs_cover = attentive and not has_trait(
            person, streams.STATE_PAYS, traits.believes_state_pays
        )
        for way in WAYS:
            method = (REGULAR, SINGLE, params.equity_method)[way]
            price = prices[person.sex, person.age, method]
            consumer.prices[way] = price / params.prices
            for cover in range(len(covers)):
                affordable = can_afford(person, partner, method, price * covers[cover], params)
                consumer.affordable |= affordable << (way * len(covers) + cover)


@jit_inline
def weighed_options(consumer: Consumer) -> int:
    """A bit for each."""
    return consumer.affordable << 1 | 1


@jit_inline
def is_weighed(consumer: Consumer, option: int, outcome: int, terms: OfferTerms) -> bool:
    """Option 0 is doing nothing. Then comes each way of paying at each level of cover."""
    if option == 0:
        return outcome == PAID
    if outcome == SOLD_FOR_CASH and option <= BY_EQUITY * len(terms.covers):
        return False
    return bool(consumer.affordable >> (option - 1) & 1 and (outcome != REFUSED or terms.trust < 1))


@jit_inline
def position(
    consumer: Consumer, option: int, outcome: int, terms: OfferTerms, home_given_up: float
) -> tuple[int, float, float, float]:
    """The level of cover, with 0 for none; the regular premium; and the changes to savings and home."""
    if option == 0:
        return 0, 0.0, 0.0, 0.0
    way = int(option > len(terms.covers)) + int(option > 2 * len(terms.covers))
    level = option - way * len(terms.covers)
    cover, level = terms.covers[level - 1], level * (outcome == PAID)
    price = consumer.prices[way] * cover
    if way == BY_REGULAR:
        return level, price * terms.own_part, price * terms.own_part * terms.paid_later, 0.0
    if way == BY_SINGLE:
        return level, 0.0, -price * terms.own_part, 0.0
    cash = consumer.prices[BY_SINGLE] * cover if outcome == SOLD_FOR_CASH else 0.0
    return level, 0.0, cash, -min(price * home_given_up, consumer.home)
