"""A result: tables, headline figures, and all that is needed to repeat it."""

import platform
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from abm.output import notebook
from abm.output.columns import Columns, described, read_columns
from abm.output.folder import finish_replacing, staged_folder
from abm.output.jsonable import plain
from abm.output.manifest import Manifest
from abm.scenario.loading import with_files_beside
from abm.scenario.origin import installed_versions
from abm.scenario.schema import Scenario
from calibration.infrastructure.digests import input_digests
from calibration.infrastructure.errors import InputError, unknown
from calibration.infrastructure.files.readings import readings_of
from calibration.infrastructure.paths import full_path


class Result:
    """What a study found. Each table is a DataFrame: `result.years` or `result["years"]`.

    `summary` holds the headline figures, `warnings` what a reader must know before quoting them, and
    `arguments` the study's options beyond the scenario. `readings` says how many rows of each input file were
    read, used and left out. `folder` is where it was last saved or loaded.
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
        self._stored: Manifest | None = None
        self._made_in = Path.cwd()  # where the scenario's relative paths start
        self._inputs = input_digests([*scenario.input_files(), *input_files])
        self._versions = {"python": platform.python_version(), **installed_versions()}
        readings = readings_of(self._inputs)
        self.readings: list[dict[str, Any]] = plain([asdict(each) | {"text": str(each)} for each in readings])
        self.warnings += [f"{each.file}: {doubt}" for each in readings for doubt in each.doubts]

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
            table = self._tables[name] = _read_table(self._checked(table))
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

    def _repr_html_(self) -> str | None:
        return notebook.view(self)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the result as a folder, whole or not at all."""
        with staged_folder(folder, overwrite) as stage:
            manifest = self._write(stage)
        return self._stored_in(folder, manifest)

    @classmethod
    def load(cls, folder: str | Path) -> Self:
        """Open a saved result, and refuse one that is damaged. Tables are read when first used."""
        folder = full_path(folder)
        finish_replacing(folder)
        manifest = Manifest.read(folder)
        manifest.check_whole(folder)
        paths = {name: folder / f"{name}.parquet" for name in manifest.tables}
        try:
            columns = {name: read_columns(path) for name, path in paths.items()}
        except (OSError, pa.ArrowException, TypeError, KeyError, ValueError) as error:
            raise InputError(f"{folder} has a missing or damaged table: {error}") from None
        # It starts from a scenario with no files, since those that it was made from may be gone.
        result = cls(
            manifest.kind,
            Scenario(),
            paths,
            columns,
            summary=manifest.summary,
            arguments=manifest.arguments,
            warnings=manifest.warnings,
        )
        result.scenario = Scenario(**manifest.scenario)
        result._inputs, result._versions = manifest.inputs, manifest.versions
        result.readings = manifest.readings
        result._stored_in(folder, manifest)
        return result

    def _write(self, stage: Path) -> Manifest:
        for name, table in self._tables.items():
            path = stage / f"{name}.parquet"
            if not isinstance(table, Path):
                pq.write_table(described(table, self.columns[name]), path)
            elif table != path:
                shutil.copyfile(self._checked(table), path)
        manifest = Manifest(
            kind=self.kind,
            summary=plain(self.summary),
            warnings=self.warnings,
            arguments=plain(self.arguments),
            scenario=with_files_beside(self.scenario, self._made_in).model_dump(mode="json"),
            versions=self._versions,
            inputs=self._inputs,
            readings=self.readings,
            tables=list(self.tables),
        )
        manifest = manifest.with_files(list(stage.iterdir())).sealed()
        manifest.write(stage)
        return manifest

    def _stored_in(self, folder: str | Path, manifest: Manifest) -> Path:
        self.folder, self._stored = full_path(folder), manifest
        for name, table in self._tables.items():
            if isinstance(table, Path):
                self._tables[name] = self.folder / f"{name}.parquet"
        return self.folder

    def _checked(self, table: Path) -> Path:
        """Another run may have replaced the folder since this result was opened."""
        if self._stored:
            self._stored.check_table(table)
        return table


def _read_table(path: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(path)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"Cannot read {path}: {error}") from None
