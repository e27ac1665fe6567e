"""A generation of HHEDA+, for any kind of day: mend, anneal, recombine, forget."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from hheda_core.kernels.front import Front, levels
from hheda_core.model.arrays import Ints, Records, Tour
from hheda_core.solvers.algorithm import Task
from hheda_core.solvers.plus.budget import Budget
from hheda_core.solvers.plus.matrices import forget, learn_plan
from hheda_core.solvers.plus.schedule import Episode, Scales, Schedule
from hheda_core.solvers.plus.tuning import Tuning

_FITTED = 1.3
"""An episode that would end within this factor of the work left is made to end with it."""


class Setup:
    """What the threads of one search share."""

    def __init__(self, task: Task, tuning: Tuning, scales: Scales, odds: dict[str, float]) -> None:
        self.task, self.tuning, self.scales = task, tuning, scales
        factors = dict(tuning.operators)
        self.odds = np.array([odds[name] * factors.get(name, 1) for name in odds])
        size = scales.customers
        self.work = tuning.generation * max(min(size / 50, 1), size / 500)
        """Of a generation. More on a large day, where recombining costs more too."""
        least, most = tuning.reach
        self.reach = min(max(size // 4, least), most)
        self.turns = itertools.count(int(np.random.default_rng(task.seed).integers(1000)))


class Result(NamedTuple):
    tour: Tour
    on_time: float


class AnyChain(Protocol):
    @property
    def episode(self) -> Records: ...
    @property
    def matrices(self) -> Records: ...


Chain = TypeVar("Chain", bound=AnyChain)


class Generations(ABC, Generic[Chain]):
    """One thread's search. Each chain goes on with its episode from generation to generation."""

    def __init__(
        self, setup: Setup, front: Front, stream: int, new_chain: Callable[[], Chain]
    ) -> None:
        self.setup, self.task, self.tuning, self.front = setup, setup.task, setup.tuning, front
        self.halt, self.random = (
            self.task.tally.halt,
            np.random.default_rng([self.task.seed, stream, 1]),
        )
        least_rate = setup.scales.grades[self.task.lowest] / setup.scales.customers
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
        self.near, self.deep, self.top, self.mending = (new_chain() for _ in range(4))
        self._known = np.full_like(front.price, math.inf)

    def run_generation(self) -> None:
        had_plan, budget, schedule = len(levels(self.front)) > 0, self.budget, self.schedule
        work = self.setup.work - self._mend(self.setup.work)
        if not len(levels(self.front)):
            return
        work *= 1 if had_plan else 0.1  # so that the first plan is soon seen
        top, deep, near = (0, 0, 1) if schedule.is_opening else budget.shares
        _fit(self.top, budget.top_left)
        _fit(self.deep, budget.deep_left)
        self._walk(self.top, schedule.next_top, work * top)
        self._walk(self.deep, schedule.next_deep, work * deep)
        self._walk(self.near, schedule.next_near, work * near)
        budget.work += work
        if not self.halt[0]:
            new = self.random.permutation(np.flatnonzero(self.front.price < self._known))
            self._known = self.front.price.copy()
            for level in new[: self.tuning.givers]:
                self._share(self.front.tours[level].copy())
            for chain in (self.near, self.deep, self.top, self.mending):
                forget(chain.matrices, self.task.alpha)

    def begin(self, chain: Chain, episode: Episode, tour: Tour) -> None:
        state, tuning = chain.episode[0], self.tuning
        for name in ("price", "hot", "cold", "centre", "span"):
            state[name] = getattr(episode, name)
        state.first_price, state.glide = episode.price, episode.glide
        state.length, state.done, state.written = int(episode.length) + 1, 0, 0
        learns = tuning.top_learns or chain is not self.top
        state.theta, state.repeats = self.task.theta if learns else 1, self.task.repeats
        state.focus, state.string = tuning.focus, tuning.string
        state.reach, state.wide = self.setup.reach, tuning.wide / self.setup.scales.customers
        learn_plan(chain.matrices, tour.astype(np.uint16))
        self._take_up(chain, episode, tour)

    def _walk(self, chain: Chain, next_episode: Callable[[], Episode], work: float) -> None:
        state = chain.episode[0]
        while work > 0 and not self.halt[0]:
            if state.done >= state.length:
                episode = next_episode()
                self.begin(chain, episode, self.front.tours[episode.level])
            work -= self._anneal(chain, work)
            if state.done >= state.length and (result := self._result(chain)):
                self._share(result.tour)
                if chain is not self.near:
                    self.schedule.sweep_from(result.on_time)

    def _share(self, giver: Tour) -> None:
        held = levels(self.front)
        wanted = held[min(int(np.searchsorted(held, self.task.lowest)), len(held) - 1) :]
        self._recombine(giver, self.random.permutation(wanted)[: self.tuning.partners])

    @abstractmethod
    def _take_up(self, chain: Chain, episode: Episode, tour: Tour) -> None: ...

    @abstractmethod
    def _anneal(self, chain: Chain, work: float) -> int:
        """Returns the work done."""

    @abstractmethod
    def _result(self, chain: Chain) -> Result | None:
        """Of its episode, where that is a plan within the limits."""

    @abstractmethod
    def _mend(self, work: float) -> float:
        """Seek what annealing does not find, with some of `work`. Returns how much."""

    @abstractmethod
    def _recombine(self, giver: Tour, partners: Ints) -> None: ...


def _fit(chain: AnyChain, left: float) -> None:
    state = chain.episode[0]
    if left > 0 and state.done < state.length and state.done + left < _FITTED * state.length:
        state.length = state.done + int(left) + 1
