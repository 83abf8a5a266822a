"""A run's totals as tables, with their sampling errors."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import NOMINAL, Column
from abm.output.measures import PRICE_INDEX, YEAR, YEAR_COLUMNS
from abm.simulation.accounts import by_method
from abm.simulation.engine import Engine
from abm.simulation.measures import MEASURES, measures_of
from abm.state.codes import CHOICE_OF_METHOD, CHOICES
from abm.world.world import World
from calibration.infrastructure.arrays import Floats, Records
from calibration.population.records import SEGMENTS
from calibration.sampling_error import standard_error
from products.contracts.methods import Method

_POLICIES = "policies"
INSURER_COLUMNS = {
    "year": YEAR,
    "price_index": PRICE_INDEX,
    "method": Column("", "regular, single, equity_share or equity_loan."),
    "price_factor": Column("multiple", "The year's prices over the tariff; 1 unless the insurer reprices."),
    "policies": YEAR_COLUMNS["policies"],
    "claimants": Column(_POLICIES, "On claim at the year's start."),
    "sold": Column(_POLICIES, "Issued on the year's first day."),
    "lapses": Column(_POLICIES, "Given up on the year's first day."),
    "premiums": YEAR_COLUMNS["premiums"],
    "equity_receipts": YEAR_COLUMNS["equity_receipts"],
    "claims": YEAR_COLUMNS["claims"],
    "expenses": Column(NOMINAL, "Of issuing and running policies, and on receipts and claims."),
    "investment_income": Column(NOMINAL, "Interest on cash, or its cost when cash is negative."),
    "cash": Column(NOMINAL, "Invested assets at the year's end."),
    "equity_assets": Column(
        NOMINAL, "The value of equity shares and loans at the year's end, net of expenses and the guarantee."
    ),
    "active_life_reserve": Column(NOMINAL, "The liability for policies not on claim at the year's end."),
    "claims_reserve": Column(NOMINAL, "The liability for policies on claim at the year's end."),
    "reserve": YEAR_COLUMNS["reserve"],
    "net_assets": Column(NOMINAL, "Cash and equity assets less the reserve, at the year's end."),
    "profit": YEAR_COLUMNS["insurer_profit"],
}
SEGMENT = Column("", "At entry: A and B rent, C and D own; B and C have the higher incomes.")
CHOICE = Column("", "none, regular, single or equity_release.")
SEGMENT_COLUMNS = {
    "year": YEAR,
    "segment": SEGMENT,
    "choice": CHOICE,
    "people": Column("people aged 65+", "With this kind of policy in force at the year's start."),
    "sold": INSURER_COLUMNS["sold"],
    **{name: YEAR_COLUMNS[name] for name in ("premiums", "equity_receipts", "claims")},
}
ERROR_COLUMNS = {
    name: column if name == "year" else Column(column.unit, f"The standard error of `{name}`.")
    for name, column in YEAR_COLUMNS.items()
    if name != "price_index"
}


@dataclass
class Totals:
    """The books of a run, each by `[year, group, ...]`."""

    world: World
    books: Records
    ledger: Records
    accounts: Records
    price_factors: Floats
    declined: int
    areas: Floats | None  # [year, measure, area, group]

    @classmethod
    def of(cls, model: Engine) -> "Totals":
        insurer = model.insurer
        return cls(
            model.world,
            model.council.books,
            insurer.ledger,
            insurer.accounts,
            price_factors=insurer.price_factors,
            declined=insurer.declined,
            areas=model._by_area.measures if model._by_area else None,
        )

    def add(self, other: "Totals") -> None:
        for name in ("books", "ledger", "accounts"):
            getattr(self, name).view(np.float64)[...] += getattr(other, name).view(np.float64)
        self.declined += other.declined
        if self.areas is not None and other.areas is not None:
            self.areas += other.areas


def measures_by_group(totals: Totals) -> dict[str, Floats]:
    """Each measure of `years.parquet`, `[year, group]`."""
    return measures_of(totals.books, by_method(totals.ledger), totals.accounts)


def measures_by_area(totals: Totals) -> dict[str, Floats]:
    """The same, `[year, area, group]`; none if the run kept no books by area."""
    return {} if totals.areas is None else dict(zip(MEASURES, totals.areas.swapaxes(0, 1), strict=True))


def year_row(totals: Totals, year: int) -> dict[str, float]:
    """One row of `years.parquet`, for a year counted from 0."""
    params = totals.world.params[year]
    one_year = replace(
        totals, books=totals.books[year], ledger=totals.ledger[year], accounts=totals.accounts[year]
    )
    sums = {name: float(values.sum()) for name, values in measures_by_group(one_year).items()}
    return {"year": int(params["year"]), "price_index": float(params["price_index"]), **sums}


def yearly_tables(totals: Totals) -> dict[str, pd.DataFrame]:
    years, errors = years_and_errors(measures_by_group(totals), totals.world.params)
    return {
        "years": years,
        "standard_errors": errors,
        "insurer": _insurer(totals),
        "segments": _segments(totals),
    }


def years_and_errors(measures: dict[str, Floats], params: Records) -> tuple[pd.DataFrame, pd.DataFrame]:
    sums = {name: values.sum(axis=-1) for name, values in measures.items()}
    errors = {name: standard_error(values) for name, values in measures.items()}
    return (
        pd.DataFrame({"year": params["year"], "price_index": params["price_index"], **sums}),
        pd.DataFrame({"year": params["year"], **errors}),
    )


def _insurer(totals: Totals) -> pd.DataFrame:
    params, flows = totals.world.params, by_method(totals.ledger)
    methods = [Method.REGULAR, Method.SINGLE, Method(params["equity_method"][0])]
    yearly = {
        "year": params["year"],
        "price_index": params["price_index"],
        "price_factor": totals.price_factors,
    }
    table: dict[str, Any] = {name: values.repeat(len(methods)) for name, values in yearly.items()}
    table["method"] = [method.name.lower() for method in methods] * len(params)
    for source in (flows, totals.accounts):
        table |= {name: source[name].sum(axis=1)[:, methods].ravel() for name in source.dtype.names or ()}
    return pd.DataFrame(table).rename(columns={"people": "policies"})[list(INSURER_COLUMNS)]


def _segments(totals: Totals) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(
        [totals.world.params["year"], SEGMENTS, CHOICES], names=["year", "segment", "choice"]
    )
    choices = np.eye(len(CHOICES))[list(CHOICE_OF_METHOD)]
    names = [name for name in SEGMENT_COLUMNS if name not in index.names]
    sums = {name: (totals.ledger[name].sum(axis=1) @ choices).ravel() for name in names}
    return pd.DataFrame(sums, index=index).reset_index()
