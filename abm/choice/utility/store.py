"""Solved tables on disk. A file is named for all that went into it, and a damaged one is solved again."""

import hashlib
import os
import re
import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
import numpy as np

from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit_cache import UNUSED_DAYS, cache_base, fingerprint

FOLDER_VARIABLE = "LTCSIM_TABLES_DIR"
MOST_BYTES = 1_000_000_000
_OURS = re.compile(r"[0-9a-f]{40}\.plans(\.[0-9a-f]{32})?")


def file_for(inputs: Iterable[object], source: Path) -> Path | None:
    """`source` is the module that solves the table. With no source to hash, nothing is kept."""
    if not source.is_file():
        return None
    name = hashlib.sha256(_code(source))
    for each in map(np.ascontiguousarray, inputs):
        name.update(f"{each.dtype.itemsize}{each.shape}".encode() + each.tobytes())
    folder = Path(os.environ.get(FOLDER_VARIABLE) or cache_base() / "choice-tables")
    return folder / f"{name.hexdigest()[:40]}.plans"


@cache
def _code(source: Path) -> bytes:
    return f"{fingerprint(source)} {np.__version__} {numba.__version__}".encode()


def load(file: Path) -> tuple[Ints, Floats] | None:
    """The numbers of the plans that were kept, and their solutions."""
    try:
        with file.open("rb") as opened, np.load(opened) as kept:  # the archive has checksums
            table = (kept["plans"], kept["solutions"]) if kept["name"] == file.name else None
    except Exception:  # a damaged archive can raise anything
        return None
    with suppress(OSError):
        os.utime(file)  # the date of its last use
    return table


def save(file: Path, plans: Ints, solutions: Floats) -> None:
    """Whole or not at all. Of two processes the later wins, and the other's plans are solved when needed."""
    draft = file.with_name(f"{file.name}.{uuid.uuid4().hex}")
    with suppress(OSError):  # a full disk only means solving again next time
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as opened:
                np.savez(opened, name=file.name, plans=plans, solutions=solutions)
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
        prune(file.parent)


def prune(folder: Path, most_bytes: int = MOST_BYTES) -> None:
    """Remove tables that have long gone unused, and then the least recently used of too many."""
    files, total = [], 0
    for file in folder.iterdir():
        with suppress(OSError):
            if _OURS.fullmatch(file.name):
                files.append((file.lstat(), file))
    for status, file in sorted(files, key=lambda each: -each[0].st_mtime):
        total += status.st_size
        if total > most_bytes or time.time() - status.st_mtime > UNUSED_DAYS * 86_400:
            with suppress(OSError):
                file.unlink()
