"""The paid care that would meet a person's needs, and what it costs before any means test."""

import math
from typing import NamedTuple

from abm.rules.household.traits import has_trait
from abm.state.codes import CARE_HOME, NO_CARE
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.draws import FOR_LIFE, normal
from calibration.infrastructure.jit import jit, jit_inline


class Needs(NamedTuple):
    """Amounts a week. `rate` and `fee` are what is left after the NHS and free care."""

    rate: float  # at the council's price
    fee: float  # at a self-funder's price
    nhs: float
    free: float  # paid by the council without a means test
    volume: float  # the whole of it, at the council's usual rate
    attendance_allowance: float  # if nothing stops it
    continuing_healthcare: bool


@jit
def care_needs(person: Person, params: YearParameters) -> Needs:
    allowance, at_council_rate = (
        attendance_allowance(person, params),
        has_trait(person, streams.COUNCIL_RATE, params.council_rate_share),
    )
    if person.care == CARE_HOME:
        return _in_care_home(person, params, allowance, at_council_rate)
    if person.package == 0:
        spread = params.at_home_spread
        person.package = math.exp(spread * normal(person.key, FOR_LIFE, streams.PACKAGE) - spread**2 / 2)
    usual = params.at_home_council_rate[person.region] * params.at_home_level[person.council]
    return package_at_home(usual * person.package, allowance, at_council_rate, params)


@jit_inline
def attendance_allowance(person: Person, params: YearParameters) -> float:
    """A week's, if nothing stops it."""
    if person.care == NO_CARE or not has_trait(
        person, streams.CLAIMS_ALLOWANCE, params.attendance_allowance_take_up
    ):
        return 0.0
    higher = person.care == CARE_HOME or has_trait(person, streams.HIGHER_RATE, params.higher_rate_at_home)
    return params.attendance_allowance_higher if higher else params.attendance_allowance_lower


@jit_inline
def no_paid_care(allowance: float) -> Needs:
    return Needs(0.0, 0.0, 0.0, 0.0, 0.0, allowance, False)


@jit_inline
def _with_rises(rate: float, fee: float, params: YearParameters) -> tuple[float, float]:
    rate *= 1 + params.council_fee_rise
    return rate, max(fee * (1 + params.market_fee_rise), rate)


@jit
def package_at_home(volume: float, allowance: float, at_council_rate: bool, params: YearParameters) -> Needs:
    """Care at home that usually costs a council this much. The council arranges any hours that are free."""
    rate, price = _with_rises(volume, volume * params.at_home_market_ratio, params)
    free = params.free_care_at_home * (
        params.personal_care_share if params.only_personal_care_is_free else 1.0
    )
    tested = (1 - free) * (1 - params.state_share)
    fee = tested * (rate if at_council_rate else price)
    return Needs(tested * rate, fee, 0.0, (1 - tested) * rate, volume, allowance, False)


@jit_inline
def needs_nursing(person: Person, params: YearParameters) -> bool:
    """Whether a resident's place is a nursing one."""
    gravely_ill = has_trait(person, streams.CONTINUING_HEALTHCARE, params.continuing_healthcare_share)
    return gravely_ill or has_trait(person, streams.NURSING, params.nursing_chances[person.place])


@jit
def _in_care_home(person: Person, params: YearParameters, allowance: float, at_council_rate: bool) -> Needs:
    gravely_ill = has_trait(person, streams.CONTINUING_HEALTHCARE, params.continuing_healthcare_share)
    if gravely_ill and params.continuing_healthcare:
        rate = params.nursing_council_rate[person.region] * params.nursing_level[person.council]
        return Needs(0.0, 0.0, rate, 0.0, rate, allowance, True)
    nursing = needs_nursing(person, params)
    level = params.nursing_level[person.council] if nursing else params.residential_level[person.council]
    return care_home_place(person.region, level, nursing, allowance, at_council_rate, params=params)


@jit
def care_home_place(
    region: int, level: float, nursing: bool, allowance: float, at_council_rate: bool, params: YearParameters
) -> Needs:
    """`level` is the council's fees over its region's."""
    volume = level * (params.nursing_council_rate if nursing else params.residential_council_rate)[region]
    price = level * (params.nursing_market_fee if nursing else params.residential_market_fee)[region]
    rate, price = _with_rises(volume, price, params)
    nhs = min(nursing * params.nhs_nursing_payment, rate)
    free = min(params.personal_care_payment + nursing * params.council_nursing_payment, rate - nhs)
    free += params.state_share * max(rate - nhs - free - params.daily_living_costs, 0.0)
    fee = rate if at_council_rate else price
    return Needs(rate - nhs - free, fee - nhs - free, nhs, free, volume, allowance, False)
