"""Bringing people into the model."""

import math

import numpy as np

from abm.rules.care.demand import care_taken
from abm.rules.care.spend_down import pay_for_care
from abm.rules.health import Intensities
from abm.rules.household.income import credit_interest
from abm.rules.household.traits import band_of, is_charged
from abm.state.accounts import PublicAccounts
from abm.state.codes import AT_HOME, CARE_HOME
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.health.model import LAST_AGE, RETIREMENT_AGE
from calibration.health.starting import StartingHealth
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.draws import FOR_LIFE, person_key, uniform
from calibration.infrastructure.jit import jit, jit_inline
from calibration.infrastructure.records import Rows
from calibration.population.records import Entrant


@jit
def add_entrants(
    retirees: Rows[Person],
    households: Ints,
    entrants: Rows[Entrant],
    health: Rows[StartingHealth],
    spans: Ints,
    joining: Ints,
    seed: int,
    states: Intensities,
    before_entry: Rows[YearParameters],
    year: int,
    scratch: PublicAccounts,
) -> None:
    """Fill in the rows that are `joining` each group, and add them to its list of households.

    `before_entry` is by `[band, year]`, and `scratch` are accounts that nobody reads.
    """
    for group in range(len(spans)):
        row = joining[group, 0]
        while row < joining[group, 1]:
            size = entrants[row].household_size
            last = row + size - 1
            households[spans[group, 1]] = row
            spans[group, 1] += 1
            order = uniform(person_key(seed, entrants[row].person_id), FOR_LIFE, streams.CLAIM_ORDER)
            earlier = before_entry[band_of(order, before_entry, year), year]
            for member in range(row, last + 1):
                _enter(retirees[member], entrants[member], health[member], seed, states, earlier)
                retirees[member].claim_order = order
            for member in range(row, last + 1):
                person = retirees[member]
                if is_charged(person):
                    _catch_up(person, retirees[row + last - member], health[member], earlier, scratch)
                person.real_wealth_at_entry = (person.savings + person.home) / earlier.price_index
            row += size


@jit_inline
def _enter(
    person: Person,
    entrant: Entrant,
    health: StartingHealth,
    seed: int,
    states: Intensities,
    params: YearParameters,
) -> None:
    """Each cohort's pensions and savings are higher in line with earnings, and its homes with house
    prices."""
    person.key, person.weight = person_key(seed, entrant.person_id), entrant.weight
    person.age, person.sex, person.entry_year = min(entrant.age, LAST_AGE), entrant.sex, entrant.entry_year
    person.region, person.segment, person.richer = entrant.region, entrant.segment, entrant.rank >= 0.5
    person.partnered, person.with_others = entrant.household_size == 2, entrant.with_others
    person.risk_class, person.state = health.risk_class, health.state
    person.care, person.place = states.care[health.state], states.places[health.state]
    person.household_size, person.council = entrant.household_size, entrant.council
    person.state_pension = entrant.state_pension
    person.private_pension = entrant.private_pension * params.earnings / params.prices
    person.savings, person.home = max(entrant.savings, 0.0) * params.earnings, entrant.home * params.houses
    person.weeks_to_sale, person.real_wealth_at_onset = math.inf, np.nan


@jit
def _catch_up(
    person: Person, partner: Person, health: StartingHealth, params: YearParameters, scratch: PublicAccounts
) -> None:
    """Pay for the care had since 65, so that people start as far into their savings as they would be."""
    care, since_65 = person.care, person.age + 0.5 - RETIREMENT_AGE
    in_care_home = min(health.years_in_care_home, since_65)
    at_home = min(health.years_in_care_at_home, since_65 - in_care_home)
    for setting, years in ((AT_HOME, at_home), (CARE_HOME, in_care_home)):
        person.care = setting
        needs = care_taken(person, partner, params)
        for year in range(math.ceil(years)):
            pay_for_care(
                person, partner, needs, params, scratch, start=0.0, end=min(years - year, 1.0), counted=False
            )
            credit_interest(person, scratch)
    person.care = care
    person.years_paid = person.care_cost = person.council_paid = person.person_paid = 0.0
    person.real_care_cost = person.real_council_paid = person.real_person_paid = 0.0
    person.real_cost_at_council_rate = person.real_net_cost = person.real_capital_spent = 0.0
    person.real_wealth_at_onset = np.nan
