"""The share of the maximum benefit that claimants will draw.

    used = projected_utilisation(
        basis, "reimbursement", model.care, years, fee_index=1.035**years, benefit_index=1.02**years
    )
    expected_claims = (occupancy * maximum_benefit * used).sum(axis=-1)

The rates are by current setting, so weighting them by a health model's occupancy allows for transfers. A pool
of money runs down by what is paid, so at `maximum_benefit * used`.
"""

from collections.abc import Sequence
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from calibration.health.model import Care
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import unknown
from products.utilisation.settings import BenefitType, UtilisationBasis


def projected_utilisation(
    basis: UtilisationBasis,
    benefit_type: BenefitType,
    care: Sequence[Care],
    years: ArrayLike = 0.0,
    *,
    fee_index: ArrayLike = 1.0,
    benefit_index: ArrayLike = 1.0,
) -> Floats:
    """Paid over available, `[..., state]`, for health states that call for `care`; 0 where they need none.

    `years` counts from the start of the projection, when `basis` holds. `fee_index` and `benefit_index` are
    care fees and the maximum benefit at those times, in cash terms, over their starting levels. The three
    broadcast, so they may be by scenario and year.

        cash            1
        indemnity       days
        reimbursement   days × min(1, amount × (1 + trend)^years × fee_index / benefit_index)
    """
    if benefit_type not in get_args(BenefitType):
        raise unknown("benefit type", benefit_type, get_args(BenefitType))
    times, squeeze = np.broadcast_arrays(np.asarray(years, float), np.divide(fee_index, benefit_index))
    settings = {
        Care.AT_HOME: (basis.days_at_home, basis.amount_at_home, basis.trend_at_home),
        Care.CARE_HOME: (basis.days_care_home, basis.amount_care_home, basis.trend_care_home),
    }
    used = np.zeros((*times.shape, len(care)))
    for state, setting in enumerate(care):
        if setting in settings:
            days, amount, trend = settings[setting]
            used[..., state] = 1.0 if benefit_type == "cash" else days
            if benefit_type == "reimbursement":
                used[..., state] *= np.minimum(1.0, amount * (1 + trend) ** times * squeeze)
    return used


def pool_left(daily_benefit: float, benefit_days: float, days_on_claim: float, utilisation: float) -> float:
    """What remains of a level pool of money, which extends the benefit past its nominal period."""
    return daily_benefit * max(0.0, benefit_days - days_on_claim * utilisation)
