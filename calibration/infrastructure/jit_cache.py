"""Where compiled rules are kept between runs. A damaged entry is compiled again, and old ones are pruned."""

import hashlib
import os
import pickle
import re
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.serialize import dumps
from platformdirs import user_cache_path

UNUSED_DAYS = 30

_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^from ((?:abm|products|calibration)[.\w]*) import (\([^)]*\)|.*)", re.MULTILINE)
_FINGERPRINT = re.compile(r"[0-9a-f]{20}")
_COMPILED = re.compile(r".+\.nb[ic](\.tmp\.\w+)?")


class CheckedEntries:
    """Stands in for Numba's store of one function's machine code, which trusts whatever is on disk."""

    def __init__(self, store: Any) -> None:
        self._store = store

    def load(self, key: object) -> object:
        try:
            if (entry := self._store.load(key)) is None:
                return None
            checksum, packed = entry
            if hashlib.sha256(packed).digest() == checksum:
                stored_key, code = pickle.loads(packed)
                if stored_key == key:  # two processes can give one file's name to different signatures
                    return code
        except Exception:  # a damaged pickle can raise anything
            self.flush()
        return None

    def save(self, key: object, code: object) -> None:
        packed = dumps((key, code))
        with suppress(Exception):  # a full disk only means compiling again next time
            self._store.save(key, (hashlib.sha256(packed).digest(), packed))

    def flush(self) -> None:
        with suppress(OSError):
            self._store.flush()


@cache
def cache_folder(source: Path) -> str | None:
    """A writable folder named for the sources, since Numba misses edits to a callee in another file."""
    if not source.is_file():
        return None
    folder = cache_base() / fingerprint(source)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        folder.touch()  # the date of its last use
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


@cache
def cache_base() -> Path:
    base = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ltcsim"))
    prune(base)
    return base


def prune(base: Path) -> None:
    """Remove compiled code that has long gone unused. Other programs may share `base`, so nothing else."""
    for folder in base.glob("*"):
        with suppress(OSError):
            unused = time.time() - folder.stat().st_mtime > UNUSED_DAYS * 86_400
            if not unused or not _FINGERPRINT.fullmatch(folder.name) or folder.is_symlink():
                continue
            for place, _, names in os.walk(folder, topdown=False):
                for name in filter(_COMPILED.fullmatch, names):
                    Path(place, name).unlink()
                with suppress(OSError):
                    Path(place).rmdir()


def fingerprint(source: Path, root: Path = _ROOT) -> str:
    """A hash of a source file and of every project module it imports, directly or not."""
    found, waiting = {source}, [source]
    while waiting:
        new = _imported_files(waiting.pop(), root) - found
        found |= new
        waiting.extend(new)
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(found))).hexdigest()[:20]


@cache
def _imported_files(source: Path, root: Path) -> frozenset[Path]:
    candidates = []
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        path = root.joinpath(*module.split("."))
        candidates += [path.with_suffix(".py"), *(path / f"{name}.py" for name in re.findall(r"\w+", names))]
    return frozenset(path for path in candidates if path.is_file())
