"""Compiling rules with Numba."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from calibration.compile_cache import CheckedEntries, cache_folder

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# For an index on a hot path, since Numba tests a signed one for being negative at each use.
unsigned = cast(Callable[[int], int], np.uint64)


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
    folder = cache_folder(Path(function.__code__.co_filename))
    # Numba fixes a function's cache folder when it is decorated, so the setting is only borrowed.
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or before
    try:
        compiled = numba.njit(cache=bool(folder), **_OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = before
    # Numba has no public hook here. If it moves this one, rules still run, and a test says so.
    with suppress(AttributeError):
        compiled._cache._cache_file = CheckedEntries(compiled._cache._cache_file)
    return cast(F, compiled)
