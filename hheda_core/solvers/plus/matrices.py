"""What HHEDA+ learns: for each customer, who has lately come before it and who after.

These are the paper's matrices of legs, with only the heaviest few of each row and column.
"""

import numpy as np

from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.model.arrays import Ints, Records, Tour, record_type

LEG = record_type(other=np.uint16, weight=np.float32)
BEFORE, AFTER = range(2)
FORGOTTEN = 0.02
"""A leg is learnt with a weight of 1, and dropped below this."""


def new_matrices(customers: int, kept: int) -> Records:
    """[customer, BEFORE or AFTER, rank]. A weight of 0 marks an empty rank."""
    return np.zeros((customers + 1, 2, kept), LEG)


@kernel
def learn_plan(matrices: Records, tour: Tour) -> None:
    at = 0
    while tour[at] or tour[at + 1]:
        _learn_leg(matrices, tour[at], tour[at + 1])
        at += 1


@helper
def learn_legs(matrices: Records, visits: Records, customers: Ints) -> None:
    """The legs to and from each."""
    for customer in customers:
        visit = visits[customer]
        _learn_leg(matrices, visits[visit.previous].stop, visit.stop)
        _learn_leg(matrices, visit.stop, visits[visit.next].stop)


@kernel
def forget(matrices: Records, alpha: float) -> None:
    for customer in range(len(matrices)):
        for side in range(2):
            for leg in matrices[customer, side]:
                leg.weight = leg.weight * alpha if leg.weight * alpha > FORGOTTEN else 0.0


@inline
def _learn_leg(matrices: Records, first: int, second: int) -> None:
    if first and second:
        _raise(matrices[first, AFTER], second)
        _raise(matrices[second, BEFORE], first)


@inline
def _raise(row: Records, other: int) -> None:
    """A newcomer to a full row takes the place of its lightest."""
    rank = 0
    while rank < len(row) - 1 and row[rank].other != other and row[rank].weight > 0:
        rank += 1
    weight = 1.0 + (row[rank].weight if row[rank].other == other else 0.0)
    while rank > 0 and row[rank - 1].weight <= weight:
        row[rank] = row[rank - 1]
        rank -= 1
    row[rank].other, row[rank].weight = other, weight
