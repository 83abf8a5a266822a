"""An insurer's accounts are shown in cash, unless a price year was chosen."""

import pandas as pd

from abm.output.result import Result
from abm.present.formats import financial_year
from abm.studies.shared.prices import chosen_year, deflated


def shown_money(result: Result, name: str) -> pd.DataFrame:
    table = result[name]
    return deflated(table, result.columns[name], table["price_index"]) if chosen_year(result) else table


def money_basis(result: Result) -> str:
    year = chosen_year(result)
    return f"{financial_year(year)} prices" if year else "in cash"
