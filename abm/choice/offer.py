"""An offer of cover to many people at once, and the rules that answer it."""

from typing import NamedTuple, Protocol

import numpy as np

from abm.rules.household.traits import has_trait
from abm.rules.insurance.sales import is_insurable
from abm.rules.loops import living_rows
from abm.rules.prefetch import fetch_ahead
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.draws import uniform
from calibration.infrastructure.jit import jit, jit_inline
from calibration.infrastructure.records import Rows


class Attention(NamedTuple):
    """The chances that an insurable person considers cover in a year."""

    at_first: float = 1.0
    later: float = 1.0
    after_widowhood: float = 1.0


class Offer(NamedTuple):
    """`rows` of `retirees` are the people asked, and `partners` their partners' rows, or else their own."""

    retirees: Records
    entrants: Records
    rows: Ints
    partners: Ints
    prices: Floats  # of standard cover, [sex, age, method]
    params: YearParameters


class ChoiceRule(Protocol):
    attention: Attention

    def __call__(self, offer: Offer) -> tuple[Ints, Floats]:
        """Each person's payment method, and their cover as a multiple of the standard benefits."""


@jit_inline
def considers(person: Person, attention: Attention, params: YearParameters) -> bool:
    chance = attention.after_widowhood if person.widowed == params.year - 1 else attention.later
    if _is_first_offer(person, params):
        chance = attention.at_first
    return uniform(person.key, params.year, streams.CONSIDERS) < chance


@jit_inline
def _is_first_offer(person: Person, params: YearParameters) -> bool:
    return bool(person.entry_year == params.year or person.age == params.youngest_age)


@jit_inline
def is_enrolled(person: Person, params: YearParameters) -> bool:
    """Whether they are enrolled by default this year, and do not opt out."""
    if not (params.default_enrolment and _is_first_offer(person, params)):
        return False
    return not has_trait(person, streams.OPTS_OUT, params.opt_out_share)


@jit_inline
def is_asked(person: Person, attention: Attention, params: YearParameters) -> bool:
    return considers(person, attention, params) or is_enrolled(person, params)


def prospects(
    retirees: Rows[Person], households: Ints, spans: Ints, attention: Attention, params: YearParameters
) -> tuple[Ints, Ints]:
    """The rows of the insurable who consider cover or are enrolled this year, and of their partners."""
    rows, partners = np.empty((2, 2 * np.diff(spans).sum()), np.int64)
    count = _find(rows, partners, retirees, households, spans, attention=attention, params=params)
    return rows[:count], partners[:count]


@jit
def _find(
    rows: Ints,
    partners: Ints,
    retirees: Rows[Person],
    households: Ints,
    spans: Ints,
    attention: Attention,
    params: YearParameters,
) -> int:
    count = 0
    for group in range(len(spans)):
        for place in range(spans[group, 0], spans[group, 1]):
            fetch_ahead(retirees, households, place)
            one, other = living_rows(retirees, households[place])
            for member in range(one, other + 1):
                if is_insurable(retirees[member], params) & is_asked(retirees[member], attention, params):
                    rows[count], partners[count] = member, one + other - member
                    count += 1
    return count
