"""Paying for care week by week. Weeks with the same bill are taken together."""

import math

import numpy as np

from abm.rules.care.bill import Bill, current_bill, is_publicly_funded, weeks_within
from abm.rules.care.census import count_admission, count_in_care
from abm.rules.care.needs import Needs
from abm.rules.household.home import (
    MOMENT,
    could_sell,
    defers_payment,
    is_unprotected,
    sell_home,
    subsidise_interest,
)
from abm.rules.household.income import savings_growth
from abm.state.accounts import PublicAccounts
from abm.state.codes import CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure.jit import jit, jit_inline

_NO_SAVINGS = 1e-6  # pounds; rounding can leave this much to someone who spends all their income


@jit
def pay_for_care(
    person: Person,
    partner: Person,
    needs: Needs,
    params: YearParameters,
    public: PublicAccounts,
    start: float,
    end: float,
    counted: bool,
) -> None:
    """Care between two times in the year, which runs from 0 to 1. If `counted`, the first bill puts the
    person in the books' count of people in care."""
    week, last = start * params.weeks, end * params.weeks
    if counted and _sale_is_due(person):  # people are counted before the day's sale
        count_in_care(person, partner, needs, current_bill(person, partner, needs, params), params, public)
        counted = False
    while week < last - MOMENT:
        bill, weeks = pay_next_bill(person, partner, needs, params, public, week=week, last=last)
        if counted:
            count_in_care(person, partner, needs, bill, params, public)
        week, counted = week + weeks, False


@jit_inline
def _sale_is_due(person: Person) -> bool:
    return person.weeks_to_sale <= MOMENT


@jit
def pay_next_bill(
    person: Person,
    partner: Person,
    needs: Needs,
    params: YearParameters,
    public: PublicAccounts,
    week: float,
    last: float,
) -> tuple[Bill, float]:
    """Assess the person at a week of the year, and pay until the bill changes. Returns it and its weeks."""
    if _sale_is_due(person):
        sell_home(person, params, public, week / params.weeks)
    bill = current_bill(person, partner, needs, params)
    wants_sale = params.sells_when_it_counts or (person.savings <= _NO_SAVINGS and bill.saving < 0)
    if bill.home_counts and wants_sale and could_sell(person, partner, params):
        person.weeks_to_sale = params.selling_weeks
        bill = current_bill(person, partner, needs, params)  # Pension Credit ignores a home that is for sale
    if bill.deferred and person.savings_kept == 0:
        person.savings_kept = min(max(person.savings, 0.0), params.lower_capital_limit)
    funded, unprotected = is_publicly_funded(person, needs, bill), is_unprotected(person, partner, params)
    weeks = min(last - week, _weeks_unchanged(person, bill, funded, unprotected, params))

    home_will_count = unprotected and person.home > 0 and not bill.home_counts
    count_admission(person, bill, home_will_count, public)
    # A client who saves would otherwise pass the limit, pay the market fee, and fall back, week after week.
    if bill.saving > _NO_SAVINGS and needs.rate > 0 and not (bill.above_limit or home_will_count):
        person.council_rate_in = person.care
    _post(person, needs, bill, weeks, params, public)
    change = bill.saving * weeks
    person.accrued += savings_growth(person, person.savings + change / 2, params) * weeks / params.weeks
    owed = person.savings_kept - person.savings - change / 2
    if 0 < owed < person.home:  # beyond that, no interest is charged
        subsidise_interest(person, owed * weeks / params.weeks, params, public)
    person.savings += change
    person.weeks_funded += funded * weeks
    person.weeks_unprotected = unprotected * (person.weeks_unprotected + weeks)
    if person.care == CARE_HOME:
        person.weeks_to_sale -= weeks
    if params.lifetime_cap < math.inf and not bill.capped:
        person.meter += bill.metered * weeks
        person.weeks_metered += (needs.rate > 0) * weeks
        if person.meter >= params.lifetime_cap and person.cap_year == 0:
            person.cap_year = params.year
    return bill, weeks


@jit_inline
def _weeks_unchanged(
    person: Person, bill: Bill, funded: bool, unprotected: bool, params: YearParameters
) -> float:
    weeks = weeks_within(bill.capital, bill.saving, bill.below, bill.above)
    if bill.metered > 0:
        weeks = min(weeks, np.ceil((params.lifetime_cap - person.meter) / bill.metered))
    if bill.home_counts:
        below, above = -math.inf, math.inf
        deferral = params.upper_capital_limit * defers_payment(person, params)
        for edge in (person.savings_kept + _NO_SAVINGS, max(deferral, _NO_SAVINGS)):
            below, above = (max(below, edge), above) if person.savings > edge else (below, min(above, edge))
        weeks = min(weeks, weeks_within(person.savings, bill.saving, below, above))
    elif unprotected and person.home > 0:
        weeks = min(weeks, params.home_disregard_weeks - person.weeks_unprotected)
    if funded and bill.attendance_allowance > 0:
        weeks = min(weeks, max(params.attendance_allowance_weeks - person.weeks_funded, 2 * MOMENT))
    if person.care == CARE_HOME:
        weeks = min(weeks, person.weeks_to_sale)
    return weeks


@jit_inline
def _post(
    person: Person, needs: Needs, bill: Bill, weeks: float, params: YearParameters, public: PublicAccounts
) -> None:
    cost = needs.nhs + needs.free + needs.rate + bill.premium  # as the provider charges it, whoever pays
    weighted, real = person.weight * weeks, weeks / params.price_index
    public.care_cost += weighted * cost
    public.care_volume += weighted * needs.volume
    public.care_volume_at_council_rate += (
        weighted * needs.volume * _share_at_council_rate(person, needs, bill)
    )
    public.council_paid += weighted * bill.council
    public.nhs_paid += weighted * needs.nhs
    public.person_paid += weighted * bill.person
    public.client_contributions += weighted * bill.person * (not bill.above_limit)
    public.attendance_allowance += weighted * bill.attendance_allowance
    public.pension_credit += weighted * bill.pension_credit
    benefits = bill.attendance_allowance + bill.pension_credit
    own_pension = bill.pension - bill.passed_to_partner
    public.income_less_spending += weighted * (own_pension + benefits - bill.spending)
    public.household_net_receipts += weighted * (bill.saving + bill.spending - own_pension)

    person.years_paid += (cost > 0) * weeks / params.weeks
    person.care_cost += weeks * cost
    person.council_paid += weeks * bill.council
    person.person_paid += weeks * bill.person
    person.real_care_cost += real * cost
    person.real_council_paid += real * bill.council
    person.real_person_paid += real * bill.person
    person.real_cost_at_council_rate += real * (needs.rate + needs.free)
    person.real_net_cost += real * (bill.person - benefits - bill.insurance)
    person.real_capital_spent -= real * bill.saving
    if cost > 0 and math.isnan(person.real_wealth_at_onset):
        person.real_wealth_at_onset = (person.savings + person.home) / params.price_index


@jit_inline
def _share_at_council_rate(person: Person, needs: Needs, bill: Bill) -> float:
    if bill.premium == 0:
        return 0.0 if needs.continuing_healthcare else 1.0
    return 0.0 if person.care == CARE_HOME else needs.free / (needs.free + needs.rate)
