"""Parquet and Stata files, whose rows are numbered from 1."""

import io
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from calibration.infrastructure.files.cells import Body, Cells, FindMargins, limit_rows
from calibration.infrastructure.files.layout import Sheet
from calibration.infrastructure.files.workbooks import reading

_CELLS_AT_ONCE = 20_000_000
_CODE_BEFORE_LABEL = re.compile(r"^-?\d+\s*[.:=]\s*(?=[^\W\d])")  # as in "1.male"


def parquet_sheet(file: str, data: bytes) -> Sheet:
    import pyarrow.parquet

    with reading(file, "Parquet"):
        source = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
    names = source.schema_arrow.names
    limit_rows(file, source.metadata.num_rows)

    def body(_: int, positions: Sequence[int], __: FindMargins) -> Body:
        with reading(file, "Parquet"):
            table = source.read(list({names[position] for position in positions}))
            return Body(np.arange(len(table)) + 1, [Cells.of(table[names[place]]) for place in positions])

    return Sheet("", [names], body)


def stata_sheet(file: str, data: bytes) -> Sheet:
    with reading(file, "Stata data"), pd.read_stata(io.BytesIO(data), iterator=True) as reader:
        names = list(reader.variable_labels())
        label_sets = reader.value_labels()
        # pandas has no public way to tell which set of labels a variable uses.
        labels = [label_sets.get(name, {}) for name in reader._lbllist]

    def body(_: int, positions: Sequence[int], __: FindMargins) -> Body:
        with reading(file, "Stata data"):
            frame = _stata_columns(data, list({names[place] for place in positions}), len(names))
        limit_rows(file, len(frame))
        cells = [
            Cells.of(
                pa.array(frame[names[place]], from_pandas=True),
                {str(code): _CODE_BEFORE_LABEL.sub("", label) for code, label in labels[place].items()},
            )
            for place in positions
        ]
        return Body(np.arange(len(frame)) + 1, cells)

    return Sheet("", [names], body)


def _stata_columns(data: bytes, names: list[str], width: int) -> pd.DataFrame:
    """Codes rather than labels, with `.` and `.a` to `.z` as missing."""
    rows = max(1, _CELLS_AT_ONCE // width)
    with pd.read_stata(io.BytesIO(data), columns=names, convert_categoricals=False, chunksize=rows) as reader:
        return pd.concat(list(reader) or [pd.DataFrame(columns=names)])
