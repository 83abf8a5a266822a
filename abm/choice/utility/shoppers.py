"""What a person knows of themselves as they weigh cover."""

import numpy as np

from abm.choice.offer import Offer
from abm.choice.settings import ChoiceSettings
from abm.engine.codes import BEQUEST, REGULAR, RISK_AVERSION, SINGLE, STATE_PAYS
from abm.household.estate import has_descendants, tax_bands
from abm.household.traits import has_trait
from abm.insurance.sales import can_afford
from calibration.arrays import Floats, Ints, Record, Records
from calibration.compiled import rule
from calibration.draws import FOR_LIFE, uniform
from calibration.health.classes import PRIVATE_LEVELS

BY_REGULAR, BY_SINGLE, BY_EQUITY = WAYS = (0, 1, 2)

# Money is in the central economy's pounds for the year. Pensions are as in `RETIREE`, and half of a couple's.
SHOPPER = np.dtype(
    [
        (name, np.float64)
        for name in (
            "state_pension",
            "private_pension",
            "savings",
            "home",
            "partner_savings",
            "partner_home",
            "bands",
        )
    ]
    + [("prices", np.float64, len(WAYS))]  # of standard cover
    + [("affordable", np.int64)]  # a bit for each option, by way of paying and then cover
    + [(name, np.int8) for name in ("age", "sex", "risk_level", "risk_aversion", "richer")]
    + [(name, np.bool_) for name in ("partnered", "children", "bequest_motive", "believes_state_pays")],
    align=True,
)


def shoppers(offer: Offer, choice: ChoiceSettings, central_prices: float) -> Records:
    found = np.zeros(len(offer.rows), SHOPPER)
    _describe(
        found, offer.retirees, offer.rows, offer.partners, offer.prices, offer.rules, np.array(choice.covers),
        central_prices, choice.least_risk_aversion, choice.most_risk_aversion, choice.bequest_motive_share,
        choice.believes_state_pays,
    )  # fmt: skip
    return found


@rule
def _describe(
    found: Records,
    retirees: Records,
    rows: Ints,
    partners: Ints,
    prices: Floats,
    rules: Record,
    covers: Floats,
    central_prices: float,
    least_aversion: int,
    most_aversion: int,
    bequest_motive_share: float,
    believes_state_pays: float,
) -> None:
    scale = central_prices / rules.prices
    for place in range(len(rows)):
        shopper, person, partner = found[place], retirees[rows[place]], retirees[partners[place]]
        shopper.state_pension = (person.state_pension + partner.state_pension) / 2
        shopper.private_pension = (person.private_pension + partner.private_pension) / 2
        shopper.savings, shopper.home = person.savings * scale, person.home * scale
        shopper.partner_savings = person.partnered * partner.savings * scale
        shopper.partner_home = person.partnered * partner.home * scale
        shopper.age, shopper.sex, shopper.richer = person.age, person.sex, person.richer
        shopper.risk_level, shopper.partnered = person.risk_class % PRIVATE_LEVELS, person.partnered
        shopper.bands, shopper.children = tax_bands(person, rules), has_descendants(person, rules)
        aversion = uniform(person.key, FOR_LIFE, RISK_AVERSION) * (most_aversion - least_aversion + 1)
        shopper.risk_aversion = least_aversion + int(aversion)
        shopper.bequest_motive = has_trait(person, BEQUEST, bequest_motive_share)
        shopper.believes_state_pays = has_trait(person, STATE_PAYS, believes_state_pays)
        for way in WAYS:
            method = (REGULAR, SINGLE, rules.equity_method)[way]
            price = prices[person.sex, person.age, method]
            shopper.prices[way] = price * scale
            for cover in range(len(covers)):
                affordable = can_afford(person, partner, method, price * covers[cover], rules)
                shopper.affordable |= affordable << (way * len(covers) + cover)
