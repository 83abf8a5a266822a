"""`run.json`: what a result is, what it was made from, and which of its folder's files ltcsim wrote.

Format 2 added `checksums`, `seal` and `readings`. A format 1 record opens as one that has none of them.
A record may end with `own_checksum`, which covers all the rest of it.
"""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Self

import pyarrow as pa
from pydantic import BaseModel, Field, ValidationError

from abm.output.columns import read_columns
from abm.output.jsonable import plain, to_json
from abm.output.single_file import write_file
from calibration.infrastructure.digests import digest, file_digest
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.inputs import read_text

MANIFEST = "run.json"
FORMAT_VERSION = 2

_FORMAT_1_FOOTER = b"<footer>Drawn by ltcsim from this folder's tables"
_OWN_CHECKSUM = "own_checksum"
_CLOCK_SLACK = 2  # seconds: the coarsest file systems' tick
_Name = Annotated[str, Field(pattern=r"^[^/\\]+$")]


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    kind: str
    summary: dict[str, Any]
    warnings: list[str]
    arguments: dict[str, Any]
    scenario: dict[str, Any]
    versions: dict[str, str]
    inputs: dict[str, str]
    readings: list[dict[str, Any]] = []
    tables: list[_Name]
    files: list[_Name] = []
    checksums: dict[str, str] = {}
    seal: str = ""  # a checksum of the figures here, and of the question that they answer

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / MANIFEST
        if not path.is_file():
            raise InputError(f"{folder} is not a result: it has no {MANIFEST}.")
        text = read_text(path)
        try:
            record = json.loads(text)
            if record["format_version"] <= FORMAT_VERSION:
                return cls.model_validate(record)
        except ValidationError as error:
            part = error.errors()[0]["loc"][0]
            raise InputError(f"{path} is damaged: its '{part}' is missing or malformed.") from None
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(f"{path} is damaged, or is not the record of a result.") from None
        raise InputError(
            f"{path.parent} is in format {record['format_version']}, which needs a newer ltcsim."
        )

    def write(self, folder: Path) -> None:
        path, record = folder / MANIFEST, plain(self.model_dump())
        dated = path.stat() if self.format_version == 1 and path.exists() else None
        write_file(path, f"{to_json(record | {_OWN_CHECKSUM: _checksum(record)})}\n".encode(), self.wrote)
        if dated:  # its date is what tells which of that format's files have been edited
            os.utime(path, ns=(dated.st_atime_ns, dated.st_mtime_ns))

    def with_files(self, paths: Iterable[Path]) -> Self:
        """The record with these files listed as ltcsim's own, as they now stand."""
        checksums = self.checksums | {path.name: str(file_digest(path)) for path in paths}
        return self.model_copy(update={"files": sorted({*self.files, *checksums}), "checksums": checksums})

    def sealed(self) -> Self:
        seal = _checksum([self.kind, self.summary, self.arguments, self.scenario])
        return self.model_copy(update={"seal": seal})

    def check_whole(self, folder: Path) -> None:
        """Refuse a result whose figures have changed since they were written."""
        if self._seal_is_broken():
            raise InputError(f"{folder / MANIFEST} is damaged: it has changed since ltcsim wrote it.")
        for name in self.tables:
            self.check_table(folder / f"{name}.parquet")

    def check_table(self, path: Path) -> None:
        if not path.is_file():
            raise InputError(f"{path.parent} has a missing or damaged table: there is no {path.name}.")
        if self.format_version > 1 and file_digest(path) != self.checksums.get(path.name):
            raise InputError(f"{path} is damaged: it has changed since ltcsim wrote it.")

    def wrote(self, path: Path) -> bool:
        """Whether a file in the result's folder is ltcsim's to replace. One that was edited is the user's."""
        if path.is_symlink() or not path.is_file():
            return False
        if path.name in self.checksums:
            return file_digest(path) == self.checksums[path.name]
        try:
            if path.name == MANIFEST:
                return self._is_unedited_record(json.loads(path.read_bytes()))
            return self.format_version == 1 and self._seems_unedited(path)
        except (OSError, pa.ArrowException, TypeError, KeyError, ValueError):
            return False

    def _seal_is_broken(self) -> bool:
        return self.format_version > 1 and self.seal != self.sealed().seal

    def _is_unedited_record(self, record: dict[str, Any]) -> bool:
        if _OWN_CHECKSUM in record:
            return bool(record.pop(_OWN_CHECKSUM) == _checksum(record))
        return record.keys() <= type(self).model_fields.keys() and not self._seal_is_broken()

    def _seems_unedited(self, path: Path) -> bool:
        """Format 1 has no checksums, but its record was written last, and most editors drop units."""
        if path.stat().st_mtime > path.with_name(MANIFEST).stat().st_mtime + _CLOCK_SLACK:
            return False
        if path.suffix == ".parquet" and path.stem in self.tables:
            return bool(read_columns(path))
        if path.name == "report.html":  # which that format did not list
            return _FORMAT_1_FOOTER in path.read_bytes()
        return path.name in self.files


def _checksum(content: object) -> str:
    return digest(json.dumps(content, sort_keys=True).encode())
