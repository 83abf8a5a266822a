"""Records that mypy checks and Numba accepts.

A record's fields are declared once, as the annotations of a class that is never instantiated. `dtype_of`
gives the NumPy type whose rows have those attributes, in Python and in compiled rules alike.
"""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Protocol, TypeAlias, TypeVar, get_args, overload

import numpy as np

from calibration.infrastructure.arrays import Ints, Records

T_co = TypeVar("T_co", covariant=True)


class Stored(NamedTuple):
    """How a field is stored, if not as a 64-bit number or a bool."""

    dtype: Any


# Compiled code widens a small integer before any arithmetic. NumPy does not, so that sums would wrap round.
_UNCOMPILED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
Int8: TypeAlias = Annotated[int, Stored(np.int64 if _UNCOMPILED else np.int8)]
Int16: TypeAlias = Annotated[int, Stored(np.int64 if _UNCOMPILED else np.int16)]

_AT_A_TIME = 2048
_USUAL = {float: np.float64, int: np.int64, bool: np.bool_}


class Record:
    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...

        def __setitem__(self, field: str, value: Any) -> None: ...


class Rows(Protocol[T_co]):
    """An array of records, as a rule sees it. One that is taken a layer at a time is `Rows[Rows[...]]`."""

    def __len__(self) -> int: ...

    @overload
    def __getitem__(self, index: int | tuple[int, ...], /) -> T_co: ...

    @overload
    def __getitem__(self, index: slice, /) -> "Rows[T_co]": ...

    def __setitem__(self, index: int, row: Any, /) -> None: ...


def dtype_of(record: type, more: Mapping[str, Any] | None = None, padded_to: int = 1) -> np.dtype[Any]:
    """`more` are further fields by name. A row's size is rounded up to a multiple of `padded_to` bytes."""
    fields = {name: _stored(kind) for name, kind in record.__annotations__.items()}
    fields |= {name: kind for name, kind in (more or {}).items() if name not in fields}
    layout: Any = {"names": list(fields), "formats": list(fields.values())}
    size = np.dtype(layout, align=True).itemsize
    return np.dtype((np.record, np.dtype(layout | {"itemsize": size + -size % padded_to}, align=True)))


def copied(rows: Records) -> Records:
    """NumPy copies and indexes padded records field by field. This, like `take`, is twice as quick."""
    return rows.take(np.arange(len(rows)))


def columns_of(rows: Records, chosen: Ints) -> dict[str, Any]:
    """Each field of the chosen rows. They are taken a few at a time, while they are in the cache."""
    columns = {name: np.empty(len(chosen), rows.dtype[name]) for name in rows.dtype.names or ()}
    for first in range(0, len(chosen), _AT_A_TIME):
        some = rows.take(chosen[first : first + _AT_A_TIME])
        for name, column in columns.items():
            column[first : first + _AT_A_TIME] = some[name]
    return columns


def _stored(annotation: Any) -> Any:
    kind, *notes = get_args(annotation) or (annotation,)
    return next((note.dtype for note in notes if isinstance(note, Stored)), _USUAL.get(kind))
