"""MOSA-ACO, after Wang, Wang, Chen et al. (2020): an ant colony whose plans are annealed.

A generation is one ant.
"""

from typing import NamedTuple

from hheda_core.kernels.jit import kernel, matrix_kernel
from hheda_core.kernels.rng import below, uniform
from hheda_core.solvers.common import moves
from hheda_core.solvers.common.incumbent import take_up
from hheda_core.solvers.rivals import aco
from hheda_core.solvers.rivals.colony import Colony, Habits, lay_trail, new_colony, walk
from hheda_core.solvers.rivals.kit import (
    Kit,
    accepts,
    keep_result,
    measure_front,
    rival,
    submit,
    vary,
)

MOVES = (moves.SHIFT, moves.RELOCATE, moves.SWAP_DISTANT, moves.SWAP_ACROSS, moves.REVERSE)


class Tuning(NamedTuple):
    ants_per_start: int = 20
    power_spread: float = 3.0
    """Each start multiplies or divides the colony's two exponents by up to this."""
    evaporation: float = 0.1
    steps_per_customer: int = 450
    hottest: float = 0.5
    cooling: float = 0.05
    """The last temperature over the first."""


TUNED = Tuning()


class Search:
    def __init__(self, kit: Kit, tuning: Tuning = TUNED) -> None:
        self.kit, self.tuning, self.colony, self.ants = kit, tuning, new_colony(kit), 0

    def run_generation(self) -> None:
        if self.ants % self.tuning.ants_per_start == 0:
            self.habits = self._restart()
        self.ants += 1
        _send_ant(self.kit, self.colony, self.habits)
        _anneal(self.kit, self.tuning)

    def _restart(self) -> Habits:
        self.colony.trail.fill(0)
        trail, nearness = (
            self.tuning.power_spread ** (2 * uniform(self.kit.rng) - 1) for _ in range(2)
        )
        return aco.TUNED._replace(
            trail_power=float(trail * aco.TUNED.trail_power),
            nearness_power=float(nearness * aco.TUNED.nearness_power),
            evaporation=self.tuning.evaporation,
        )


@matrix_kernel
def _send_ant(kit: Kit, colony: Colony, habits: Habits) -> None:
    lay_trail(kit, colony, habits)
    walk(kit, colony, habits, uniform(kit.rng))
    submit(kit, kit.child)


@kernel
def _anneal(kit: Kit, tuning: Tuning) -> None:
    take_up(kit.problem, kit.incumbent, kit.child)
    measure_front(kit)
    plan, steps = kit.incumbent.totals[0], tuning.steps_per_customer * len(kit.served)
    temperature, cooling = tuning.hottest, tuning.cooling ** (1 / steps)
    for _ in range(steps):
        if kit.tally.halt[0]:
            return
        fits, distance, on_time = vary(kit, MOVES[below(kit.rng, len(MOVES))])
        if fits and accepts(kit, (plan.distance, plan.on_time), (distance, on_time), temperature):
            keep_result(kit)
        temperature *= cooling


ALGORITHM = rival(
    Search,
    label="MOSA-ACO (after Wang et al.)",
    idea="builds each plan anew along an ant trail and then anneals it with small random moves",
)
