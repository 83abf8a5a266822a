"""Drawing a saved result again."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from abm.output.result import Result
from abm.output.single_file import write_file
from abm.reports.page import report_page

_LOOKS_LIKE_A_FORMULA = r"^([=+\-@\t\r])"


def report(folder: str | Path, *, excel: bool = False, csv: bool = False) -> list[Path]:
    """Write `report.html` in a result's folder, and if asked `report.xlsx` and a `report-NAME.csv` for each
    table."""
    result = Result.load(folder)
    assert result.folder is not None
    written = [result.folder / "report.html"]
    write_file(written[0], report_page(result).encode())
    if excel:
        from abm.reports.workbook import workbook

        written.append(result.folder / "report.xlsx")
        write_file(written[-1], workbook(result))
    for name in result.tables if csv else ():
        written.append(result.folder / f"report-{name}.csv")
        write_file(written[-1], _csv(result.folder / f"{name}.parquet"))
    return written


def _csv(table: Path) -> Iterator[bytes]:
    """With a byte-order mark, which Excel needs to read pound signs."""
    source = pq.ParquetFile(table)
    yield pd.DataFrame(columns=source.schema_arrow.names).to_csv(index=False).encode("utf-8-sig")
    for batch in source.iter_batches():
        rows = batch.to_pandas()
        for name in rows.select_dtypes(["object", "string"]):
            rows[name] = rows[name].astype("string").str.replace(_LOOKS_LIKE_A_FORMULA, r"'\1", regex=True)
        yield rows.to_csv(index=False, header=False).encode()
