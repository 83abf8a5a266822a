"""Showing a study's money in the prices of `output.price_year`. Where that is unset, nothing changes."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

from abm.output.columns import NOMINAL, REAL, Column, Columns
from abm.output.result import Result
from abm.present.formats import financial_year
from abm.scenario.prices import to_price_year
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import Condition
from calibration.infrastructure.arrays import Floats

PRICE_KEY = "output.price_year"


class Repricing:
    """Converts finished figures, so that it can change no choice. They are pounds of the year `dated`, by
    default the first."""

    def __init__(self, scenario: Scenario, dated: int | None = None) -> None:
        self.year = scenario.output.price_year
        self.factor = to_price_year(scenario, dated) if self.year else 1

    def figures(self, figures: Mapping[str, Any], names: Iterable[str] | None = None) -> dict[str, Any]:
        """With these names converted, or by default all."""
        money = set(figures if names is None else names)
        return {
            name: value * self.factor if name in money and value is not None else value
            for name, value in figures.items()
        }

    def table(self, table: pd.DataFrame, columns: Columns) -> pd.DataFrame:
        return table.assign(**{name: table[name] * self.factor for name in real_money(columns)})

    def tables(
        self, tables: Mapping[str, pd.DataFrame], columns: Mapping[str, Columns]
    ) -> dict[str, pd.DataFrame]:
        return {name: self.table(table, columns[name]) for name, table in tables.items()}

    def labels(self, columns: Mapping[str, Columns]) -> dict[str, Columns]:
        """For converted tables. `StudyContext.result` relabels `REAL`, so this does the other units."""

        def label(column: Column) -> Column:
            if not self.year or not _is_real(column) or column.unit == REAL:
                return column
            return column._replace(unit=f"{column.unit}, {financial_year(self.year)} prices")

        return {table: {name: label(each[name]) for name in each} for table, each in columns.items()}


def _is_real(column: Column) -> bool:
    return column.unit.startswith("GBP") and column.unit != NOMINAL


def real_money(columns: Columns) -> list[str]:
    """The columns in one year's pounds: real amounts and present values."""
    return [name for name, column in columns.items() if _is_real(column)]


def deflated(
    table: pd.DataFrame,
    columns: Columns,
    price_index: pd.Series | Floats,
    units: Collection[str] = (NOMINAL,),
) -> pd.DataFrame:
    """With each row's cash, which is the columns in these `units`, divided by that row's index."""
    cash = [name for name, column in columns.items() if name in table and column.unit in units]
    return table.assign(**{name: table[name] / price_index for name in cash})


def unpriced(because: str) -> Condition:
    """For money that the UK's consumer prices cannot convert."""
    return Condition((PRICE_KEY,), lambda _: False, because)


def chosen_year(result: Result) -> int | None:
    """The price year that was asked for, if the study could honour it."""
    return result.summary.get("price_year") if result.scenario.output.price_year else None


def prices_notes(result: Result, inputs: str = "", *, name_year: bool = True) -> list[str]:
    """What to say if a price year was chosen. `inputs` names any amounts that are not converted."""
    if not (year := chosen_year(result)):
        return []
    shown = [f"Money is in {financial_year(year)} prices."] * name_year
    return shown + [f"{inputs} stay in the pounds that they were given in."] * bool(inputs)
