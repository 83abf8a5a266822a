"""What a policy pays."""

from abm.engine.codes import AT_HOME, CARE_HOME
from calibration.arrays import Record
from calibration.compiled import inlined_rule


@inlined_rule
def yearly_benefit(person: Record, rules: Record) -> float:
    if person.care == CARE_HOME:
        return float(person.cover * rules.benefit_care_home)
    return float(person.cover * rules.benefit_at_home) if person.care == AT_HOME else 0.0
