"""The official tables that the population is fitted to."""

from contextlib import suppress
from pathlib import Path

import pandas as pd

from calibration.infrastructure.files.tables import InputColumn, column_names, read_tallied


def official_table(folder: Path, name: str) -> pd.DataFrame:
    """One table of the folder, with every column that holds only numbers as numbers."""
    path = folder / name
    table, tally = read_tallied(
        path, [InputColumn(heading, "text", blanks=True) for heading in column_names(path)]
    )
    tally.assume("from them the ages, areas and periods that the population is fitted to")
    table = table.astype(object).where(table.notna(), None).reset_index(drop=True)
    for heading in table:
        with suppress(ValueError):
            table[heading] = pd.to_numeric(table[heading])
    return table
