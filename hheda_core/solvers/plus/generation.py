"""A generation of HHEDA+, for any kind of day: repair, anneal, recombine, forget."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hheda_core.kernels.front import Front, levels
from hheda_core.kernels.rng import new_rng
from hheda_core.model.arrays import Ints, Records, Tour
from hheda_core.solvers.algorithm import Task
from hheda_core.solvers.plus.anneal import anneal
from hheda_core.solvers.plus.budget import Budget
from hheda_core.solvers.plus.chain import Chain
from hheda_core.solvers.plus.matrices import forget, learn_plan, new_matrices
from hheda_core.solvers.plus.recombine import new_crossover, recombine
from hheda_core.solvers.plus.schedule import Episode, Scales, Schedule
from hheda_core.solvers.plus.tuning import Tuning

GENERATION = 4e6
"""Its work, in positions looked at."""
REPAIR_SHARE = 0.3
_FITTED = 1.3
"""An episode that would end within this factor of the work left is made to end with it."""


class Setup:
    """What the threads of one search share."""

    data: Any
    lookups: Any

    def __init__(self, task: Task, tuning: Tuning, scales: Scales, odds: dict[str, float]) -> None:
        self.task, self.tuning, self.scales = task, tuning, scales
        factors = dict(tuning.operators)
        self.odds = np.array([odds[name] * factors.get(name, 1) for name in odds])
        size = scales.customers
        self.work = GENERATION * max(min(size / 50, 1), size / 500)
        """Of a generation. More on a large day, where recombining costs more too."""
        least, most = tuning.reach
        self.reach = min(max(size // 4, least), most)
        self.turns = itertools.count(int(np.random.default_rng(task.seed).integers(1000)))


class Result(NamedTuple):
    tour: Tour
    on_time: float


class Generations(ABC):
    """One thread's search. Each chain goes on with its episode from generation to generation."""

    def __init__(
        self,
        setup: Setup,
        front: Front,
        stream: int,
        pricing: Any,
        new_chain: Callable[[Ints, Records], Chain],
    ) -> None:
        """`pricing` is what `recombine` scores routes by."""
        self.setup, self.task, self.tuning, self.front = setup, setup.task, setup.tuning, front
        self.halt, self.random = (
            self.task.tally.halt,
            np.random.default_rng([self.task.seed, stream, 1]),
        )
        least_rate = setup.scales.grades[self.task.lowest] / setup.scales.grades[-1]
        self.budget = Budget(self.task, self.tuning, stream, least_rate)
        self.schedule = Schedule(
            front,
            setup.scales,
            self.tuning,
            self.task.lowest,
            setup.turns,
            self.budget,
            self.random,
        )
        size, rng = setup.scales.customers, new_rng(self.task.seed, stream)
        chains = (new_chain(rng, new_matrices(size, self.tuning.kept)) for _ in range(4))
        self.near, self.deep, self.top, self.repair = chains
        self._pricing, self._crossover = pricing, new_crossover(size, front.tours.dtype)
        self._known = np.full_like(front.price, math.inf)

    def run_generation(self) -> None:
        had_plan, budget, schedule = len(levels(self.front)) > 0, self.budget, self.schedule
        work = self.setup.work - self._repair(self.setup.work)
        if not len(levels(self.front)):
            return
        work *= 1 if had_plan else 0.1  # so that the first plan is soon seen
        top, deep, near = (0, 0, 1) if schedule.is_opening else budget.shares
        _fit(self.top, budget.top_left)
        _fit(self.deep, budget.deep_left)
        self._walk(self.top, schedule.next_top, work * top)
        self._walk(self.deep, self._next_deep, work * deep)
        self._walk(self.near, schedule.next_near, work * near)
        budget.work += work
        if not self.halt[0]:
            new = self.random.permutation(np.flatnonzero(self.front.price < self._known))
            self._known = self.front.price.copy()
            for level in new[: self.tuning.givers]:
                self._share(self.front.tours[level].copy())
            for chain in (self.near, self.deep, self.top, self.repair):
                forget(chain.matrices, self.task.alpha)

    def begin(self, chain: Chain, episode: Episode, tour: Tour) -> None:
        state, tuning = chain.episode[0], self.tuning
        for name in ("price", "hot", "cold", "centre", "span"):
            state[name] = getattr(episode, name)
        state.first_price, state.glide = episode.price, episode.glide
        state.length, state.done, state.written = int(episode.length) + 1, 0, 0
        state.theta, state.repeats = self.task.theta, self.task.repeats
        state.focus, state.string = tuning.focus, tuning.string
        state.reach, state.wide = self.setup.reach, tuning.wide / self.setup.scales.customers
        learn_plan(chain.matrices, tour.astype(np.uint16))
        chain.tour[:], state.is_new = tour, True
        self._set_terms(state, episode)

    def _next_deep(self) -> Episode:
        return self.schedule.next_deep()

    def _walk(self, chain: Chain, next_episode: Callable[[], Episode], work: float) -> None:
        state = chain.episode[0]
        while work > 0 and not self.halt[0]:
            if state.done >= state.length:
                episode = next_episode()
                self.begin(chain, episode, self.front.tours[episode.level])
            work -= self.anneal(chain, work)
            if state.done >= state.length and (result := self._result(chain)):
                self._share(result.tour)
                if chain is not self.near:
                    self.schedule.sweep_from(result.on_time)

    def _share(self, giver: Tour) -> None:
        held = levels(self.front)
        wanted = held[min(int(np.searchsorted(held, self.task.lowest)), len(held) - 1) :]
        partners = self.random.permutation(wanted)[: self.tuning.partners]
        recombine(self._pricing, self.front, self._crossover, giver, partners)

    def anneal(self, chain: Chain, work: float) -> int:
        """Returns the work done."""
        setup, counters = self.setup, chain.solution.counters[0]
        began = counters.work
        anneal(setup.data, setup.lookups, chain, self.front, setup.odds, int(work) + 1, self.halt)
        return int(counters.work - began)

    @abstractmethod
    def _set_terms(self, state: np.record, episode: Episode) -> None:
        """The evaluator's own part of `begin`."""

    @abstractmethod
    def _result(self, chain: Chain) -> Result | None:
        """Of its episode, where that is a plan within the limits."""

    @abstractmethod
    def _repair(self, work: float) -> float:
        """Seek what annealing does not find, with some of `work`. Returns how much."""


def _fit(chain: Chain, left: float) -> None:
    state = chain.episode[0]
    if left > 0 and state.done < state.length and state.done + left < _FITTED * state.length:
        state.length = state.done + int(left) + 1
