"""Names for array types."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

# A structured array and one of its rows. Compiled rules read fields as attributes, which no stub describes.
Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
