"""Premiums on the pathway basis of Mayhew, Rickayzen and Smith (2017).

The paper gives no formulas; these are reconstructed from its description. For entry age a, a pathway with
m years at home and z in a care home needs c = m + z years of life, so death at age t ≥ a + c has weight
d(t) / l(a + c). Each value below is summed over t and then over pathways.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from products.pathways.mortality import FIRST_AGE, deaths_from
from products.pathways.settings import PathwayBasis

OLDEST_AGE = 90  # leaves room for the longest pathway allowed


@dataclass(frozen=True)
class PathwayQuote:
    """Net prices in pounds, all of the same expected present value.

    `regular` and `capped` are yearly, in advance; `capped` is None past the age of the last premium.
    `equity_share_value` is today's value of the part of the home ceded, and `equity_loan` the sum that
    rolls up at the mortgage rate.
    """

    regular: float
    capped: float | None
    single: float
    equity_share_value: float
    equity_loan: float


def pathway_quote(age: int, basis: PathwayBasis | None = None) -> PathwayQuote:
    """What a healthy person of this age pays by each method. The default basis is the paper's."""
    basis = basis or PathwayBasis()
    if not FIRST_AGE <= age <= OLDEST_AGE or age != int(age):
        raise InputError(f"The pathway basis quotes whole ages from {FIRST_AGE} to {OLDEST_AGE} (got {age}).")
    pathways = zip(basis.shares, basis.years_at_home, basis.years_in_care_home, strict=True)
    values = np.sum([share * _values(int(age), m, z, basis) for share, m, z in pathways], axis=0)
    benefits, premiums, capped_premiums, home, loan = values.tolist()
    return PathwayQuote(
        regular=benefits / premiums,
        capped=benefits / capped_premiums if age <= basis.last_premium_age else None,
        single=benefits,
        equity_share_value=benefits / home,
        equity_loan=benefits / loan,
    )


def _values(age: int, at_home: int, in_care_home: int, basis: PathwayBasis) -> Floats:
    """One pathway's expected present values: benefits, and £1 of premium, capped premium, home and loan."""
    weights = deaths_from(age + at_home + in_care_home)
    healthy_years = np.arange(len(weights))
    years_to_death = healthy_years + at_home + in_care_home
    years_to_sale = years_to_death + 0.5 - in_care_home
    interest = 1 + basis.investment_return
    real = interest / (1 + basis.inflation)

    benefits_at_death = basis.at_home_benefit * _accumulation(at_home, real) * real**in_care_home
    benefits_at_death += basis.care_home_benefit * _accumulation(in_care_home, real)
    discount = interest**-healthy_years
    values = [
        benefits_at_death * real ** -(years_to_death + basis.death_timing),
        np.cumsum(discount),
        np.cumsum(discount * (age + healthy_years <= basis.last_premium_age)),
        ((1 + basis.house_price_growth) / interest) ** years_to_sale,
        ((1 + basis.mortgage_rate) / interest) ** years_to_sale,
    ]
    expected: Floats = np.array(values) @ weights
    return expected


def _accumulation(years: int, growth: float) -> float:
    """s(r) = (growth^r - 1) / ln(growth): £1 a year paid continuously. It is r at no interest."""
    return years * float(exprel(years * np.log(growth)))
