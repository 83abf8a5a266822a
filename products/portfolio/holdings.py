"""What each policy holds in each leg, when policies have their own benefits, rates and anniversaries.

A value is in proportion to an amount but not to its rate of growth. A book with a few rates has a variant for
each. With more, a policy is spread over some Chebyshev nodes by the weights of polynomial interpolation.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial.chebyshev import chebpts1, chebvander

from calibration.infrastructure.arrays import Bools, Floats
from products.contracts.assumptions import Assumptions
from products.contracts.contract import Contract
from products.contracts.legs import Variants
from products.contracts.methods import Method
from products.portfolio.business import Business
from products.portfolio.policy_file import IMMEDIATE

_LEAST_NODES, _RANGE_A_NODE = 4, 0.025
_SETTINGS = ("benefit_at_home", "benefit_care_home")


class Holdings(NamedTuple):
    variants: Variants
    amounts: dict[str, Floats]  # [policy, variant] at entry, for the legs that any policy has


def holdings(policies: pd.DataFrame, business: Business, experience: Assumptions) -> Holdings:
    """Immediate-needs annuities hold nothing here."""
    contract, method = business.contract, policies["method"].to_numpy()
    entry, counted = policies["entry"].to_numpy(), method != IMMEDIATE
    own, rise = counted & _has_own_benefits(policies), first_years_rise(policies, business, experience)
    cover = policies["cover"].to_numpy() * experience.index[entry] * rise * (counted & ~own)
    contracts, claims = [contract], cover[:, None]
    if own.any():
        contracts, claims = _own_claims(policies, own, experience, cover, rise)

    premium = np.where(method == Method.REGULAR, policies["premium"], 0.0)
    late = premium * wait_for_premium(policies, contract)
    loan, rate = policies["loan"].to_numpy(), loan_rates(policies, contract)
    rates, spread = _nodes(rate[loan > 0] if loan.any() else np.array([contract.loan_rate]))
    loans = np.zeros((len(loan), len(rates)))
    loans[loan > 0] = loan[loan > 0, None] * spread
    amounts = {
        "claims": claims,
        "maintenance": (counted * experience.path.prices[entry])[:, None],
        "premiums": np.column_stack([premium - late, late]) if late.any() else premium[:, None],
        "home": (policies["equity_share"] * policies["home"]).to_numpy()[:, None],
        "loan": loans,
    }
    amounts = {
        name: each for name, each in amounts.items() if each.any() or name in ("claims", "maintenance")
    }
    amounts |= {"annuity": cover[:, None]} if contract.life_annuity else {}
    amounts |= {"life_cover": cover[:, None]} if contract.life_cover else {}
    return Holdings(Variants(contracts, list(rates), bool(late.any())), amounts)


def benefits_at_entry(policies: pd.DataFrame, experience: Assumptions) -> dict[str, Floats]:
    """Each policy's yearly benefit in each setting, as it stands on the day that it joins."""
    cover = policies["cover"].to_numpy() * experience.index[policies["entry"]] * experience.uprating
    return {
        name: np.where(policies[name].isna(), cover * getattr(experience.contract, name), policies[name])
        for name in _SETTINGS
    }


def first_years_rise(policies: pd.DataFrame, business: Business, experience: Assumptions) -> Floats:
    """The mean benefit of the first year over today's. A policy's own rises on its anniversary, and standard
    cover in April."""
    escalation = policies["escalation"].fillna(float(experience.index[1] - 1)).to_numpy()
    since_last_rise = np.where(_has_own_benefits(policies), policies["held"] % 1, business.years_since_april)
    return np.asarray(1 + since_last_rise * escalation)


def wait_for_premium(policies: pd.DataFrame, contract: Contract) -> Floats:
    """Until the next falls due, as a share of the time between two."""
    return np.asarray(np.round(-policies["held"].to_numpy() * contract.premiums_per_year, 6) % 1)


def loan_rates(policies: pd.DataFrame, contract: Contract) -> Floats:
    return np.asarray(policies["loan_rate"].fillna(contract.loan_rate))


def _has_own_benefits(policies: pd.DataFrame) -> Bools:
    return np.asarray(
        policies[[*_SETTINGS, "escalation"]].notna().any(axis=1) | (policies["method"] == IMMEDIATE)
    )


def _own_claims(
    policies: pd.DataFrame, own: Bools, experience: Assumptions, cover: Floats, rise: Floats
) -> tuple[list[Contract], Floats]:
    """Standard cover if anyone has it, and then £1 in each setting for each rate of escalation."""
    contract, escalation = experience.contract, policies["escalation"].to_numpy()
    fixed, usual = own & ~np.isnan(escalation), own & np.isnan(escalation)
    rates, spread = _nodes(escalation[fixed])
    indexations = [*map(float, rates), *[contract.indexation] * bool(usual.any())]
    contracts = [contract] * bool(cover.any())
    amounts = np.zeros((len(own), len(contracts) + len(_SETTINGS) * len(indexations)))
    amounts[:, 0] = cover
    for name, benefit in benefits_at_entry(policies, experience).items():
        first, one_pound = len(contracts), dict.fromkeys(_SETTINGS, 0.0) | {name: 1 / experience.uprating}
        contracts += [contract.model_copy(update=one_pound | {"indexation": each}) for each in indexations]
        amounts[fixed, first : first + len(rates)] = (benefit * rise)[fixed, None] * spread
        amounts[usual, len(contracts) - 1] = (benefit * rise)[usual]
    return contracts, amounts


def _nodes(rates: Floats) -> tuple[Floats, Floats]:
    """The rates to value at, and the weights `[policy, node]`."""
    codes, distinct = pd.factorize(rates, sort=True)
    count = _LEAST_NODES + math.ceil(np.ptp(distinct) / _RANGE_A_NODE) if len(distinct) else 0
    if len(distinct) <= count:
        return distinct, np.eye(len(distinct))[codes]
    (middle, half), nodes = (distinct[-1] + np.array([1, -1]) * distinct[0]) / 2, chebpts1(count)
    weights = chebvander((distinct - middle) / half, count - 1) @ np.linalg.inv(chebvander(nodes, count - 1))
    return middle + half * nodes, weights[codes]
