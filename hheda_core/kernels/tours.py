"""Working on tours: whole plans in one array, with a 0 after each route."""

import numpy as np

from hheda_core.kernels.jit import helper, inline
from hheda_core.model.arrays import Tour


def trimmed(tour: Tour) -> Tour:
    """Up to its two zeros."""
    return tour[: int(np.flatnonzero((tour[:-1] == 0) & (tour[1:] == 0))[0]) + 2]


@inline
def stop_of(entry: int) -> int:
    """A fleet's tour keeps more than the stop in an entry."""
    return entry & 0xFFFF


@inline
def route_end(tour: Tour, start: int) -> int:
    """The index of the 0 that ends the route which begins at `start`."""
    while tour[start] != 0:
        start += 1
    return start


@helper
def copy_tour(source: Tour, target: Tour) -> None:
    for index in range(len(source)):
        target[index] = source[index]
