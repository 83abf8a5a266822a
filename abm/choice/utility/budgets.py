"""What a year of care and an estate leave a person, by the simulation's own rules."""

import math
from typing import NamedTuple

from abm.choice.utility.problem import (
    BENEFITS,
    BOARD,
    COUNCIL,
    HOME_SOLD,
    LEFT,
    PARTNER_AT_HOME,
    PROGRESS,
    WITH_PARTNER,
)
from abm.rules.care.needs import Needs, care_home_place, package_at_home
from abm.rules.care.spend_down import pay_next_bill
from abm.rules.household.estate import inheritance_tax
from abm.rules.household.home import MOMENT
from abm.rules.household.income import net_pension
from abm.state.accounts import PublicAccounts
from abm.state.codes import AT_HOME, CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.jit import jit, jit_inline
from calibration.infrastructure.records import Rows

_TOKEN = 1e-3  # of a home, which makes an owner; any part of it that counts is already in their capital


class Expectations(NamedTuple):
    """Money is a week's, at the first year's earnings."""

    family_help: float  # the share of paid care at home that children are expected to give
    board: float  # in a place of their own choosing
    council_board: float


@jit
def fill_budgets(
    budgets: Floats,
    capital: Floats,
    dates: Rows[YearParameters],
    people: Rows[Person],
    owner: bool,
    place: int,
    expected: Expectations,
    public: PublicAccounts,
) -> None:
    """`budgets[date, meter, part, capital]` in real terms. `people` are two with the pension and cover in
    question, and a spare record."""
    start, partner, person, steps = people[0], people[1], people[2], budgets.shape[1] - 1
    resident = place >= HOME_SOLD
    start.care, start.home = CARE_HOME if resident else AT_HOME, owner * (place != HOME_SOLD) * _TOKEN
    start.home_sold_for = owner * (place == HOME_SOLD) * _TOKEN
    start.partnered = partner.partnered = place in (WITH_PARTNER, PARTNER_AT_HOME)
    start.weeks_to_sale = start.weeks_unprotected = math.inf
    for date in range(len(dates)):
        params = dates[date]
        paid = (1 - expected.family_help) * (1 - start.partnered * params.partner_care_share)
        needs = _average_place(params) if resident else _average_package(params, paid)
        step = params.lifetime_cap / steps if steps and 0 < params.lifetime_cap < math.inf else 0.0
        start.weeks_funded = resident * params.weeks  # as in any year of a stay but its first
        for meter in range(steps + 1):
            budget = budgets[date, meter]
            for point in range(len(capital)):
                people[2] = start
                person.savings = partner.savings = capital[point] * params.prices
                person.meter, week = meter * step, 0.0
                while week < params.weeks - MOMENT:
                    bill, weeks = pay_next_bill(person, partner, needs, params, public, week, params.weeks)
                    week, real = week + weeks, weeks / params.prices
                    # A pension that is passed to a partner stays in the household.
                    budget[LEFT, point] += real * (bill.saving + bill.spending + bill.passed_to_partner)
                    board = expected.board if bill.above_limit else expected.council_board
                    budget[BOARD, point] += real * resident * board * params.earnings
                    budget[COUNCIL, point] += real * bill.council
                    budget[BENEFITS, point] += real * (bill.attendance_allowance + bill.pension_credit)
                budget[PROGRESS, point] = max(person.meter / step - meter, 0.0) if step else 0.0


@jit
def _average_place(params: YearParameters) -> Needs:
    allowance = params.attendance_allowance_take_up * params.attendance_allowance_higher
    return _mixed(_place(False, allowance, params), _place(True, allowance, params), params.nursing_share)


@jit
def _place(nursing: bool, allowance: float, params: YearParameters) -> Needs:
    usual = care_home_place(0, 1.0, nursing, allowance, False, params)
    return _mixed(usual, care_home_place(0, 1.0, nursing, allowance, True, params), params.council_rate_share)


@jit
def _average_package(params: YearParameters, paid: float) -> Needs:
    higher = params.higher_rate_at_home
    mean_rate = (1 - higher) * params.attendance_allowance_lower + higher * params.attendance_allowance_higher
    allowance, volume = params.attendance_allowance_take_up * mean_rate, paid * params.at_home_council_rate[0]
    usual = package_at_home(volume, allowance, False, params)
    return _mixed(usual, package_at_home(volume, allowance, True, params), params.council_rate_share)


@jit_inline
def _mixed(one: Needs, other: Needs, share: float) -> Needs:
    """The mean over people of whom this share have the other needs."""
    return Needs(
        rate=one.rate + share * (other.rate - one.rate),
        fee=one.fee + share * (other.fee - one.fee),
        nhs=one.nhs + share * (other.nhs - one.nhs),
        free=one.free + share * (other.free - one.free),
        volume=one.volume + share * (other.volume - one.volume),
        attendance_allowance=one.attendance_allowance,
        continuing_healthcare=False,
    )


@jit
def fill_incomes(incomes: Floats, pensioners: Rows[Person], years: Rows[YearParameters]) -> None:
    """`incomes[pension, age]`, real and after tax."""
    for pension in range(len(pensioners)):
        for age in range(len(years)):
            incomes[pension, age] = net_pension(pensioners[pension], years[age]) / years[age].prices


@jit
def fill_estates(left: Floats, estates: Floats, years: Rows[YearParameters]) -> None:
    """`left[couple, age, estate]`, real and after the mean tax over people with and without descendants and
    a late spouse's bands. Each of a couple bears half of the tax on twice their estate."""
    for age in range(len(years)):
        params = years[age]
        for point in range(len(estates)):
            cash, widowed = estates[point] * params.prices, params.widowed_share
            single = widowed * _mean_tax(cash, 2.0, params) + (1 - widowed) * _mean_tax(cash, 1.0, params)
            left[0, age, point] = (cash - single) / params.prices
            left[1, age, point] = (cash - _mean_tax(2 * cash, 2.0, params) / 2) / params.prices


@jit_inline
def _mean_tax(estate: float, bands: float, params: YearParameters) -> float:
    heirs, none = inheritance_tax(estate, estate, bands, params), inheritance_tax(estate, 0.0, bands, params)
    return none + params.descendants_share * (heirs - none)
