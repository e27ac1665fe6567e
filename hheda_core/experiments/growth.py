"""A front as it stood at set moments of its search."""

from array import array
from collections.abc import Sequence

import numpy as np

from hheda_core.analysis.measures import Points
from hheda_core.kernels.front import Front
from hheda_core.model.arrays import Floats

MOMENTS = (0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
"""Of a trial, as shares of its budget."""

Packed = Sequence[float]
"""A front's levels and prices by turns. An experiment holds many thousands of them."""


def unpacked(front: Packed) -> Points:
    return list(zip(map(int, front[::2]), front[1::2], strict=True))


class Growth:
    """Is shown a front between generations. A moment gets the last one from before it."""

    def __init__(self, moments: Sequence[float] = MOMENTS) -> None:
        self._moments, self._last = moments, (np.zeros(0), 0)
        self._passed = list[tuple[Floats, int]]()

    def watch(self, share: float, front: Front) -> None:
        while len(self._passed) < len(self._moments) and self._moments[len(self._passed)] < share:
            self._passed.append(self._last)
        self._last = front.price.copy(), int(front.left_out[0])

    def fronts(self) -> tuple[Packed, ...]:
        """One for each moment. It is empty where it left out more stops than the last."""
        packed = []
        for prices, left_out in [*self._passed, *[self._last] * len(self._moments)]:
            held = np.flatnonzero(np.isfinite(prices) & (left_out == self._last[1]))
            packed.append(array("f", np.column_stack([held, prices[held]]).ravel()))
        return tuple(packed[: len(self._moments)])
