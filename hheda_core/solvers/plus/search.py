"""HHEDA+: annealed ruin and recreate, along the whole curve."""

from functools import partial

from hheda_core.solvers.algorithm import Algorithm, MakeEngine, Task
from hheda_core.solvers.plus.fleet.search import FleetSearch, FleetSetup
from hheda_core.solvers.plus.plain.search import PlainSearch, PlainSetup
from hheda_core.solvers.plus.tuning import Tuning, tuning_for


def prepare(task: Task, tuning: Tuning | None = None) -> MakeEngine:
    tuning = tuning or tuning_for(task.problem)
    if task.problem.fleet_rules:
        return partial(FleetSearch, FleetSetup(task, tuning))
    return partial(PlainSearch, PlainSetup(task, tuning))


HHEDA_PLUS = Algorithm(
    label="HHEDA+",
    idea="takes whole strings of stops out, puts each back in its best place, and lets a plan get "
    "worse for a while",
    prepare=prepare,
    meanings={
        "alpha": "The search learns which stops go well one after another. This much of that "
        "survives each round. Near 0 it forgets too soon, and large days get longer plans.",
        "theta": "One try in θ weighs every position on the routes nearby. The other tries weigh "
        "only positions that did well before, which is quicker and may pay on large days. At 1 "
        "nothing is learnt.",
        "repeats": "How many times in a row a chosen move is tried at one stop. A few do well. "
        "Near 100 the search lingers, and plans come out longer.",
    },
    learns_from_theta=2,
    knows_fleets=True,
    narrows=True,
    keeps_fleet_size=True,
    uses_threads=True,
)
