"""The expected utility of each option.

    V = E[ Σ β^t u(c_t) + β^T θ u(κ + estate after tax) ],   u(c) = c^(1-γ) / (1-γ)

With A = φ/(1-φ) for a bequest share φ, and a threshold c_b: θ = A^γ and κ = A c_b, so that a bequest b is
worth A years of spending c_b + b/A.
"""

import math

import numpy as np

from abm.choice.utility.futures import ENDINGS, OUTCOMES, locate
from abm.choice.utility.outcomes import ALONE, WITH_CHILDREN, WITH_PARTNER
from abm.choice.utility.outlook import Outlook
from abm.choice.utility.shoppers import BY_EQUITY, BY_REGULAR, BY_SINGLE
from abm.engine.codes import EQUITY_LOAN
from abm.household.estate import inheritance_tax
from abm.household.income import gross_pension, net_pension
from calibration.arrays import Floats, Record, Records
from calibration.compiled import inlined_rule, vector_rule
from calibration.health.model import RETIREMENT_AGE

UNIT = 20_000.0  # of real spending, which keeps its powers near 1
_NEGLIGIBLE = 1e-3  # a discounted chance


@inlined_rule
def utility(spending: float, aversion: int) -> float:
    if aversion == 1:
        return math.log(spending)
    return spending ** (1 - aversion) / (1 - aversion)


@inlined_rule
def means_at_onset(
    shopper: Record, way: int, price: float, rules: Record, date: Record
) -> tuple[float, float]:
    """The person's own savings and home at a date, having bought at this price."""
    savings = shopper.savings - (way == BY_SINGLE) * price * (1 - rules.premium_tax_relief)
    growth = date.loan_growth if rules.equity_method == EQUITY_LOAN else date.house_growth
    home = shopper.home * date.house_growth - (way == BY_EQUITY) * price * growth
    return max(savings, 0.0) * date.savings_growth[shopper.richer], max(home, 0.0)


@vector_rule
def option_values(
    values: Floats,
    shoppers: Records,
    outlook: Outlook,
    covers: Floats,
    trust: float,
    years: float,
    scratch: Floats,
) -> None:
    """Add each affordable option's utility to `values[person, option]`, where option 0 is doing nothing.

    `trust` is the believed chance that a claim is paid, and `years` is A.
    """
    for place in range(len(shoppers)):
        shopper, found = shoppers[place], values[place]
        for at in range(len(outlook.dates)):
            rules, date = outlook.rules[at], outlook.dates[at]
            weights = outlook.weights[at, shopper.sex, shopper.risk_level, shopper.age - RETIREMENT_AGE]
            if weights.onset < _NEGLIGIBLE:
                continue
            income, unit = net_pension(shopper, rules), UNIT * rules.prices
            uninsured = 0.0
            for option in range(len(found)):
                if option and not shopper.affordable >> (option - 1) & 1:
                    continue
                way, level = divmod(option - 1, len(covers))
                price = shopper.prices[way] * covers[level] if option else 0.0
                savings, home = means_at_onset(shopper, way, price, rules, date)

                # Benefits top income up to the floor whether or not a premium is then paid from it.
                spending = max(income + savings * date.savings_spent[shopper.richer], date.floor)
                healthy = utility(spending / unit, shopper.risk_aversion)
                found[option] += weights.healthy * healthy
                if way == BY_REGULAR:
                    left = max(spending - price * (1 - rules.premium_tax_relief), date.floor / 10)
                    found[option] += weights.paying * (utility(left / unit, shopper.risk_aversion) - healthy)

                unpaid = uninsured
                if option == 0 or (way != BY_REGULAR and trust < 1):
                    unpaid = _care_value(shopper, savings, home, 0, at, weights, outlook, years, scratch)
                if option == 0:
                    uninsured = paid = unpaid
                else:
                    paid = _care_value(
                        shopper, savings, home, level + 1, at, weights, outlook, years, scratch
                    )
                found[option] += trust * paid + (1 - trust) * unpaid


@vector_rule
def _care_value(
    shopper: Record,
    savings: float,
    home: float,
    cover: int,
    at: int,
    weights: Record,
    outlook: Outlook,
    years: float,
    scratch: Floats,
) -> float:
    """From the end of health: with a partner who keeps their own wealth, or else alone with all of it."""
    rules, date = outlook.rules[at], outlook.dates[at]
    partner_savings = max(shopper.partner_savings, 0.0) * date.savings_growth[shopper.richer]
    partner_home = shopper.partner_home * date.house_growth
    residence, pension = shopper.children * (home + partner_home), gross_pension(shopper, rules)
    value, together = 0.0, shopper.partnered * weights.partner_alive
    for alone in range(2):
        chance = 1 - together if alone else together
        if chance * weights.onset < _NEGLIGIBLE:
            continue
        situation = (WITH_CHILDREN if shopper.children else ALONE) if alone else WITH_PARTNER
        own_savings, own_home = savings + alone * partner_savings, home + alone * partner_home
        _interpolate(scratch, outlook, at, situation, pension, own_savings, own_home, cover)
        kept = (1 - alone) * (partner_savings + partner_home)
        per_unit = 1 / (UNIT * rules.prices)
        for ending in range(ENDINGS):
            estate = max(scratch[ending], 0.0) + kept
            estate -= inheritance_tax(estate, residence, shopper.bands, rules)
            scratch[ending] = (date.bequest_threshold + estate * (shopper.bequest_motive / years)) * per_unit
        for stage in range(ENDINGS, OUTCOMES):
            scratch[stage] = max(scratch[stage] * per_unit, date.floor * per_unit)
        value += chance * _weighted_utility(scratch, weights.outcomes, shopper.risk_aversion)
    return value


@inlined_rule
def _interpolate(
    found: Floats,
    outlook: Outlook,
    at: int,
    situation: int,
    pension: float,
    savings: float,
    home: float,
    cover: int,
) -> None:
    row, higher = locate(outlook.pensions[at], pension)
    column, richer = locate(outlook.savings[at], savings)
    layer, larger = locate(outlook.homes[at], home)
    table, (y, s, h) = (
        outlook.outcomes[at, situation],
        (np.float32(higher), np.float32(richer), np.float32(larger)),
    )
    for outcome in range(OUTCOMES):
        low = _between(
            _between(
                table[row, column, layer, cover, outcome], table[row, column, layer + 1, cover, outcome], h
            ),
            _between(
                table[row, column + 1, layer, cover, outcome],
                table[row, column + 1, layer + 1, cover, outcome],
                h,
            ),
            s,
        )
        high = _between(
            _between(
                table[row + 1, column, layer, cover, outcome],
                table[row + 1, column, layer + 1, cover, outcome],
                h,
            ),
            _between(
                table[row + 1, column + 1, layer, cover, outcome],
                table[row + 1, column + 1, layer + 1, cover, outcome],
                h,
            ),
            s,
        )
        found[outcome] = _between(low, high, y)


@inlined_rule
def _between(low: float, high: float, part: float) -> float:
    return low + part * (high - low)


@vector_rule
def _weighted_utility(spending: Floats, weights: Floats, aversion: int) -> float:
    """Σ weight × u(spending). Whole powers are multiplied out, which is many times faster than `pow`."""
    total, one = np.float32(0), np.float32(1)
    if aversion <= 1:
        for outcome in range(OUTCOMES):
            total += weights[outcome] * np.float32(utility(spending[outcome], aversion))
        return float(total)
    power = aversion - 1
    for outcome in range(OUTCOMES):
        first = one / spending[outcome]
        second = first * first
        fourth = second * second
        term = (first if power & 1 else one) * (second if power & 2 else one) * (fourth if power & 4 else one)
        total += weights[outcome] * term * (fourth * fourth if power & 8 else one)
    return float(total) / -power
