"""Asking the processor for records before they are needed. It changes no result.

A year visits scattered rows of an array far larger than the cache, and would otherwise spend half its time
waiting for memory.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from abm.state.codes import DEAD, NO_CARE
from abm.state.person import LINE, RETIREE, Person
from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.jit import jit_inline
from calibration.infrastructure.records import Rows

_FAR, _NEAR = 12, 4  # households ahead
_BYTES = RETIREE.itemsize


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(typing: Any, array: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address, whole = (
            builder.gep(builder.bitcast(start, cgutils.voidptr_t), [arguments[1]]),
            ir.IntType(32),
        )
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, whole, whole, whole])
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"),
            [address, whole(0), whole(3), whole(1)],
        )

    return types.void(array, types.int64), generate


@jit_inline
def fetch_ahead(retirees: Rows[Person], households: Ints, place: int) -> None:
    """The first lines of a household some way down the list."""
    row = households[min(place + _FAR, len(households) - 1)]
    for line in (0, LINE):
        _prefetch(retirees, row * _BYTES + line)
        _prefetch(retirees, (row + 1) * _BYTES + line)


@jit_inline
def fetch_details_ahead(retirees: Rows[Person], households: Ints, place: int) -> None:
    """The rest of a nearer one's records, for those with care or cover."""
    first = households[min(place + _NEAR, len(households) - 1)]
    for row in (first, first + retirees[first].household_size - 1):
        if NO_CARE < retirees[row].care < DEAD or retirees[row].method:
            for line in range(2 * LINE, _BYTES, LINE):
                _prefetch(retirees, row * _BYTES + line)
