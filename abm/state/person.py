"""The state of a retiree."""

import numpy as np

from calibration.infrastructure.arrays import Records
from calibration.infrastructure.records import Int8, Int16, Record, dtype_of

LINE = 64  # bytes in a cache line


class Person(Record):
    """What a healthy year touches comes first, so that it shares two cache lines."""

    key: int  # of the person's random draws
    weight: float
    savings: float  # negative when fees are owed against the home
    home: float  # their share, at the year's opening prices, before any equity release
    accrued: float  # interest and everyday saving, credited when the year ends
    age: Int16
    income_fell: Int16  # the last year in which a partner died or entered a care home
    widowed: Int16  # the year of a partner's death, or 0
    entry_year: Int16
    sex: Int8
    state: Int8
    care: Int8
    risk_class: Int8
    segment: Int8
    method: Int8  # of the policy in force
    region: Int8
    partnered: bool  # has a living partner
    richer: bool
    with_others: bool
    bought: Int8  # the method of the policy bought, even if it has ended
    household_size: Int8  # at entry
    partnered_at_purchase: bool
    died_in_debt: bool
    place: Int8  # the kind that their stay in a care home calls for
    admitted_by_council: bool  # to a care home, as a long-term client
    council_rate_in: Int8  # the kind of care, if any, for which they keep the council's rate above the limit
    issue_year: Int16
    lapse_year: Int16
    death_year: Int16
    cap_year: Int16
    council: Int16
    state_pension: float  # a year, at the start year's earnings
    private_pension: float  # a year, at the start year's prices
    claim_order: float  # of the household, from 0 to 1: the lower, the sooner it claims under a reform
    real_income_tax: float
    cover: float  # a multiple of the standard benefits
    cover_bought: float
    price: float  # at issue: the yearly or single premium, the share ceded or the sum lent
    home_at_issue: float
    equity_share: float
    loan: float  # at the year's start
    reserve: float
    package: float  # of care at home, over the mean; 0 until it is first needed
    meter: float  # progress towards a lifetime cap
    weeks_metered: float  # of paid care under a cap, until it is reached
    weeks_funded: float  # of a publicly funded place, without a break
    weeks_unprotected: float  # for which the home could have counted
    weeks_to_sale: float  # infinite unless the home is on the market
    home_sold_for: float
    savings_kept: float  # under a deferred payment, in which `savings` are net of the fees owed
    # Totals over the person's time in the simulation.
    years_at_home: float
    years_in_care_home: float
    years_paid: float
    care_cost: float
    council_paid: float
    person_paid: float
    premiums: float
    claims: float
    equity_paid: float
    estate: float
    estate_to_partner: float
    real_inheritance_tax: float
    real_care_cost: float
    real_council_paid: float
    real_person_paid: float
    real_cost_at_council_rate: float
    real_net_cost: float
    real_capital_spent: float
    real_wealth_at_entry: float
    real_wealth_at_onset: float  # NaN until care is first paid for


RETIREE = dtype_of(Person, padded_to=LINE)


def new_retirees(count: int) -> Records:
    """Blank records, each starting on a cache line."""
    memory = np.zeros(count * RETIREE.itemsize + LINE, np.uint8)
    start = -memory.ctypes.data % LINE
    return memory[start : start + count * RETIREE.itemsize].view(RETIREE)
