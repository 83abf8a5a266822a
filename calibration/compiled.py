"""Compiling rules with Numba, and caching them safely."""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^from ((?:abm|products|calibration)[.\w]*) import (\([^)]*\)|.*)", re.MULTILINE)
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def rule(function: F) -> F:
    """Compile a function that creates no arrays. It counts no references, so threads do not contend."""
    return _compile(function, _nrt=False)


def inlined_rule(function: F) -> F:
    """A `rule` on the hot path, which is always built into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def vector_rule(function: F) -> F:
    """An `inlined_rule` whose sums may be reordered, so that its loops use vector instructions. It sees no
    NaN."""
    return _compile(function, _nrt=False, fastmath=True, forceinline=True)


def kernel(function: F) -> F:
    """Compile a function that may create arrays."""
    return _compile(function)


def _compile(function: F, **options: bool) -> F:
    folder = _cache_folder(Path(function.__code__.co_filename))
    # Numba fixes a function's cache folder when it is decorated, so the setting is only borrowed.
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or before
    try:
        return cast(F, numba.njit(cache=bool(folder), **_OPTIONS, **options)(function))
    finally:
        numba.config.CACHE_DIR = before


@cache
def _cache_folder(source: Path) -> str | None:
    """A writable folder named for the sources, since Numba misses edits to a callee in another file."""
    if not source.is_file():
        return None
    base = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ltcsim"))
    folder = base / fingerprint(source)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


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
