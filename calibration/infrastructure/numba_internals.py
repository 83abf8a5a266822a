"""Every use of a private part of Numba. Each falls back to plain Numba if that part is missing.

`benchmarks/numba_internals.py` measures what each is worth, by naming it in LTCSIM_PLAIN_NUMBA.
"""

import hashlib
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from threading import Lock
from typing import Any

import numba
from numba.extending import intrinsic

PLAIN_VARIABLE = "LTCSIM_PLAIN_NUMBA"
# Each use, and the part of Numba that it needs.
USES = {
    "no_reference_counts": "numba.core.cpu:CPUTargetOptions._nrt",
    "no_python_wrapper": "numba.core.cpu:CPUTargetOptions.no_cpython_wrapper",
    "checked_cache": "numba.core.serialize:dumps",
    "prefetch": "numba.core.cgutils:get_or_insert_function",
}


def _available() -> dict[str, Any]:
    plain, parts = os.environ.get(PLAIN_VARIABLE, "").split(","), {}
    for use, name in USES.items():
        with suppress(ImportError, AttributeError):
            if use not in plain and not numba.config.DISABLE_JIT:
                parts[use] = resolve_name(name)
    return parts


PARTS = _available()
LEFT_OUT = [use for use in USES if use not in PARTS]

# Counting references to arrays makes threads wait for each other.
NO_REFERENCE_COUNTS = {"_nrt": False} if "no_reference_counts" in PARTS else {}
# The wrapper that unpacks Python's objects can take as long to compile as the function itself.
NO_PYTHON_WRAPPER = {"no_cpython_wrapper": True} if "no_python_wrapper" in PARTS else {}

_SETTING = Lock()


def cache_in(dispatcher: Any, folder: Path) -> None:
    """Keep a function's machine code in this folder. Numba has only one setting for all functions, which it
    reads when caching is turned on, so that is borrowed."""
    with _SETTING:
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = before
    with suppress(AttributeError, KeyError):
        dispatcher._cache._cache_file = _CheckedEntries(dispatcher._cache._cache_file, PARTS["checked_cache"])


class _CheckedEntries:
    """Stands in for Numba's store of one function's machine code, which trusts whatever is on disk."""

    def __init__(self, store: Any, dumps: Callable[[object], bytes]) -> None:
        self._store, self._dumps = store, dumps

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
        packed = self._dumps((key, code))
        with suppress(Exception):  # a full disk only means compiling again next time
            self._store.save(key, (hashlib.sha256(packed).digest(), packed))

    def flush(self) -> None:
        with suppress(OSError):
            self._store.flush()


def _prefetch(typing: Any, array: Any, offset: Any) -> Any:
    from llvmlite import ir

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        pointer, whole = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, whole, whole, whole])
        address = builder.gep(builder.bitcast(start, pointer), [arguments[1]])
        function = PARTS["prefetch"](builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, whole(0), whole(3), whole(1)])

    return numba.types.void(array, numba.types.int64), generate


def _no_prefetch(array: Any, offset: int) -> None:
    pass


# Ask the processor for the memory at so many bytes into an array. It changes no result.
prefetch: Callable[[Any, int], None] = (
    intrinsic(_prefetch) if "prefetch" in PARTS else numba.njit(inline="always")(_no_prefetch)
)
