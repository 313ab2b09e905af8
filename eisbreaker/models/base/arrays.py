"""Short names for array types, and the mean by group."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Array = NDArray[Any]


def group_means(group: Indices, values: Floats) -> Floats:
    """`group` numbers the values' groups from 0, as the inverse of `np.unique` does."""
    return np.bincount(group, values) / np.bincount(group)
