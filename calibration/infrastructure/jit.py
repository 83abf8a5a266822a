"""Compiling functions with Numba. With NUMBA_DISABLE_JIT=1 they stay plain Python, for a debugger."""

import warnings
from collections.abc import Callable
from functools import cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import typeof_impl

from calibration.infrastructure import numba_internals as internals
from calibration.infrastructure.jit_cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy"}

COMPILING = not numba.config.DISABLE_JIT
if not COMPILING:  # the hash behind the draws wraps round on purpose
    warnings.filterwarnings("ignore", "overflow encountered in scalar", module=r".*\.draws$")

# For an index on a hot path, since Numba tests a signed one for being negative at each use.
unsigned = cast(Callable[[int], int], np.uint64)


def jit(function: F) -> F:
    """Compile a function that creates no arrays."""
    return _compile(function, **internals.NO_REFERENCE_COUNTS)


def jit_inline(function: F) -> F:
    """As `jit`, for a function on the hot path, which is always built into its callers."""
    return _compile(function, forceinline=True, **internals.NO_REFERENCE_COUNTS)


def jit_spliced(function: F) -> F:
    """As `jit`, for a long function with one caller, whose text is put in place of the call. Numba would
    otherwise optimise it, and all that it calls, once by itself and again within the caller."""
    return cast(F, numba.njit(inline="always", **_OPTIONS, **internals.NO_REFERENCE_COUNTS)(function))


def jit_allocating(function: F) -> F:
    """Compile a function that may create arrays."""
    return _compile(function)


def _compile(function: F, **options: Any) -> F:
    return cast(F, _Compiled(function, _OPTIONS | options)) if COMPILING else function


class _Compiled:
    """A function as Python calls it, and apart from that as other compiled code does. Neither is set up
    until it is needed, so importing a module reads nothing from disk."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.for_python(*arguments, **keywords)

    @cached_property
    def for_python(self) -> Any:
        return self._dispatcher("python")

    @cached_property
    def for_compiled_code(self) -> Any:
        return self._dispatcher("inner", **internals.NO_PYTHON_WRAPPER)

    def _dispatcher(self, subfolder: str, **more: bool) -> Any:
        dispatcher = numba.njit(**self._options, **more)(self._function)
        if folder := cache_folder(Path(self._function.__code__.co_filename)):
            internals.cache_in(dispatcher, Path(folder, "-".join([subfolder, *internals.LEFT_OUT])))
        return dispatcher


typeof_impl.register(_Compiled, lambda function, _: numba.typeof(function.for_compiled_code))
