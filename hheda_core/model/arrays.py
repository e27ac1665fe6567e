"""Array types. Kernels compile once per dtype, so all code uses these."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Weights = NDArray[np.float32]
Records = NDArray[Any]

Tour = NDArray[Any]
"""Stop numbers. As a whole plan: each route followed by 0, and one more 0 at the end.

Entries have 16 bits, and a fleet's 32.
"""


def new_tour(customers: int, entry: DTypeLike = np.uint16) -> Tour:
    return np.zeros(2 * customers + 1, entry)


def new_tours(count: int, customers: int, entry: DTypeLike = np.uint16) -> Tour:
    return np.zeros((count, 2 * customers + 1), entry)


def record_type(**fields: DTypeLike) -> np.dtype[Any]:
    """A dtype whose fields read as attributes, in kernels and in Python alike."""
    assert not any(hasattr(np.record, name) for name in fields), "NumPy would shadow a field"
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))
