"""A generation of HHEDA+: propose, improve, recombine, learn, forget."""

import math
from collections.abc import Callable

import numpy as np

from hheda_core.model.arrays import Flags, Tour, new_tour
from hheda_core.model.chance import new_dice
from hheda_core.model.front import Front, levels, offer
from hheda_core.model.options import Options
from hheda_core.model.rules import Problem
from hheda_core.paper.construction import NEAREST, PUNCTUAL, build_plan, new_builder
from hheda_core.paper.matrices import forget, learn, mean_leg, new_matrices
from hheda_core.plus.anneal import (
    Walker,
    anneal,
    is_within_reach,
    loosen_missed,
    new_walker,
)
from hheda_core.plus.draft import STRAIN_STEPS, load
from hheda_core.plus.ground import NEIGHBOURS, new_ground
from hheda_core.plus.propose import propose
from hheda_core.plus.recombine import new_mixer, recombine
from hheda_core.plus.schedule import Episode, Scales, Schedule
from hheda_core.plus.scores import OperatorScores
from hheda_core.plus.tuning import Tuning


class Commons:
    """What the threads of one search share.

    They write to the matrices without a lock: a lost update only changes a weight a little.
    """

    def __init__(self, problem: Problem, metric: bool, tuning: Tuning) -> None:
        self.problem, self.tuning = problem, tuning
        self.ground = new_ground(problem, shortcuts=not metric)
        self.matrices = new_matrices(problem)
        customers = np.arange(1, len(problem.stops))
        near = self.ground.neighbours[1:, min(10, len(customers) - 1)]
        far = mean_leg(problem) or 1.0
        near_leg = max(float(problem.distance[customers, near].mean()), far / 100)
        self.scales = Scales(len(customers), near_leg, far, problem.waits)
        per_stop = problem.duration[customers, near].mean() + problem.stops["service"][1:].mean()
        self.strain_per_minute = STRAIN_STEPS / max(per_stop * tuning.strain_span, 1e-6)
        # More on a large instance, where proposing and recombining cost more too.
        self.work = tuning.generation * max(min(len(customers) / 50, 1), len(customers) / 500)
        least, most = tuning.reach
        # Where nobody waits, a far stop is a way to pass the time, so more routes are tried.
        self.reach = min(max(len(customers) // 4, least), most) if problem.waits else NEIGHBOURS
        self.reachable = sum(is_within_reach(problem, customer) for customer in customers.tolist())


class PlusSearch:
    """One thread's search. Setting `halt[0]`, from any thread, cuts a generation short."""

    def __init__(
        self,
        commons: Commons,
        options: Options,
        front: Front,
        halt: Flags,
        stream: int = 0,
        done: int = 0,
    ) -> None:
        """`done` is the number of generations that already went into `front`."""
        self.commons, self.options, self.front, self.halt = commons, options, front, halt
        self.problem, self.tuning = commons.problem, commons.tuning
        customers, dice = commons.scales.customers, new_dice(options.seed, stream)
        self.random = np.random.default_rng([options.seed, stream, 1])
        self.schedule = Schedule(front, commons.scales, self.tuning, self.random)
        self.near, self.deep, self.polisher, self.mender = (
            new_walker(self.problem, commons.strain_per_minute, dice) for _ in range(4)
        )
        self.builder, self.mixer = new_builder(customers, dice), new_mixer(customers)
        self.tour, self.marked = new_tour(customers), np.zeros(customers + 1, np.bool_)
        self.scores = OperatorScores(self.tuning)
        self.generation = done
        if done:
            self.schedule.opening.clear()
            self.schedule.deep_work = done * commons.work * self.tuning.deep_share
        for rule in (NEAREST, PUNCTUAL):
            build_plan(self.problem, commons.matrices, self.builder, rule, self.tour)
            offer(self.problem, front, self.tour)
        self._known = np.full_like(front.distance, math.inf)

    def run_generation(self) -> None:
        self.generation += 1
        work = self.commons.work - self._mend(self.commons.work)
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
        commons, size = self.commons, self.tuning.population
        for member in range(size):
            level = int(self.random.choice(levels(self.front)))
            centre = int(self.random.integers(1, commons.scales.customers + 1))
            parent = self.front.tours[level]
            propose(
                self.problem,
                commons.ground,
                commons.matrices,
                self.builder,
                self.marked,
                centre,
                parent,
                self.tour,
            )
            offer(self.problem, self.front, self.tour)
            if member < math.ceil(size / self.options.theta):
                self._begin(self.polisher, self.schedule.next_polish(level, centre), self.tour)
                self._anneal(self.polisher, self.tuning.polish_work)

    def _walk(self, walker: Walker, next_episode: Callable[[], Episode], work: float) -> None:
        state = walker.episode[0]
        while work > 0 and not self.halt[0]:
            if state.done >= state.length:
                episode = next_episode()
                self._begin(walker, episode, self.front.tours[episode.level])
            work -= self._anneal(walker, work)
            if state.done >= state.length and state.best < math.inf:
                self._recombine(walker.best)

    def _mend(self, work: float) -> float:
        """Seek a first plan within the limits; then, for a small fleet, one that misses nobody."""
        held, scales, state = levels(self.front), self.commons.scales, self.mender.episode[0]
        tight = self.problem.waits and self.problem.vehicles < scales.customers
        if len(held) and not (tight and held[-1] < self.commons.reachable):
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
            loosen_missed(self.problem, self.mender.draft, self.mender.saved)
            state.strict = True
        return self._anneal(self.mender, work * (self.tuning.mending_share if len(held) else 1))

    def _begin(self, walker: Walker, episode: Episode, tour: Tour) -> None:
        load(self.problem, walker.draft, walker.saved, tour)
        state, tuning = walker.episode[0], self.tuning
        state.price, state.target, state.hot, state.cold = (
            episode.price,
            episode.target,
            episode.hot,
            episode.cold,
        )
        state.length, state.done, state.best = int(episode.length) + 1, 0, math.inf
        state.centre, state.span = episode.centre, episode.span
        state.grading = 0 if self.problem.waits else tuning.grading * self.random.uniform(0, 2)
        state.reach, state.wide = self.commons.reach, tuning.wide / self.commons.scales.customers
        state.breach = 100 * max(self.commons.scales.mean_leg, episode.price)
        state.repeats, state.focus = self.options.repeats, tuning.focus

    def _anneal(self, walker: Walker, work: float) -> int:
        before, ground = walker.episode[0].done, self.commons.ground
        anneal(
            self.problem,
            ground,
            walker,
            self.front,
            self.scores.odds,
            self.scores.tally,
            int(work) + 1,
            self.halt,
        )
        return int(walker.episode[0].done - before)

    def _recombine(self, giver: Tour) -> None:
        partners = self.random.permutation(levels(self.front))[: self.tuning.partners]
        recombine(self.problem, self.front, self.mixer, giver, partners)

    def _share_and_learn(self) -> None:
        """Plans new to the front pass their routes on and teach the matrices, which then forget."""
        matrices = self.commons.matrices
        new = self.random.permutation(np.flatnonzero(self.front.distance < self._known))
        self._known = self.front.distance.copy()
        for level in new[:20]:
            learn(self.problem, matrices, self.front.tours[level])
        for level in new[: self.tuning.givers]:
            self._recombine(self.front.tours[level].copy())
        # Forgetting touches every pair of stops, so a large instance does it in rarer steps.
        every = 1 + matrices.bound.size // 50_000
        if self.generation % every == 0:
            forget(matrices, float(self.options.alpha) ** every)
