"""A generation of HHEDA+: propose, improve, recombine, learn, forget."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from hheda_core.kernels.front import Front, levels, offer
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import new_rng
from hheda_core.model.arrays import Tour, new_tour
from hheda_core.solvers.algorithm import Algorithm, MakeEngine, Task
from hheda_core.solvers.common.construction import NEAREST, PUNCTUAL, build_plan, new_builder
from hheda_core.solvers.common.matrices import forget, learn, mean_leg, new_matrices
from hheda_core.solvers.plus.anneal import (
    Chain,
    anneal,
    count_reachable,
    new_chain,
    remove_missed,
)
from hheda_core.solvers.plus.fleet import search as fleet
from hheda_core.solvers.plus.neighbourhood import NEIGHBOURS, new_neighbourhood
from hheda_core.solvers.plus.operators import OPERATORS
from hheda_core.solvers.plus.propose import propose
from hheda_core.solvers.plus.recombine import new_crossover, recombine
from hheda_core.solvers.plus.schedule import Episode, Scales, Schedule
from hheda_core.solvers.plus.scores import OperatorScores
from hheda_core.solvers.plus.solution import DEVIATION_STEPS, load, new_solution
from hheda_core.solvers.plus.tuning import Tuning


class SharedSetup:
    """What the threads of one search share.

    They write to the matrices without a lock: a lost update only changes a weight a little.
    """

    def __init__(self, problem: ProblemData, metric: bool, tuning: Tuning) -> None:
        self.problem, self.tuning = problem, tuning
        self.neighbourhood = new_neighbourhood(problem, not metric, len(problem.stops) - 1)
        self.matrices = new_matrices(problem)
        customers = np.arange(1, len(problem.stops))
        near = self.neighbourhood.neighbours[1:, min(10, len(customers) - 1)]
        far = mean_leg(problem) or 1.0
        near_leg = max(float(problem.distance[customers, near].mean()), far / 100)
        self.scales = Scales(
            len(customers),
            near_leg,
            far,
            problem.waits,
            np.arange(len(problem.stops), dtype=np.float64),
        )
        per_stop = problem.duration[customers, near].mean() + problem.stops["service"][1:].mean()
        self.deviation_per_minute = DEVIATION_STEPS / max(per_stop * tuning.deviation_span, 1e-6)
        # More on a large instance, where proposing and recombining cost more too.
        self.work = tuning.generation * max(min(len(customers) / 50, 1), len(customers) / 500)
        least, most = tuning.reach
        # Where nobody waits, a far stop is a way to pass the time, so more routes are tried.
        self.reach = min(max(len(customers) // 4, least), most) if problem.waits else NEIGHBOURS
        self.reachable = count_reachable(problem)


class PlusSearch:
    def __init__(self, shared: SharedSetup, task: Task, front: Front, stream: int) -> None:
        self.shared, self.task, self.front, self.halt = shared, task, front, task.halt
        self.problem, self.tuning = shared.problem, shared.tuning
        customers, rng = shared.scales.customers, new_rng(task.seed, stream)
        self.random = np.random.default_rng([task.seed, stream, 1])
        self.schedule = Schedule(front, shared.scales, self.tuning, self.random)
        self.near, self.deep, self.polisher, self.mender = (
            new_chain(self.problem, shared.deviation_per_minute, rng) for _ in range(4)
        )
        self.builder, self.crossover = new_builder(customers, rng), new_crossover(customers)
        self.tour, self.marked = new_tour(customers), np.zeros(customers + 1, np.bool_)
        self.scores = OperatorScores(self.tuning, OPERATORS)
        self.generation = task.done
        if task.done:
            self.schedule.opening.clear()
            self.schedule.deep_work = task.done * shared.work * self.tuning.deep_share
        for rule in (NEAREST, PUNCTUAL):
            build_plan(self.problem, shared.matrices, self.builder, rule, self.tour)
            offer(self.problem, front, self.tour)
        self._known = np.full_like(front.price, math.inf)

    def run_generation(self) -> None:
        self.generation += 1
        work = self.shared.work - self._mend(self.shared.work)
        if not len(levels(self.front)):
            return
        deep = 0 if self.schedule.opening else work * self.tuning.deep_share
        self._propose()
        self._walk(self.near, self.schedule.next_near, work - deep)
        self._walk(self.deep, self.schedule.next_deep, deep)
        self.schedule.deep_work += deep
        if not self.halt[0]:
            self._share_and_learn()
            self.scores.update()

    def _propose(self) -> None:
        """A population sampled from the matrices. One member in θ gets a local search."""
        shared, size = self.shared, self.tuning.population
        for member in range(size):
            level = int(self.random.choice(levels(self.front)))
            centre = int(self.random.integers(1, shared.scales.customers + 1))
            parent = self.front.tours[level]
            propose(
                self.problem,
                shared.neighbourhood,
                shared.matrices,
                self.builder,
                self.marked,
                centre,
                parent,
                self.tour,
            )
            offer(self.problem, self.front, self.tour)
            if member < math.ceil(size / self.task.theta):
                self._begin(self.polisher, self.schedule.next_polish(level, centre), self.tour)
                self._anneal(self.polisher, self.tuning.polish_work)

    def _walk(self, chain: Chain, next_episode: Callable[[], Episode], work: float) -> None:
        state = chain.episode[0]
        while work > 0 and not self.halt[0]:
            if state.done >= state.length:
                episode = next_episode()
                self._begin(chain, episode, self.front.tours[episode.level])
            work -= self._anneal(chain, work)
            if state.done >= state.length and state.best < math.inf:
                self._recombine(chain.best)

    def _mend(self, work: float) -> float:
        """Seek a first plan within the limits; then, for a small fleet, one that misses nobody."""
        held, scales, state = levels(self.front), self.shared.scales, self.mender.episode[0]
        tight = self.problem.waits and self.problem.vehicles < scales.customers
        if len(held) and not (tight and held[-1] < self.shared.reachable):
            return 0
        price, heat = 1000 * scales.mean_leg, scales.near_leg / 10
        if not len(held) and not state.length:
            price = scales.mean_leg
            self._begin(
                self.mender, Episode(0, price, scales.customers, price, price, 2.0**60), self.tour
            )
        elif len(held) and not state.strict:
            episode = Episode(held[-1], price, scales.customers, heat, heat, 2.0**60)
            self._begin(self.mender, episode, self.front.tours[held[-1]])
            remove_missed(self.problem, self.mender.solution, self.mender.checkpoint)
            state.strict = True
        return self._anneal(self.mender, work * (self.tuning.mending_share if len(held) else 1))

    def _begin(self, chain: Chain, episode: Episode, tour: Tour) -> None:
        load(self.problem, chain.solution, chain.checkpoint, tour)
        state, tuning = chain.episode[0], self.tuning
        state.price, state.target, state.hot, state.cold = (
            episode.price,
            episode.target,
            episode.hot,
            episode.cold,
        )
        state.length, state.done, state.best = int(episode.length) + 1, 0, math.inf
        state.centre, state.span = episode.centre, episode.span
        state.grading = 0 if self.problem.waits else tuning.grading * self.random.uniform(0, 2)
        state.reach, state.wide = self.shared.reach, tuning.wide / self.shared.scales.customers
        state.breach = 100 * max(self.shared.scales.mean_leg, episode.price)
        state.repeats, state.focus = self.task.repeats, tuning.focus

    def _anneal(self, chain: Chain, work: float) -> int:
        before, neighbourhood = chain.episode[0].done, self.shared.neighbourhood
        anneal(
            self.problem,
            neighbourhood,
            chain,
            self.front,
            self.scores.odds,
            self.scores.tally,
            int(work) + 1,
            self.halt,
        )
        return int(chain.episode[0].done - before)

    def _recombine(self, giver: Tour) -> None:
        partners = self.random.permutation(levels(self.front))[: self.tuning.partners]
        recombine(self.problem, self.front, self.crossover, giver, partners)

    def _share_and_learn(self) -> None:
        """Plans new to the front pass their routes on and teach the matrices, which then forget."""
        matrices = self.shared.matrices
        new = self.random.permutation(np.flatnonzero(self.front.price < self._known))
        self._known = self.front.price.copy()
        for level in new[:20]:
            learn(self.problem, matrices, self.front.tours[level])
        for level in new[: self.tuning.givers]:
            self._recombine(self.front.tours[level].copy())
        # Forgetting touches every pair of stops, so a large instance does it in rarer steps.
        every = 1 + matrices.bound.size // 50_000
        if self.generation % every == 0:
            forget(matrices, self.task.alpha**every)


def prepare(task: Task, tuning: Tuning | None = None) -> MakeEngine:
    return partial(PlusSearch, SharedSetup(task.problem, task.metric, tuning or Tuning()), task)


def _compile_mending(task: Task) -> None:
    solution, checkpoint = new_solution(task.problem, 1.0)
    load(task.problem, solution, checkpoint, new_tour(len(task.problem.stops) - 1))
    remove_missed(task.problem, solution, checkpoint)


HHEDA_PLUS = Algorithm(
    label="HHEDA+",
    prepare=prepare,
    prepare_for_fleet=fleet.prepare,
    module=__name__,
    compile_rest=_compile_mending,
    remark="It hardly matters in HHEDA+.",
    keeps_fleet_size=True,
    uses_threads=True,
)
