"""The measures of `years.parquet`, from the books."""

import numpy as np

from abm.output.measures import BOOK_COLUMNS, PUBLIC_COSTS, YEAR_COLUMNS
from calibration.infrastructure.arrays import Floats, Records

MEASURES = tuple(name for name in YEAR_COLUMNS if name not in ("year", "price_index"))


def measures_of(books: Records, flows: Records, accounts: Records) -> dict[str, Floats]:
    """Each has the shape of `books`. The insurer's `flows` and `accounts` have a further axis of methods."""
    found = {name: books[name] for name in BOOK_COLUMNS}
    found |= {name: flows[name].sum(axis=-1) for name in ("people", "premiums", "equity_receipts", "claims")}
    paid_at_home = found["supported_at_home"] + found["self_funding_at_home"]
    found |= {
        "paid_care_at_home": paid_at_home,
        "care_at_home": paid_at_home
        + found["family_care"]
        + found["other_family_care"]
        + found["unmet_need"],
        "care_home": found["nhs_funded"]
        + found["supported_in_care_home"]
        + found["self_funding_in_care_home"],
        "council_supported": found["supported_at_home"] + found["supported_in_care_home"],
        "policies": flows["people"][..., 1:].sum(axis=-1),
        "reserve": accounts["reserve"].sum(axis=-1),
        "insurer_profit": accounts["profit"].sum(axis=-1),
        "public_cost": np.sum([sign * found[name] for name, sign in PUBLIC_COSTS.items()], axis=0),
    }
    return {name: found[name] for name in MEASURES}
