"""A result: tables, headline figures, and all that is needed to repeat it."""

import hashlib
import json
import platform
import shutil
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from abm.output.columns import Columns, described, read_columns
from abm.output.folder import MANIFEST, restore_replaced, staged_folder
from abm.output.jsonable import plain, to_json
from abm.scenario.schema import Scenario
from calibration.errors import InputError, unknown
from calibration.inputs import read_input

FORMAT_VERSION = 1
_LIBRARIES = ("ltcsim", "mesa", "numba", "numpy", "scipy", "pandas", "pyarrow")


class Result:
    """What a study found. Each table is a DataFrame: `result.years` or `result["years"]`.

    `summary` holds the headline figures, `warnings` what a reader must know before quoting them, and
    `arguments` the study's options beyond the scenario. `folder` is where it was last saved or loaded.
    """

    def __init__(
        self,
        kind: str,
        scenario: Scenario,
        tables: Mapping[str, pd.DataFrame | Path],
        columns: Mapping[str, Columns],
        *,
        summary: Mapping[str, Any] | None = None,
        arguments: Mapping[str, Any] | None = None,
        warnings: Iterable[str] = (),
        input_files: Iterable[str | Path] = (),
    ) -> None:
        self.kind = kind
        self.scenario = scenario
        self.columns = dict(columns)
        self.summary: dict[str, Any] = plain(summary or {})
        self.arguments: dict[str, Any] = plain(arguments or {})
        self.warnings = list(warnings)
        self.folder: Path | None = None
        self._tables = dict(tables)  # a path stands for a table too large to hold unasked
        self._files = [*scenario.input_files(), *map(str, input_files)]
        self._provenance: dict[str, Any] | None = None

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of the tables."""
        return tuple(self._tables)

    def rows(self, name: str) -> int:
        """The length of a table, without reading it."""
        table = self._tables[name]
        return int(pq.read_metadata(table).num_rows) if isinstance(table, Path) else len(table)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            raise unknown("table", name, self.tables)
        table = self._tables[name]
        if isinstance(table, Path):
            table = self._tables[name] = _read_table(table)
        return table

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_") or name not in self._tables:
            raise AttributeError(
                f"This result has no table '{name}'. It has: {', '.join(vars(self).get('_tables', ()))}."
            )
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._tables]

    def __repr__(self) -> str:
        return f"<Result of {self.kind} for {self.scenario.name!r}: {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        from abm.reports.page import notebook_view

        return notebook_view(self)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the result as a folder, whole or not at all."""
        with staged_folder(folder, overwrite) as stage:
            self._write(stage)
        return self._stored_in(folder)

    @classmethod
    def load(cls, folder: str | Path) -> Self:
        """Open a saved result. Tables are read when first used."""
        folder = Path(folder).expanduser().resolve()
        manifest = _read_manifest(folder)
        paths = {name: folder / f"{name}.parquet" for name in manifest["tables"]}
        try:
            columns = {name: read_columns(path) for name, path in paths.items()}
        except (OSError, pa.ArrowException, TypeError) as error:
            raise InputError(f"{folder} has a missing or damaged table: {error}") from None
        details = {name: manifest[name] for name in ("summary", "arguments", "warnings")}
        result = cls(manifest["kind"], Scenario(**manifest["scenario"]), paths, columns, **details)
        result._provenance = {name: manifest[name] for name in ("versions", "inputs")}
        result.folder = folder
        return result

    def _write(self, stage: Path) -> None:
        for name, table in self._tables.items():
            path = stage / f"{name}.parquet"
            if not isinstance(table, Path):
                pq.write_table(described(table, self.columns[name]), path)
            elif table != path:
                shutil.copyfile(table, path)
        manifest = {
            "format_version": FORMAT_VERSION,
            "kind": self.kind,
            "summary": self.summary,
            "warnings": self.warnings,
            "arguments": self.arguments,
            "scenario": self.scenario.model_dump(mode="json"),
            **(self._provenance or _provenance(self._files)),
            "tables": self.tables,
            "files": sorted(entry.name for entry in stage.iterdir()),
        }
        (stage / MANIFEST).write_text(to_json(manifest) + "\n", encoding="utf-8")

    def _stored_in(self, folder: str | Path) -> Path:
        self.folder = Path(folder).expanduser().resolve()
        for name, table in self._tables.items():
            if isinstance(table, Path):
                self._tables[name] = self.folder / table.name
        return self.folder


def _provenance(files: list[str]) -> dict[str, Any]:
    return {
        "versions": {"python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}},
        "inputs": {path: f"sha256:{hashlib.sha256(read_input(path)).hexdigest()}" for path in files},
    }


def _read_table(path: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(path)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"Cannot read {path}: {error}") from None


def _read_manifest(folder: Path) -> dict[str, Any]:
    restore_replaced(folder)
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder} is not a result: it has no {MANIFEST}.")
    try:
        manifest: dict[str, Any] = json.loads(read_input(folder / MANIFEST))
        newer = manifest["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{folder / MANIFEST} is damaged.") from None
    if newer:
        raise InputError(f"{folder} is in format {manifest['format_version']}, which needs a newer ltcsim.")
    return manifest
