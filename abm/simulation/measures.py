"""The measures of `years.parquet`, from the books."""

import numpy as np

from abm.output.measures import BOOK_COLUMNS, PUBLIC_COSTS, YEAR_COLUMNS
from calibration.infrastructure.arrays import Floats, Records

MEASURES = tuple(name for name in YEAR_COLUMNS if name not in ("year", "price_index"))


def measures_of(books: Records, flows: Records, accounts: Records) -> dict[str, Floats]:
    """Each has the shape of `books`. The insurer's `flows` and `accounts` have a further axis of methods."""
    measures = {name: books[name] for name in BOOK_COLUMNS}
    measures |= {
        name: flows[name].sum(axis=-1) for name in ("people", "premiums", "equity_receipts", "claims")
    }
    paid_at_home = measures["supported_at_home"] + measures["self_funding_at_home"]
    measures |= {
        "paid_care_at_home": paid_at_home,
        "care_at_home": paid_at_home
        + measures["family_care"]
        + measures["other_family_care"]
        + measures["unmet_need"],
        "care_home": measures["nhs_funded"]
        + measures["supported_in_care_home"]
        + measures["self_funding_in_care_home"],
        "council_supported": measures["supported_at_home"] + measures["supported_in_care_home"],
        "policies": flows["people"][..., 1:].sum(axis=-1),
        "reserve": accounts["reserve"].sum(axis=-1),
        "insurer_profit": accounts["profit"].sum(axis=-1),
        "public_cost": np.sum([sign * measures[name] for name, sign in PUBLIC_COSTS.items()], axis=0),
    }
    return {name: measures[name] for name in MEASURES}
