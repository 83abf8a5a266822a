"""The finished points of a sweep, kept beside its result folder until the result is whole."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from abm.output.drafts import discard_abandoned, remove_files
from abm.output.jsonable import plain
from abm.output.single_file import write_file
from calibration.infrastructure.errors import InputError

_IDENTITY = "sweep.json"
_SUFFIX = ".unfinished"
_OURS = re.compile(r"sweep\.json|[0-9a-f]{24}\.parquet")


class PointStore:
    """One file for each finished point. `identity` is all that the points depend on."""

    def __init__(self, out: Path, identity: Mapping[str, Any]) -> None:
        self.out = out
        self.folder = out.with_name(f".{out.name}{_SUFFIX}")
        self.identity = plain(identity)

    @property
    def started(self) -> bool:
        return (self.folder / _IDENTITY).is_file()

    def check_same(self) -> None:
        """Refuse to go on from the points of a different sweep."""
        try:
            earlier = dict(json.loads((self.folder / _IDENTITY).read_bytes()))
        except (OSError, ValueError, TypeError):
            raise InputError(f"Cannot resume: {self.folder / _IDENTITY} is damaged.") from None
        check_unchanged(earlier, self.identity)

    def get(self, point: Mapping[str, Any]) -> pd.DataFrame | None:
        """The point's table, or None if it has yet to be done or its file is damaged."""
        try:
            return pd.read_parquet(self._path(point), page_checksum_verification=True)
        except (OSError, pa.ArrowException):
            return None

    def put(self, point: Mapping[str, Any], table: pd.DataFrame) -> None:
        if not self.started:
            write_file(self.folder / _IDENTITY, json.dumps(self.identity, indent=2).encode(), lambda _: True)
        write_file(self._path(point), table.to_parquet(write_page_checksum=True), lambda _: True)

    def clear(self) -> None:
        discard_abandoned(self.folder)
        remove_files(self.folder, _OURS.fullmatch)

    def _path(self, point: Mapping[str, Any]) -> Path:
        # The identity is in the name, so that no accident can hand one sweep another's point.
        text = json.dumps([self.identity, plain(point)], sort_keys=True)
        return self.folder / f"{hashlib.sha256(text.encode()).hexdigest()[:24]}.parquet"


def latest_unfinished(parent: Path) -> Path | None:
    """The result folder of the last unfinished sweep in `parent`."""
    started = (identity.parent for identity in parent.glob(f".*{_SUFFIX}/{_IDENTITY}"))
    stores = sorted(started, key=lambda store: store.stat().st_mtime)
    return parent / stores[-1].name[1:].removesuffix(_SUFFIX) if stores else None


def check_unchanged(earlier: Mapping[str, Any], now: Mapping[str, Any]) -> None:
    if change := next(_changes(earlier, now, ""), None):
        raise InputError(
            f"Cannot resume, because {change}. To start again, use --overwrite in place of --resume."
        )


def _changes(earlier: Any, now: Any, name: str) -> Iterator[str]:
    if isinstance(earlier, Mapping) and isinstance(now, Mapping):
        for part in {**earlier, **now}:
            yield from _changes(earlier.get(part), now.get(part), f"{name}.{part}" if name else part)
    elif earlier != now and str(now).startswith("sha256:"):
        yield f"{name} has changed"
    elif earlier != now:
        yield f"{name} has changed from {str(earlier)[:60]} to {str(now)[:60]}"
