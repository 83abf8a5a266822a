"""What a person leaves."""

from abm.rules.household.home import fees_owed, give_up_home, write_off_beyond
from abm.rules.household.income import credit_interest
from abm.rules.household.traits import has_trait
from abm.state.accounts import PublicAccounts
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.infrastructure import streams
from calibration.infrastructure.jit import jit, jit_inline


@jit_inline
def inheritance_tax(estate: float, home_to_descendants: float, bands: float, params: YearParameters) -> float:
    """`bands` is 2 for someone who has a late spouse's bands as well as their own."""
    estate *= params.taxable_estate_share
    taper = max(estate - params.residence_band_taper, 0.0) / 2
    residence = min(max(bands * params.residence_band - taper, 0.0), home_to_descendants)
    return params.inheritance_tax_rate * max(estate - bands * params.nil_rate_band - residence, 0.0)


@jit_inline
def tax_bands(person: Person, params: YearParameters) -> float:
    married = (
        person.partnered or person.widowed > 0 or has_trait(person, streams.LATE_SPOUSE, params.widowed_share)
    )
    return 2.0 if married else 1.0


@jit_inline
def has_descendants(person: Person, params: YearParameters) -> bool:
    return has_trait(person, streams.DESCENDANTS, params.descendants_share)


@jit
def bequeath(
    person: Person, partner: Person, params: YearParameters, public: PublicAccounts, time: float
) -> None:
    """Everything passes to a partner free of tax, or else leaves the model."""
    credit_interest(person, public)
    person.died_in_debt = fees_owed(person) > 0 and person.home > 0
    write_off_beyond(person, person.home * params.house_growth**time, params, public)
    if person.partnered:
        person.estate = person.estate_to_partner = person.savings + person.home * params.house_growth**time
        partner.savings += person.savings
        partner.home += person.home
        partner.private_pension += params.survivor_pension_share * person.private_pension
        partner.widowed = partner.income_fell = params.year
        partner.partnered = False
        person.home = 0.0
    else:
        home = give_up_home(person, 1.0, params, public, time)
        estate = person.savings + home
        # A home that was sold still earns the residence band.
        residence = (home + person.home_sold_for) * has_descendants(person, params)
        tax = inheritance_tax(estate, residence, tax_bands(person, params), params)
        public.estates += person.weight * estate
        public.inheritance_tax += person.weight * tax
        person.estate, person.real_inheritance_tax = estate - tax, tax / params.price_index
        public.household_net_receipts += person.weight * (person.estate - estate)
    person.savings = person.savings_kept = 0.0
