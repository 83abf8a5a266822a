"""Policies as parts that the tables can value, each with its `chance`.

A policyholder between two of the tables' ages is a part at each. The insurer cannot see a resident's kind of
stay, so there is a part for each kind too.
"""

import numpy as np
import pandas as pd

from calibration.health.model import LAST_AGE
from calibration.health.stays import NURSING_SHARE, distinct_labels, likely_states, nursing_chances, places
from calibration.infrastructure.arrays import Floats
from products.contracts.settings import FIRST_AGE
from products.portfolio.business import Business

_MOST_DURATIONS = 2000  # of those alike in sex and age; beyond it they are rounded
_STEPS_IN_THE_ROOT = 24  # to about a week for a claim of a month, and a month for one of a year


def by_age(policies: pd.DataFrame, rows: np.ndarray) -> pd.DataFrame:
    """The parts of these rows: `row`, `age`, `state` and `chance`."""
    age = np.clip(policies["age"].to_numpy(float)[rows], FIRST_AGE, LAST_AGE)
    younger = age.astype(np.int64)
    between = np.flatnonzero(age > younger)
    row = np.append(rows, rows[between])
    return pd.DataFrame(
        {
            "row": row,
            "age": np.append(younger, younger[between] + 1),
            "state": policies["state"].to_numpy()[row],
            "chance": np.append(1 - (age - younger), (age - younger)[between]),
        },
        copy=False,
    )


def by_stay(parts: pd.DataFrame, policies: pd.DataFrame, business: Business) -> pd.DataFrame:
    """With each resident's part split by the kinds of stay that the claim's length and place make likely."""
    _, label = distinct_labels(business.health.states)
    stays = np.flatnonzero(np.bincount(label)[label] > 1)
    resident = np.isin(parts["state"], stays)
    if not resident.any():
        return parts
    residents = parts[resident]
    sex, years, nursing = (
        policies[name].to_numpy()[residents["row"]] for name in ("sex", "years_in_care", "nursing")
    )
    chances = _likely(
        pd.DataFrame({"sex": sex, "age": residents["age"].to_numpy(), "years": years}), business
    )
    if_nursing = np.array(nursing_chances(NURSING_SHARE))[places(business.health.states)]
    fits = np.where(
        np.isnan(nursing)[:, None], 1.0, np.where(nursing[:, None] == 1, if_nursing, 1 - if_nursing)
    )
    chances = (chances * fits)[:, stays]
    chances *= residents[["chance"]].to_numpy() / chances.sum(axis=1, keepdims=True)
    split = (residents.assign(state=stay, chance=each) for stay, each in zip(stays, chances.T, strict=True))
    return pd.concat([parts[~resident], *split], ignore_index=True)


def _likely(residents: pd.DataFrame, business: Business) -> Floats:
    if len(residents.drop_duplicates()) > _MOST_DURATIONS:
        roots = np.round(np.sqrt(residents["years"]) * _STEPS_IN_THE_ROOT) / _STEPS_IN_THE_ROOT
        residents = residents.assign(years=roots**2)
    alike = residents.groupby(list(residents), dropna=False, sort=False)
    kinds = (values.to_numpy() for _, values in alike.head(1).items())
    return np.asarray(likely_states(business.health, business.start_year, *kinds)[alike.ngroup()])
