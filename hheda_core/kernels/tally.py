"""Counting the plans that a search scores, and ending it at a budget of them."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.jit import inline
from hheda_core.model.arrays import Flags, Ints


class Tally(NamedTuple):
    halt: Flags
    """`halt[0]` is set, from any thread or by the budget, to cut a generation short."""
    scored: Ints
    """Its one number is the count so far."""
    most: int


def new_tally(most: int | None = None) -> Tally:
    return Tally(np.zeros(1, np.bool_), np.zeros(1, np.int64), int(most or 2**62))


@inline
def count_plan(tally: Tally) -> None:
    tally.scored[0] += 1
    if tally.scored[0] >= tally.most:
        tally.halt[0] = True
