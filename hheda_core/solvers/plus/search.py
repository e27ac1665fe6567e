"""HHEDA+ for a plain day: one kind of vehicle, and one window at each stop."""

from functools import partial

import numpy as np

from hheda_core.kernels.front import Front, levels, offer
from hheda_core.kernels.rng import new_rng
from hheda_core.model.arrays import Ints, Tour, new_tour
from hheda_core.solvers.algorithm import Algorithm, MakeEngine, Task
from hheda_core.solvers.common.construction import NEAREST, PUNCTUAL, build_plan, new_builder
from hheda_core.solvers.common.matrices import NO_MATRICES
from hheda_core.solvers.plus.anneal import (
    Chain,
    anneal,
    count_reachable,
    new_chain,
    remove_missed,
)
from hheda_core.solvers.plus.fleet import search as fleet
from hheda_core.solvers.plus.generation import Generations, Result, Setup
from hheda_core.solvers.plus.matrices import new_matrices
from hheda_core.solvers.plus.neighbourhood import new_neighbourhood
from hheda_core.solvers.plus.operators import OPERATORS
from hheda_core.solvers.plus.recombine import new_crossover, recombine
from hheda_core.solvers.plus.schedule import Episode, Scales
from hheda_core.solvers.plus.solution import DEVIATION_STEPS, load, new_solution, write_tour
from hheda_core.solvers.plus.tuning import Tuning, tuning_for


class PlainSetup(Setup):
    def __init__(self, task: Task, tuning: Tuning) -> None:
        problem, legs = task.problem, task.asked.instance.legs
        customers = np.arange(1, len(problem.stops))
        size, others = len(customers), np.random.default_rng(0).permutation(customers)
        self.neighbourhood = new_neighbourhood(problem.network, not task.metric, size)
        distance, minutes = legs(customers, self.neighbourhood.neighbours[1:, min(10, size - 1)])
        far = float(legs(customers, others)[0].mean() or legs(0 * others, others)[0].mean()) or 1.0
        near_leg, grades = max(float(distance.mean()), far / 100), np.arange(size + 1.0)
        scales = Scales(size, near_leg, far, problem.waits, grades)
        super().__init__(task, tuning, scales, OPERATORS)
        per_stop = minutes.mean() + problem.stops["service"][1:].mean()
        self.deviation_per_minute = DEVIATION_STEPS / max(per_stop * tuning.deviation_span, 1e-6)
        self.reachable = count_reachable(problem)


class PlusSearch(Generations[Chain]):
    def __init__(self, shared: PlainSetup, front: Front, stream: int) -> None:
        self.shared, self.problem, size = shared, shared.task.problem, shared.scales.customers
        rng = new_rng(shared.task.seed, stream)

        def chain() -> Chain:
            matrices = new_matrices(size, shared.tuning.kept)
            return new_chain(self.problem, shared.deviation_per_minute, rng, matrices)

        super().__init__(shared, front, stream, chain)
        self.crossover, self.tour = new_crossover(size), new_tour(size)
        for rule in (NEAREST, PUNCTUAL):
            build_plan(self.problem, NO_MATRICES, new_builder(size, rng), rule, self.tour)
            offer(self.problem, front, self.tour)

    def _mend(self, work: float) -> float:
        """Seek a first plan within the limits; then, for a small fleet, one that misses nobody."""
        held, scales, state = levels(self.front), self.shared.scales, self.mending.episode[0]
        tight = self.problem.waits and self.problem.vehicles < scales.customers
        if len(held) and not (tight and held[-1] < self.shared.reachable):
            return 0
        price, heat = 1000 * scales.mean_leg, scales.near_leg / 10
        if not len(held) and not state.length:
            price = scales.mean_leg
            episode = Episode(0, price, price, price, 2.0**60)
            self.begin(self.mending, episode, self.tour)
        elif len(held) and not state.strict:
            episode = Episode(held[-1], price, heat, heat, 2.0**60)
            self.begin(self.mending, episode, self.front.tours[held[-1]])
            remove_missed(self.problem, self.mending.solution, self.mending.checkpoint)
            state.strict = True
        return self._anneal(self.mending, work * (self.tuning.mending_share if len(held) else 1))

    def _take_up(self, chain: Chain, episode: Episode, tour: Tour) -> None:
        load(self.problem, chain.solution, chain.checkpoint, tour)
        state, tuning = chain.episode[0], self.tuning
        state.grading = 0 if self.problem.waits else tuning.grading * self.random.uniform(0, 2)
        state.breach = 100 * max(self.shared.scales.mean_leg, episode.price)
        state.timely, state.easing = tuning.timely, tuning.easing

    def _result(self, chain: Chain) -> Result | None:
        totals = chain.solution.totals[0]
        if totals.broken or totals.unassigned:
            return None
        write_tour(chain.solution, self.tour)
        offer(self.problem, self.front, self.tour)
        return Result(self.tour, totals.on_time)

    def _anneal(self, chain: Chain, work: float) -> int:
        before, near, odds = chain.episode[0].done, self.shared.neighbourhood, self.shared.odds
        anneal(self.problem, near, chain, self.front, odds, int(work) + 1, self.halt)
        return int(chain.episode[0].done - before)

    def _recombine(self, giver: Tour, partners: Ints) -> None:
        recombine(self.problem, self.front, self.crossover, giver, partners)


def prepare(task: Task, tuning: Tuning | None = None) -> MakeEngine:
    return partial(PlusSearch, PlainSetup(task, tuning or tuning_for(task.asked)))


def _compile_mending(task: Task) -> None:
    solution, checkpoint = new_solution(task.problem, 1.0)
    load(task.problem, solution, checkpoint, new_tour(len(task.problem.stops) - 1))
    remove_missed(task.problem, solution, checkpoint)


HHEDA_PLUS = Algorithm(
    label="HHEDA+",
    idea="takes whole strings of stops out, puts each back in its best place, and lets a plan get "
    "worse for a while",
    prepare=prepare,
    prepare_for_fleet=fleet.prepare,
    module=__name__,
    compile_rest=_compile_mending,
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
    narrows=True,
    keeps_fleet_size=True,
    uses_threads=True,
)
