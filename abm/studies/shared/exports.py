"""Drawing a saved result again."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from abm.output.manifest import MANIFEST, Manifest
from abm.output.result import Result
from abm.output.single_file import write_file
from abm.present import style
from abm.present.csv_text import csv_of
from abm.present.page import report_page
from abm.present.report import Report
from abm.studies import report_of
from calibration.infrastructure.errors import InputError


def report(folder: str | Path, *, excel: bool = False, csv: bool = False, charts: bool = False) -> list[Path]:
    """Write `report.html` in a result's folder, and if asked `report.xlsx`, a `report-NAME.csv` for each
    table, and each chart as `chart-N.svg` and `chart-N.png` with its data in `chart-N.csv`."""
    result = Result.load(folder)
    assert result.folder is not None
    home, manifest = result.folder, Manifest.read(result.folder)
    try:
        parts = report_of(result)
        contents: dict[str, bytes | Iterator[bytes]] = {"report.html": report_page(result, parts).encode()}
    except (KeyError, IndexError, TypeError) as error:
        if manifest.format_version > 1:  # its summary is sealed, so the fault is ours
            raise
        raise InputError(f"{home / MANIFEST} is damaged: its summary does not fit its tables.") from error
    if excel:
        from abm.present.workbook import workbook

        contents["report.xlsx"] = workbook(result, parts)
    if csv:
        contents |= {f"report-{name}.csv": _csv(home / f"{name}.parquet") for name in result.tables}
    if charts:
        contents |= _chart_files(parts)
    for name, content in contents.items():
        write_file(home / name, content, is_ours=manifest.wrote)
        manifest = manifest.with_files([home / name])
        manifest.write(home)
    return [home / name for name in contents]


def _chart_files(parts: Report) -> Iterator[tuple[str, bytes]]:
    for number, chart in enumerate(parts.charts(), 1):
        yield from ((f"chart-{number}.{kind}", style.image(chart, kind)) for kind in ("svg", "png"))
        yield f"chart-{number}.csv", csv_of(chart.data)


def _csv(table: Path) -> Iterator[bytes]:
    source = pq.ParquetFile(table)
    yield csv_of(pd.DataFrame(columns=source.schema_arrow.names))
    yield from (csv_of(batch.to_pandas(), header=False) for batch in source.iter_batches())
