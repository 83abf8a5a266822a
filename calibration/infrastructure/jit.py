"""Compiling rules with Numba."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial, update_wrapper
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

import numba
import numpy as np

from calibration.infrastructure.jit_cache import CheckedEntries, cache_folder

F = TypeVar("F", bound=Callable[..., Any])

_SETTING = Lock()
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# For an index on a hot path, since Numba tests a signed one for being negative at each use.
unsigned = cast(Callable[[int], int], np.uint64)


def jit(function: F) -> F:
    """Compile a function that creates no arrays. It counts no references, so threads do not contend."""
    return _compile(function, _nrt=False)


def jit_inline(function: F) -> F:
    """A `jit` function on the hot path, which is always built into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def jit_spliced(function: F) -> F:
    """A long rule with one caller, whose text is put in place of the call. Numba would otherwise optimise it,
    and all that it calls, once by itself and again within the caller."""
    return cast(F, numba.njit(inline="always", _nrt=False, **_OPTIONS)(function))


def jit_allocating(function: F) -> F:
    """Compile a function that may create arrays."""
    return _compile(function)


class _Compiled:
    """A function as Python calls it, and apart from that as other compiled code does. The second needs no
    wrapper to unpack Python's objects, which can take as long to compile as the function itself."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._for_python(*arguments, **keywords)

    @cached_property
    def _for_python(self) -> Any:
        return self._dispatcher("")

    @cached_property
    def _for_rules(self) -> Any:
        compiled = self._dispatcher("inner", no_cpython_wrapper=True)
        with suppress(AttributeError):  # again no public hook; without it, compiling only takes longer
            compiled.get_call_template = partial(_for_any_value, compiled.get_call_template)
        return compiled

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self._for_rules)

    def _dispatcher(self, subfolder: str, **more: bool) -> Any:
        folder = cache_folder(Path(self._function.__code__.co_filename))
        # Numba fixes a function's cache folder when it is decorated, so the setting is only borrowed.
        with _SETTING:
            before = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(Path(folder, subfolder)) if folder else before
            try:
                compiled = numba.njit(cache=bool(folder), **_OPTIONS, **self._options, **more)(self._function)
            finally:
                numba.config.CACHE_DIR = before
        # Numba has no public hook here. If it moves this one, rules still run, and a test says so.
        with suppress(AttributeError):
            compiled._cache._cache_file = CheckedEntries(compiled._cache._cache_file)
        return compiled


def _for_any_value(template: Callable[..., Any], arguments: Any, keywords: Any) -> Any:
    """Numba would compile a rule afresh for each constant that it is called with."""
    plain = numba.types.unliteral
    return template(tuple(map(plain, arguments)), {name: plain(kind) for name, kind in keywords.items()})


def _compile(function: F, **options: Any) -> F:
    return cast(F, _Compiled(function, options))
