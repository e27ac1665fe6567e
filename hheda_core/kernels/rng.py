"""Random numbers for kernels, which cannot hold a NumPy generator without reference counting.

Marsaglia's multiply-with-carry. Its state fits a signed 64-bit integer, so compiled and plain
Python draw the same numbers.
"""

import numpy as np

from hheda_core.kernels.jit import helper, inline
from hheda_core.model.arrays import Floats, Ints

_MULTIPLIER = 2_083_801_278
_LOW_BITS = 2**32 - 1


def new_rng(seed: int, stream: int = 0) -> Ints:
    return np.random.default_rng([seed, stream]).integers(1, 2**60, size=1, dtype=np.int64)


@inline
def uniform(rng: Ints) -> float:
    """A number in [0, 1)."""
    rng[0] = _MULTIPLIER * (rng[0] & _LOW_BITS) + (rng[0] >> 32)
    return float(rng[0] & _LOW_BITS) / 2.0**32


@inline
def below(rng: Ints, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(rng) * count)


@helper
def shuffle(rng: Ints, values: Ints) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(rng, last + 1)
        values[last], values[other] = values[other], values[last]


@helper
def roulette(rng: Ints, weights: Floats) -> int:
    """An index, drawn in proportion to its weight."""
    total = 0.0
    for weight in weights:
        total += weight
    ball, chosen = uniform(rng) * total, 0
    for index in range(len(weights)):
        if weights[index] > 0:
            chosen = index
            ball -= weights[index]
            if ball < 0:
                break
    return chosen
