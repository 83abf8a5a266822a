"""Facts about a person that are drawn once and hold for life."""

from abm.engine.codes import CARE_HOME
from calibration.arrays import Record
from calibration.compiled import inlined_rule
from calibration.draws import FOR_LIFE, uniform


@inlined_rule
def has_trait(person: Record, purpose: int, share: float) -> bool:
    """Whether the person is among this share of people. A larger share holds everyone in a smaller one."""
    return uniform(person.key, FOR_LIFE, purpose) < share


@inlined_rule
def partner_at_home(person: Record, partner: Record) -> bool:
    return bool(person.partnered and partner.care != CARE_HOME)


@inlined_rule
def lives_alone(person: Record) -> bool:
    return not person.partnered and not person.with_others
