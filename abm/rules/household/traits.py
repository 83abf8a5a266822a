"""Facts about a person that are drawn once and hold for life."""

from abm.state.codes import CARE_HOME, NO_CARE
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.draws import FOR_LIFE, uniform
from calibration.infrastructure.jit import jit_inline
from calibration.infrastructure.records import Rows


@jit_inline
def has_trait(person: Person, stream: int, share: float) -> bool:
    """Whether the person is among this share of people. A larger share holds everyone in a smaller one."""
    return uniform(person.key, FOR_LIFE, stream) < share


@jit_inline
def band_of(claim_order: float, params: Rows[YearParameters], year: int) -> int:
    """Which of the bands in `params[band, year]` holds the reforms that a household has claimed."""
    band = 0
    while band + 1 < len(params) and claim_order >= params[band, year].claiming:
        band += 1
    return band


@jit_inline
def partner_at_home(person: Person, partner: Person) -> bool:
    return bool(person.partnered and partner.care != CARE_HOME)


@jit_inline
def lives_alone(person: Person) -> bool:
    return not person.partnered and not person.with_others


@jit_inline
def is_charged(person: Person) -> bool:
    """Whether they need care that the model follows. Below 65, it is paid for under other rules."""
    return bool(person.care != NO_CARE and person.age >= RETIREMENT_AGE)
