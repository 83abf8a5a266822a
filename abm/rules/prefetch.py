"""Asking the processor for records before they are needed. It changes no result.

A year visits scattered rows of an array far larger than the cache, and would otherwise spend half its time
waiting for memory.
"""

from abm.state.codes import DEAD, NO_CARE
from abm.state.person import LINE, RETIREE, Person
from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.jit import jit_inline
from calibration.infrastructure.numba_internals import prefetch
from calibration.infrastructure.records import Rows

_FAR, _NEAR = 12, 4  # households ahead
_BYTES = RETIREE.itemsize


@jit_inline
def fetch_ahead(retirees: Rows[Person], households: Ints, place: int) -> None:
    """The first lines of a household some way down the list."""
    row = households[min(place + _FAR, len(households) - 1)]
    for line in (0, LINE):
        prefetch(retirees, row * _BYTES + line)
        prefetch(retirees, (row + 1) * _BYTES + line)


@jit_inline
def fetch_details_ahead(retirees: Rows[Person], households: Ints, place: int) -> None:
    """The rest of a nearer one's records, for those with care or cover."""
    first = households[min(place + _NEAR, len(households) - 1)]
    for row in (first, first + retirees[first].household_size - 1):
        if NO_CARE < retirees[row].care < DEAD or retirees[row].method:
            for line in range(2 * LINE, _BYTES, LINE):
                prefetch(retirees, row * _BYTES + line)
