"""A table that arrives in parts."""

from contextlib import AbstractContextManager
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from abm.output.columns import Columns, described

_ROW_GROUP = 250_000


class TableStream(AbstractContextManager["TableStream"]):
    """Writes each part to `folder` as it comes, or else keeps the parts in memory."""

    def __init__(self, name: str, columns: Columns, folder: Path | None) -> None:
        self._columns, self._path = columns, folder / f"{name}.parquet" if folder else None
        self._parts: list[pd.DataFrame] = []
        self._writer: pq.ParquetWriter | None = None

    def add(self, part: pd.DataFrame) -> None:
        if self._path is None:
            self._parts.append(part)
            return
        table = described(part, self._columns)
        if self._writer is None:
            repeated = [name for name, kind in part.dtypes.items() if kind == "category" or kind.itemsize < 8]
            self._writer = pq.ParquetWriter(self._path, table.schema, use_dictionary=repeated)
        self._writer.write_table(table, _ROW_GROUP)

    def __exit__(self, *error: object) -> None:
        if self._writer is not None:
            self._writer.close()

    @property
    def table(self) -> pd.DataFrame | Path:
        return self._path or pd.concat(self._parts, ignore_index=True)
