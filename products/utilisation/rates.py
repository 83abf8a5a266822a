"""Rates of utilisation, from the totals of an experience study."""

from typing import Any

import numpy as np
import pandas as pd

from calibration.infrastructure.arrays import Floats
from calibration.sampling_error import ratio
from products.utilisation.claims import SETTINGS
from products.utilisation.experience import MEASURES, YEARS

_FEW_CLAIMS = 10
# Each rate's numerator, denominator and meaning.
RATIOS = {
    "utilisation": ("paid", "available", "Paid over available."),
    "days_utilisation": (
        "available_on_service_days",
        "available",
        "Days with a service, weighted by their maximum.",
    ),
    "amount_utilisation": ("paid", "available_on_service_days", "Paid over the maximum on those days."),
}


def rate_table(totals: Floats, has_settings: bool) -> pd.DataFrame:
    """From totals `[setting, year, measure, group]`. The row for all years has no `year`."""
    settings = {"all": totals.sum(axis=0)} | (
        dict(zip(SETTINGS, totals, strict=True)) if has_settings else {}
    )
    rows = []
    for setting, by_year in settings.items():
        for year, cell in [(None, by_year.sum(axis=0)), *zip(YEARS, by_year, strict=True)]:
            if not cell[0].any():
                continue
            by_group = dict(zip(MEASURES, cell, strict=True))
            enough = np.count_nonzero(cell[0]) >= _FEW_CLAIMS  # groups, each with a claim or more
            row: dict[str, Any] = {"setting": setting, "year": year}
            row |= {name: by_group[name].sum() for name in MEASURES}
            for name, (top, bottom, _) in RATIOS.items():
                row[name], error = ratio(by_group[top], by_group[bottom])
                row[f"{name}_standard_error"] = error if enough else np.nan
            rows.append(row | {"salvage": 1 - row["utilisation"]})
    return pd.DataFrame(rows).astype({"year": "Int64"})
