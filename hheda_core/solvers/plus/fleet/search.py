"""HHEDA+ for a day with a fleet, costs, rush hours or delays."""

import math
from functools import partial

import numpy as np

from hheda_core.analysis.fleet_proofs import why_hopeless
from hheda_core.kernels.fleet.data import FleetData, fleet_data
from hheda_core.kernels.fleet.tours import ENTRY, new_pricing
from hheda_core.kernels.front import Front
from hheda_core.kernels.rng import new_rng
from hheda_core.model.arrays import Ints, Tour
from hheda_core.solvers.algorithm import MakeEngine, Task
from hheda_core.solvers.plus.fleet.anneal import Chain, Ground, anneal, new_chain
from hheda_core.solvers.plus.fleet.insertion import Alone, price_alone
from hheda_core.solvers.plus.fleet.mending import Mender
from hheda_core.solvers.plus.fleet.operators import OPERATORS, idle_operators
from hheda_core.solvers.plus.generation import Generations, Result, Setup
from hheda_core.solvers.plus.matrices import new_matrices
from hheda_core.solvers.plus.neighbourhood import new_neighbourhood
from hheda_core.solvers.plus.recombine import new_crossover, recombine
from hheda_core.solvers.plus.schedule import Episode, Scales
from hheda_core.solvers.plus.tuning import Tuning, tuning_for


class FleetSetup(Setup):
    def __init__(self, task: Task, tuning: Tuning) -> None:
        self.data = data = fleet_data(task.asked)
        self.ground, size = _ground(task, data), task.asked.instance.size
        customers = np.arange(1, size + 1)
        near = self.ground.neighbourhood.neighbours[1:, min(10, size - 1)]
        rates = (np.average(data.kinds[name]) for name in ("per_distance", "per_time"))
        per_distance, per_time = rates

        def price(ends: Tour) -> tuple[float, float]:
            distance, minutes = (legs.mean() for legs in task.asked.instance.legs(customers, ends))
            return float(per_distance * distance + per_time * minutes), float(minutes)

        far, minutes = price(np.random.default_rng(0).permutation(size + 1)[1:])
        far, dearest = far or 1.0, float(data.kinds["fixed"].max())
        self.haste = far / (minutes or 1.0)
        # The price of a miss at the punctual end must outbid a vehicle and a wait for a window.
        near_leg = max(price(near)[0], far / 100)
        finite = self.ground.alone.price[np.isfinite(self.ground.alone.price)]
        self.dearest_stop = float(finite.max(initial=far))
        most = tuning.dearest_miss * self.dearest_stop
        scales = Scales(size, near_leg, far, True, data.grades, 0.3 * dearest, most)
        super().__init__(task, tuning, scales, OPERATORS | dict.fromkeys(idle_operators(data), 0))
        self.reach *= data.vehicles > 8


def _ground(task: Task, data: FleetData) -> Ground:
    shape = data.customers + 1, len(data.kinds)
    alone = Alone(np.full(shape, math.inf), np.zeros(shape))
    price_alone(new_pricing(data), np.zeros(1, ENTRY), alone)
    hopeless = np.zeros(len(data.stops), np.bool_)
    if data.may_leave_out:
        hopeless[list(why_hopeless(task.asked))] = True
    loads, room = np.maximum(data.delivery, data.pickup), data.capacity.max(axis=0)
    return Ground(
        new_neighbourhood(data.network, not task.metric, data.customers),
        alone,
        alone.on_time.max(axis=1) > 0,
        hopeless,
        int(data.stops["worth"][hopeless].sum()),
        (loads / np.minimum(room, loads.sum(axis=0) + 1)).max(axis=1),
    )


class FleetSearch(Generations[Chain]):
    def __init__(self, shared: FleetSetup, front: Front, stream: int) -> None:
        self.shared, self.data, rng = shared, shared.data, new_rng(shared.task.seed, stream)

        def chain() -> Chain:
            return new_chain(self.data, rng, new_matrices(self.data.customers, shared.tuning.kept))

        super().__init__(shared, front, stream, chain)
        self.mender = Mender(self.task.asked, self.data, shared.ground, front, self.random)
        self.pricing = new_pricing(self.data)
        self.crossover = new_crossover(self.data.customers, ENTRY)

    def _mend(self, work: float) -> float:
        """Seek room for what the most punctual plan lacks, and then polish what came of it."""
        chain, scales = self.mending, self.shared.scales
        state, share = chain.episode[0], self.mender.share(self.tuning)
        if not share:
            return 0
        heat, sure = scales.near_leg, 10 * self.shared.dearest_stop
        if state.mends and not chain.roster.solution.totals[0].unassigned and self.mender.goal:
            length = self.tuning.deep_least * scales.customers
            episode = Episode(0, sure, heat / 3, heat / 100, length)
            self.begin(chain, episode, chain.best)
            state.vehicles = self.mender.goal.vehicles
        elif state.done >= state.length or (state.mends and self.mender.is_overtaken()):
            goal = self.mender.next_goal(self.tuning)
            price = sure if goal.strict else scales.mean_leg
            self.begin(chain, Episode(0, price, heat, heat, goal.work), goal.tour)
            state.mends, state.strict, state.vehicles = True, goal.strict, goal.vehicles
            chain.absences[:], state.within = 1, 1
        return self._anneal(chain, work * share)

    def _take_up(self, chain: Chain, episode: Episode, tour: Tour) -> None:
        state, tuning, shared = chain.episode[0], self.tuning, self.shared
        chain.best[:], state.best = tour, math.inf
        state.breach, state.haste = 100 * max(shared.dearest_stop, episode.price), shared.haste
        state.within = tuning.within if self.random.random() < tuning.overloading else 1
        state.excess = state.excess or 3 * shared.scales.near_leg
        state.vehicles, state.is_new, state.mends, state.strict = self.data.vehicles, True, 0, 0

    def _anneal(self, chain: Chain, work: float) -> int:
        counted = chain.roster.solution.counters[0].work
        ground, budget = self.shared.ground, int(work) + 1
        anneal(self.data, ground, chain, self.front, self.shared.odds, budget, self.halt)
        return int(chain.roster.solution.counters[0].work - counted)

    def _result(self, chain: Chain) -> Result | None:
        state = chain.episode[0]
        return Result(chain.best, state.best_on_time) if state.best < math.inf else None

    def _recombine(self, giver: Tour, partners: Ints) -> None:
        recombine(self.pricing, self.front, self.crossover, giver, partners)


def prepare(task: Task, tuning: Tuning | None = None) -> MakeEngine:
    return partial(FleetSearch, FleetSetup(task, tuning or tuning_for(task.asked)))
