"""HHEDA+ on a plain day: its scales, its first plans, and what it seeks beside annealing."""

from functools import cached_property, partial

import numpy as np

from hheda_core.kernels.fleet.data import grades_of
from hheda_core.kernels.front import Front, levels, offer
from hheda_core.model.arrays import new_tour
from hheda_core.solvers.algorithm import Task
from hheda_core.solvers.common.construction import NEAREST, PUNCTUAL, build_plan, new_builder
from hheda_core.solvers.plus.chain import Chain
from hheda_core.solvers.plus.generation import REPAIR_SHARE, Generations, Result, Setup
from hheda_core.solvers.plus.neighbourhood import new_neighbourhood
from hheda_core.solvers.plus.operators import OPERATORS
from hheda_core.solvers.plus.plain.routes import DEVIATION_STEPS
from hheda_core.solvers.plus.plain.steps import can_be_on_time, plain_chain
from hheda_core.solvers.plus.schedule import Episode, Scales
from hheda_core.solvers.plus.solution import write_tour
from hheda_core.solvers.plus.tuning import Tuning

_DEVIATION_SPAN = 1.7
"""What is far from a window, in the time from one stop to the next."""


class PlainSetup(Setup):
    def __init__(self, task: Task, tuning: Tuning) -> None:
        problem, legs = task.data, task.problem.instance.legs
        customers = np.arange(1, len(problem.stops))
        size, others = len(customers), np.random.default_rng(0).permutation(customers)
        self.data, self.lookups = problem, new_neighbourhood(task.problem.instance, problem.network)
        distance, minutes = legs(customers, self.lookups.neighbours[1:, min(10, size - 1)])
        far = float(legs(customers, others)[0].mean() or legs(0 * others, others)[0].mean()) or 1.0
        near_leg, grades = max(float(distance.mean()), far / 100), grades_of(task.problem)
        scales = Scales(size, near_leg, far, problem.waits, grades)
        super().__init__(task, tuning, scales, OPERATORS)
        per_stop = minutes.mean() + problem.stops["service"][1:].mean()
        self.deviation_per_minute = DEVIATION_STEPS / max(per_stop * _DEVIATION_SPAN, 1e-6)

    @cached_property
    def reachable(self) -> int:
        orders = enumerate(self.data.stops["orders"].tolist())
        return sum(count for stop, count in orders if count and can_be_on_time(self.data, stop))


class PlainSearch(Generations):
    def __init__(self, shared: PlainSetup, front: Front, stream: int) -> None:
        self.shared, self.problem, size = shared, shared.data, shared.scales.customers
        new_chain = partial(plain_chain, self.problem, shared.deviation_per_minute)
        super().__init__(shared, front, stream, self.problem, new_chain)
        self._built, builder = new_tour(size), new_builder(size, self.near.rng)
        for rule in (NEAREST, PUNCTUAL):
            build_plan(self.problem, None, builder, rule, self._built)
            offer(self.problem, front, self._built)

    def _repair(self, work: float) -> float:
        """Seek a first plan within the limits; then, for a small fleet, one that misses nobody."""
        held, scales, state = levels(self.front), self.shared.scales, self.repair.episode[0]
        tight = self.problem.waits and self.problem.vehicles < scales.customers
        if len(held) and not (tight and held[-1] < self.shared.reachable):
            return 0
        price, heat = 1000 * scales.mean_leg, scales.near_leg / 10
        if not len(held) and not state.length:
            price = scales.mean_leg
            episode = Episode(0, price, price, price, 2.0**60)
            self.begin(self.repair, episode, self._built)
        elif len(held) and not state.strict:
            episode = Episode(held[-1], price, heat, heat, 2.0**60)
            self.begin(self.repair, episode, self.front.tours[held[-1]])
            state.strict = True
        return self.anneal(self.repair, work * (REPAIR_SHARE if len(held) else 1))

    def _set_terms(self, state: np.record, episode: Episode) -> None:
        tuning = self.tuning
        state.grading = 0 if self.problem.waits else tuning.grading * self.random.uniform(0, 2)
        state.breach = 100 * max(self.shared.scales.mean_leg, episode.price)
        state.timely, state.ejection, state.plateau = tuning.timely, tuning.ejection, state.repeats

    def _result(self, chain: Chain) -> Result | None:
        totals = chain.solution.totals[0]
        if totals.broken or totals.unassigned:
            return None
        write_tour(chain.solution, chain.tour)
        offer(self.problem, self.front, chain.tour)
        return Result(chain.tour, totals.on_time)
