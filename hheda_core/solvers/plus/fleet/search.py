"""A generation of HHEDA+ for a fleet: find room, improve, recombine."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from hheda_core.analysis.fleet_proofs import why_hopeless
from hheda_core.kernels.fleet.data import FleetData, fleet_data
from hheda_core.kernels.fleet.tours import ENTRY, new_pricing
from hheda_core.kernels.front import Front, levels
from hheda_core.kernels.rng import new_rng
from hheda_core.model.arrays import Tour
from hheda_core.solvers.algorithm import MakeEngine, Task
from hheda_core.solvers.plus.fleet.anneal import Chain, Ground, anneal, new_chain
from hheda_core.solvers.plus.fleet.insertion import Alone, price_alone
from hheda_core.solvers.plus.fleet.mending import Mender
from hheda_core.solvers.plus.fleet.operators import OPERATORS, idle_operators
from hheda_core.solvers.plus.neighbourhood import new_neighbourhood
from hheda_core.solvers.plus.recombine import new_crossover, recombine
from hheda_core.solvers.plus.schedule import Episode, Scales, Schedule
from hheda_core.solvers.plus.scores import OperatorScores
from hheda_core.solvers.plus.tuning import Tuning, beyond_plain


class FleetSetup:
    """What the threads of one search share."""

    def __init__(self, task: Task, tuning: Tuning) -> None:
        self.data, self.tuning = fleet_data(task.asked), tuning
        data, size = self.data, task.asked.instance.size
        self.ground = _ground(task, data)
        customers = np.arange(1, size + 1)
        near = self.ground.neighbourhood.neighbours[1:, min(10, size - 1)]
        rates = (np.average(data.kinds[name]) for name in ("per_distance", "per_time"))
        per_distance, per_time = rates

        def price(ends: Tour) -> tuple[float, float]:
            minutes = float(data.duration[customers, ends].mean())
            distance = data.distance[customers, ends].mean()
            return float(per_distance * distance + per_time * minutes), minutes

        far, minutes = price(np.random.default_rng(0).permutation(size + 1)[1:])
        far, dearest = far or 1.0, float(data.kinds["fixed"].max())
        self.haste = far / (minutes or 1.0)
        # The price of a miss at the punctual end must outbid a vehicle and a wait for a window.
        near_leg = max(price(near)[0], far / 100)
        finite = self.ground.alone.price[np.isfinite(self.ground.alone.price)]
        self.dearest_stop = float(finite.max(initial=far))
        most = tuning.dearest_miss * self.dearest_stop
        self.scales = Scales(size, near_leg, far, True, data.grades, 0.3 * dearest, most)
        self.work = tuning.generation * max(min(size / 50, 1), size / 500)
        least, most = tuning.reach
        self.reach = min(max(size // 4, least), most) if data.vehicles > 8 else 0


def _ground(task: Task, data: FleetData) -> Ground:
    shape = data.customers + 1, len(data.kinds)
    alone = Alone(np.full(shape, math.inf), np.zeros(shape))
    price_alone(new_pricing(data), np.zeros(1, ENTRY), alone)
    hopeless = np.zeros(len(data.stops), np.bool_)
    if data.may_leave_out:
        hopeless[list(why_hopeless(task.asked))] = True
    loads, room = np.maximum(data.delivery, data.pickup), data.capacity.max(axis=0)
    return Ground(
        new_neighbourhood(data, not task.metric, data.customers),
        alone,
        alone.on_time.max(axis=1) > 0,
        hopeless,
        int(data.stops["worth"][hopeless].sum()),
        (loads / np.minimum(room, loads.sum(axis=0) + 1)).max(axis=1),
    )


class FleetSearch:
    def __init__(self, shared: FleetSetup, task: Task, front: Front, stream: int) -> None:
        self.shared, self.task, self.front, self.halt = shared, task, front, task.halt
        self.data, self.tuning, rng = shared.data, shared.tuning, new_rng(task.seed, stream)
        self.random = np.random.default_rng([task.seed, stream, 1])
        self.schedule = Schedule(front, shared.scales, self.tuning, self.random)
        self.near, self.deep, self.mending = (new_chain(self.data, rng) for _ in range(3))
        self.mender = Mender(task.asked, self.data, shared.ground, front, self.random)
        self.pricing = new_pricing(self.data)
        self.crossover = new_crossover(self.data.customers, ENTRY)
        self.scores = OperatorScores(self.tuning, OPERATORS, idle_operators(self.data))
        if task.done:
            self.schedule.opening.clear()
            self.schedule.deep_work = task.done * shared.work * self.tuning.deep_share
        self._known = np.full_like(front.price, math.inf)

    def run_generation(self) -> None:
        had_plan = len(levels(self.front)) > 0
        work = self.shared.work - self._mend(self.shared.work)
        if not len(levels(self.front)):
            return
        work *= 1 if had_plan else 0.1  # so that the first plan is soon seen
        deep = 0 if self.schedule.opening else work * self.tuning.deep_share
        self._walk(self.near, self.schedule.next_near, work - deep)
        self._walk(self.deep, self.schedule.next_deep, deep)
        self.schedule.deep_work += deep
        if not self.halt[0]:
            new = self.random.permutation(np.flatnonzero(self.front.price < self._known))
            self._known = self.front.price.copy()
            for level in new[: self.tuning.givers]:
                self._recombine(self.front.tours[level].copy())
            self.scores.update()

    def _walk(self, chain: Chain, next_episode: Callable[[], Episode], work: float) -> None:
        state = chain.episode[0]
        while work > 0 and not self.halt[0]:
            if state.done >= state.length:
                episode = next_episode()
                self.begin(chain, episode, self.front.tours[episode.level])
            work -= self._anneal(chain, work)
            if state.done >= state.length and state.best < math.inf:
                self._recombine(chain.best)

    def _mend(self, work: float) -> float:
        """Seek room for what the most punctual plan lacks, and then polish what came of it."""
        chain, scales = self.mending, self.shared.scales
        state, share = chain.episode[0], self.mender.share(self.tuning)
        if not share:
            return 0
        heat, sure = scales.near_leg, 10 * self.shared.dearest_stop
        if state.mends and not chain.roster.solution.totals[0].unassigned and self.mender.goal:
            length = self.tuning.deep_least * scales.customers
            episode = Episode(0, sure, scales.customers, heat / 3, heat / 100, length)
            self.begin(chain, episode, chain.best)
            state.vehicles = self.mender.goal.vehicles
        elif state.done >= state.length or (state.mends and self.mender.is_overtaken()):
            goal = self.mender.next_goal(self.tuning)
            price = sure if goal.strict else scales.mean_leg
            self.begin(chain, Episode(0, price, scales.customers, heat, heat, goal.work), goal.tour)
            state.mends, state.strict, state.vehicles = True, goal.strict, goal.vehicles
            chain.absences[:], state.within = 1, 1
        return self._anneal(chain, work * share)

    def begin(self, chain: Chain, episode: Episode, tour: Tour) -> None:
        state, tuning, shared = chain.episode[0], self.tuning, self.shared
        chain.best[:] = tour
        for name in ("price", "target", "hot", "cold", "centre", "span"):
            state[name] = getattr(episode, name)
        state.length, state.done, state.best = int(episode.length) + 1, 0, math.inf
        state.reach, state.wide = shared.reach, tuning.wide / shared.scales.customers
        state.breach, state.haste = 100 * max(shared.dearest_stop, episode.price), shared.haste
        state.within = tuning.within if self.random.random() < tuning.overloading else 1
        state.excess = state.excess or 3 * shared.scales.near_leg
        state.repeats, state.focus = self.task.repeats, tuning.focus
        state.vehicles, state.is_new, state.mends, state.strict = self.data.vehicles, True, 0, 0

    def _anneal(self, chain: Chain, work: float) -> int:
        scores = self.scores
        counted = chain.roster.solution.counters[0].work
        ground, budget = self.shared.ground, int(work) + 1
        anneal(self.data, ground, chain, self.front, scores.odds, scores.tally, budget, self.halt)
        return int(chain.roster.solution.counters[0].work - counted)

    def _recombine(self, giver: Tour) -> None:
        partners = self.random.permutation(levels(self.front))[: self.tuning.partners]
        recombine(self.pricing, self.front, self.crossover, giver, partners)


def prepare(task: Task, tuning: Tuning | None = None) -> MakeEngine:
    return partial(FleetSearch, FleetSetup(task, tuning or beyond_plain(task.asked)), task)
