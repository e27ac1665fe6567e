"""ACO, after Chai, He, Su et al. (2018): an ant colony, with no local search."""

from hheda_core.kernels.jit import matrix_kernel
from hheda_core.solvers.rivals.colony import Colony, Habits, lay_trail, new_colony, walk
from hheda_core.solvers.rivals.kit import Kit, rival, submit

ANTS = 50
TUNED = Habits(
    trail_power=1.0,
    nearness_power=6.0,
    miss_aversion=30.0,
    wait_aversion=6.0,
    evaporation=0.33,
    faintest_trail=0.001,
)


class Search:
    def __init__(self, kit: Kit, tuning: Habits = TUNED) -> None:
        self.kit, self.habits, self.colony = kit, tuning, new_colony(kit)

    def run_generation(self) -> None:
        _send_ants(self.kit, self.colony, self.habits)


@matrix_kernel
def _send_ants(kit: Kit, colony: Colony, habits: Habits) -> None:
    lay_trail(kit, colony, habits)
    for ant in range(ANTS):
        walk(kit, colony, habits, ant / (ANTS - 1))
        submit(kit, kit.child)
        if kit.tally.halt[0]:
            return


ALGORITHM = rival(
    Search,
    label="ACO (after Chai et al.)",
    idea="builds every plan anew along a trail that the front lays, and never improves one",
)
