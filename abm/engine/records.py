"""The state of a retiree, and the totals that a year adds up."""

import numpy as np

from abm.output.measures import BOOK_COLUMNS
from calibration.arrays import Records

# What a healthy year touches comes first, so that it shares a cache line.
_FIELDS = np.dtype(
    [
        ("key", np.int64),  # of the person's random draws
        ("weight", np.float64),
        ("savings", np.float64),  # negative when fees are owed against the home
        ("home", np.float64),  # their share, at the year's opening prices, before any equity release
        ("accrued", np.float64),  # interest and everyday saving, credited when the year ends
        ("age", np.int16),
        ("income_fell", np.int16),  # the last year in which a partner died or entered a care home
        ("widowed", np.int16),  # the year of a partner's death, or 0
        ("entry_year", np.int16),
        ("sex", np.int8),
        ("state", np.int8),
        ("care", np.int8),
        ("risk_class", np.int8),
        ("segment", np.int8),
        ("method", np.int8),  # of the policy in force
        ("region", np.int8),
        ("partnered", np.bool_),  # has a living partner
        ("richer", np.bool_),
        ("with_others", np.bool_),
        ("bought", np.int8),  # the method of the policy bought, even if it has ended
        ("household_size", np.int8),  # at entry
        ("partnered_at_purchase", np.bool_),
        ("died_in_debt", np.bool_),
        ("issue_year", np.int16),
        ("lapse_year", np.int16),
        ("death_year", np.int16),
        ("cap_year", np.int16),
        ("state_pension", np.float64),  # a year, at the start year's earnings
        ("private_pension", np.float64),  # a year, at the start year's prices
        ("cover", np.float64),  # a multiple of the standard benefits
        ("cover_bought", np.float64),
        ("price", np.float64),  # at issue: the yearly or single premium, the share ceded or the sum lent
        ("home_at_issue", np.float64),
        ("equity_share", np.float64),
        ("loan", np.float64),  # at the year's start
        ("reserve", np.float64),
        ("package", np.float64),  # of care at home, over the mean; 0 until it is first needed
        ("meter", np.float64),  # progress towards a lifetime cap
        ("weeks_metered", np.float64),  # of paid care under a cap, until it is reached
        ("weeks_funded", np.float64),  # of a publicly funded place, without a break
        ("weeks_unprotected", np.float64),  # for which the home could have counted
        ("weeks_to_sale", np.float64),  # infinite unless the home is on the market
        ("home_sold_for", np.float64),
        # Totals over the person's time in the simulation.
        ("years_at_home", np.float64),
        ("years_in_care_home", np.float64),
        ("years_paid", np.float64),
        ("care_cost", np.float64),
        ("council_paid", np.float64),
        ("person_paid", np.float64),
        ("premiums", np.float64),
        ("claims", np.float64),
        ("equity_paid", np.float64),
        ("estate", np.float64),
        ("real_care_cost", np.float64),
        ("real_council_paid", np.float64),
        ("real_person_paid", np.float64),
        ("real_cost_at_council_rate", np.float64),
        ("real_net_cost", np.float64),
        ("real_capital_spent", np.float64),
        ("real_wealth_at_entry", np.float64),
        ("real_wealth_at_onset", np.float64),  # NaN until care is first paid for
    ],
    align=True,
)

LINE = 64  # bytes in a cache line
RETIREE = np.dtype(
    {
        "names": list(_FIELDS.names or ()),
        "formats": [_FIELDS[name] for name in _FIELDS.names or ()],
        "itemsize": -(-_FIELDS.itemsize // LINE) * LINE,
    },
    align=True,
)


def new_retirees(count: int) -> Records:
    """Blank records, each starting on a cache line."""
    memory = np.zeros(count * RETIREE.itemsize + LINE, np.uint8)
    start = -memory.ctypes.data % LINE
    return memory[start : start + count * RETIREE.itemsize].view(RETIREE)


BOOKS = np.dtype([(name, np.float64) for name in BOOK_COLUMNS])

# One for each segment and payment method. Under `Method.NONE`, `people` are the uninsured.
LEDGER = np.dtype(
    [
        (name, np.float64)
        for name in (
            "people", "claimants", "sold", "lapses", "premiums", "claims", "equity_receipts",
            "interest_on_receipts", "interest_on_claims", "active_life_reserve", "claims_reserve",
            "equity_assets", "new_claims", "expected_new_claims",
        )
    ]
)  # fmt: skip

# What standard cover is worth at a year's end, and the chance that a claim starts in the year, as priced.
VALUES = np.dtype(
    [(name, np.float64) for name in ("benefits", "benefits_with_lapses", "premiums", "home", "loan", "onset")]
)
