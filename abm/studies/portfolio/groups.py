"""A book's values by the user's own groups."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from abm.output.columns import NOMINAL, Column, Columns
from calibration.health.model import SEXES
from calibration.infrastructure.errors import InputError, unknown
from calibration.infrastructure.files.columns import simplified
from products.portfolio.book import Book
from products.portfolio.policy_file import METHODS

_TOTALS = {
    "policies": Column("policies", "In force on the day of valuation."),
    "claimants": Column("policies", "Those on claim."),
    "reserve": Column(NOMINAL, "Their reserves, on the reserving basis."),
    "equity_value": Column(NOMINAL, "Their equity shares and loans, net of expenses."),
    "guarantee": Column(NOMINAL, "Their no-negative-equity guarantees."),
}
_OF_BUYERS = {simplified(name): name for name in ("sex", "method", "issue_year", "issue_age", "cover")}


def group_columns(names: Sequence[str]) -> Columns:
    if clash := [name for name in names if name in _TOTALS]:
        raise InputError(f"The table of groups has its own column '{clash[0]}'. Rename yours to group by it.")
    return {
        name: Column("", "Each column that is named in `--group-by`, as text.") for name in names
    } | _TOTALS


def check_simulated_groups(names: Sequence[str]) -> None:
    if missing := [name for name in names if simplified(name) not in _OF_BUYERS]:
        raise unknown("column of the simulated book", missing[0], _OF_BUYERS.values())


def simulated_groups(sold: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """In a column that only the user's file has, simulated policies are a group of their own."""
    sold = sold.assign(sex=np.array(SEXES)[sold["sex"]], method=sold["method"].map(METHODS))
    known = {name: _OF_BUYERS.get(simplified(name)) for name in names}
    labels = {
        name: sold[own].astype(str).str.removesuffix(".0") if own else "(simulated)"
        for name, own in known.items()
    }
    return pd.DataFrame(labels, sold.index, dtype="string")


def group_totals(book: Book, values: pd.DataFrame, labels: pd.DataFrame) -> pd.DataFrame:
    """Of the policies that are in force on the first day."""
    rows = book.policies
    each = {"policies": 1.0, "claimants": book.experience.in_care[rows["state"]] * 1.0}
    totals = values.assign(**each)[list(_TOTALS)].mul(rows["weight"], axis=0)[rows["entry"] == 0]
    return totals.groupby([labels[name] for name in labels], sort=True).sum().reset_index()
