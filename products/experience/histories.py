"""Each policy's history, from an insurer's dated file.

Times are those of `calibration.day_count`. A policy starts as its day does, and an event falls at noon.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from calibration.day_count import time_of
from calibration.health.model import Care, HealthModel
from calibration.health.stays import labels
from calibration.infrastructure.files.tables import RowCheck
from products.contracts.contract import Contract
from products.contracts.methods import Method
from products.portfolio.policy_file import DEAD, IMMEDIATE, LAPSED, METHODS, PolicyFile, read_policy_file

EVENT_DATES = ("claim_date", "death_date", "lapse_date")


def read_dated(
    path: str | Path, health: HealthModel, contract: Contract, ignored: Sequence[str] = ()
) -> PolicyFile:
    """A file in which everything that has happened has its date."""
    in_care = [
        name for name, care in zip(labels(health.states), health.care, strict=True) if care != Care.NONE
    ]

    def needed(name: str, cause: str, *statuses: str) -> RowCheck:
        def is_bad(rows: pd.DataFrame) -> pd.Series:
            exempt = (rows["method"] == METHODS[IMMEDIATE]) & (name == "claim_date")
            return rows[name].isna() & ~exempt & (rows["state"].isin(statuses) | (not statuses))

        return RowCheck("policy_id", f"has no {name}, which is needed {cause}", is_bad)

    checks = [
        *(needed(name, "to measure exposure") for name in ("date_of_birth", "issue_date")),
        needed("death_date", "for someone who has died", DEAD),
        needed("lapse_date", "for a policy that has lapsed", LAPSED),
        needed("claim_date", "for someone in care", *in_care[:-1]),
        RowCheck(
            "months_in_care", "cannot stand for the date of a claim", lambda rows: rows["months_in_care"] > 0
        ),
        RowCheck("claim_date", "is after the lapse", lambda rows: rows["claim_date"] > rows["lapse_date"]),
    ]
    return read_policy_file(path, health, contract, ignored=ignored, checks=checks)


def histories(rows: pd.DataFrame) -> pd.DataFrame:
    """With the times `born`, `issued`, `claimed`, `died` and `lapsed`, infinite for what has not happened.

    `claim_day` is the start of the day of the claim.
    """
    times = {
        name: np.nan_to_num(time_of(rows[column].to_numpy(), at_noon=True), nan=np.inf)
        for name, column in zip(("claimed", "died", "lapsed"), EVENT_DATES, strict=True)
    }
    return pd.DataFrame(
        {
            "sex": rows["sex"].cat.codes.astype(np.int64),
            "weight": rows["weight"],
            "regular": rows["method"] == METHODS[Method.REGULAR],
            "immediate": rows["method"] == METHODS[IMMEDIATE],
            "nursing": rows["home_type"].cat.codes.replace(-1, np.nan),
            "born": time_of(rows["date_of_birth"].to_numpy()),
            "issued": time_of(rows["issue_date"].to_numpy()),
            "claim_day": time_of(rows["claim_date"].to_numpy()),
            **times,
        }
    )
