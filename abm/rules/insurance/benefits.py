"""What a policy pays."""

from abm.state.codes import AT_HOME, CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.jit import jit_inline


@jit_inline
def yearly_benefit(person: Person, params: YearParameters) -> float:
    if person.care == CARE_HOME:
        return person.cover * params.benefit_care_home
    return float(person.cover * params.benefit_at_home) if person.care == AT_HOME else 0.0
