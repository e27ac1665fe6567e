"""Drawing a route's next customer from the matrices (eqs 24 to 26)."""

import numpy as np

from hheda_core.kernels.jit import inline
from hheda_core.kernels.rng import below, uniform
from hheda_core.model.arrays import Floats, Ints, Tour, Weights
from hheda_core.solvers.common.matrices import Matrices


@inline
def guiding_rows(
    matrices: Matrices, position: int, here: int, was_on_time: bool
) -> tuple[Weights, Weights]:
    """The two rows that each decide half of a draw."""
    by_position = matrices.position[position]
    if position == 0:
        return by_position, by_position  # eq 24
    if was_on_time:
        return by_position, matrices.binding[here]  # eq 25
    return by_position, matrices.nearness[here]  # eq 26


@inline
def draw(rows: tuple[Weights, Weights], unserved: Tour, running: Floats, rng: Ints) -> int:
    """An index into `unserved`.

    A coin picks the row and a roulette the customer, which gives `chances` for half the work.
    """
    coin = below(rng, 2)
    for attempt in range(2):
        row = rows[0] if attempt == coin else rows[1]
        total = 0.0
        for index in range(len(unserved)):
            total += row[unserved[index]]
            running[index] = total
        if total > 0:
            ball, index = uniform(rng) * total, 0
            while running[index] <= ball and index < len(unserved) - 1:
                index += 1
            return index
    return below(rng, len(unserved))


def chances(rows: tuple[Weights, Weights], unserved: Tour) -> tuple[Floats, Floats]:
    """What each row adds to each unserved customer's probability in `draw`.

    A row that sums to 0 is left out. When both do the draw is uniform, and both parts are 0.
    """
    first, second = (row[unserved].astype(np.float64) for row in rows)
    used = max(int(first.any()) + int(second.any()), 1)
    return first / (first.sum() or 1) / used, second / (second.sum() or 1) / used
