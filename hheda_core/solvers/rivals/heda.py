"""HEDA, after Ji and Luo (2017): one matrix that learns from the front, and exchanges."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.front import dominates, levels
from hheda_core.kernels.jit import kernel, matrix_kernel
from hheda_core.kernels.rng import below
from hheda_core.model.arrays import Tour, Weights
from hheda_core.solvers.common import moves
from hheda_core.solvers.common.construction import Builder, cut_into_routes, new_builder
from hheda_core.solvers.common.incumbent import take_up
from hheda_core.solvers.common.matrices import fade
from hheda_core.solvers.common.sampling import draw
from hheda_core.solvers.rivals.kit import Kit, keep_result, rival, submit, vary

EXCHANGES = (
    moves.SWAP_DISTANT,
    moves.SWAP_NEIGHBOURS,
    *range(moves.RELOCATE, moves.SWAP_MISTIMED_ACROSS),
)
"""Within a route, and of up to two stops for up to two between routes."""


class Tuning(NamedTuple):
    samples: int = 300
    learning_rate: float = 0.25
    exchanges: int = 1800
    """On each plan of the front."""


TUNED = Tuning()


class Search:
    def __init__(self, kit: Kit, tuning: Tuning = TUNED) -> None:
        self.kit, self.tuning, size = kit, tuning, kit.customers
        self.builder = new_builder(size, kit.rng)
        self.chances = np.full((size, size + 1), 1 / size, np.float32)
        """[position among all of a plan's customers, customer]"""

    def run_generation(self) -> None:
        kit, tuning = self.kit, self.tuning
        _sample(kit, self.chances, self.builder, tuning.samples)
        _exchange(kit, kit.front.tours[levels(kit.front)], tuning.exchanges)
        _learn(self.chances, kit.front.tours[levels(kit.front)], tuning.learning_rate)


@matrix_kernel
def _sample(kit: Kit, chances: Weights, builder: Builder, samples: int) -> None:
    order = builder.unserved
    for sample in range(samples):
        for position in range(len(order)):
            order[position] = position + 1
        for position in range(len(order)):
            row = chances[position]
            drawn = position + draw((row, row), order[position:], builder.running, kit.rng)
            order[position], order[drawn] = order[drawn], order[position]
        cut_into_routes(kit.problem, order, kit.child, sample % 2 == 1)
        submit(kit, kit.child)
        if kit.tally.halt[0]:
            return


@kernel
def _exchange(kit: Kit, plans: Tour, exchanges: int) -> None:
    plan = kit.incumbent.totals[0]
    for member in range(len(plans)):
        take_up(kit.problem, kit.incumbent, plans[member])
        for _ in range(exchanges):
            if kit.tally.halt[0]:
                return
            fits, distance, on_time = vary(kit, EXCHANGES[below(kit.rng, len(EXCHANGES))])
            if fits and dominates(distance, on_time, plan.distance, plan.on_time):
                keep_result(kit)


@matrix_kernel
def _learn(chances: Weights, plans: Tour, rate: float) -> None:
    fade(chances, 1 - rate)
    for member in range(len(plans)):
        position = 0
        for customer in plans[member]:
            if customer != 0 and position < len(chances):
                chances[position, customer] += rate / len(plans)
                position += 1


ALGORITHM = rival(
    Search,
    label="HEDA (after Ji and Luo)",
    idea="learns one matrix of positions, and improves the front's plans by exchanges alone",
)
