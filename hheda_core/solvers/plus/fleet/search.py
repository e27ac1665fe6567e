"""HHEDA+ under the rules of a fleet: its scales, its lookups, and its repairs."""

import math

import numpy as np

from hheda_core.kernels.fleet.data import fleet_data, grades_of
from hheda_core.kernels.fleet.tours import ENTRY, new_pricing
from hheda_core.kernels.front import Front
from hheda_core.model.arrays import Ints, Records, Tour, new_tour
from hheda_core.solvers.algorithm import Task
from hheda_core.solvers.plus.chain import Chain, new_chain
from hheda_core.solvers.plus.fleet.insertion import TERMS
from hheda_core.solvers.plus.fleet.lookups import lookups_of
from hheda_core.solvers.plus.fleet.operators import OPERATORS, idle_operators
from hheda_core.solvers.plus.fleet.race import next_in_race
from hheda_core.solvers.plus.fleet.repair import Repairer
from hheda_core.solvers.plus.fleet.routes import new_routes
from hheda_core.solvers.plus.generation import Generations, Result, Setup
from hheda_core.solvers.plus.schedule import Episode, Scales
from hheda_core.solvers.plus.tuning import Tuning

_WITHIN = 0.55
"""Of an episode that may overload, the share of steps that should end within the capacities."""
_OVERLOADS_FROM = 1.5e4
"""Work for each customer. A shorter episode would not find its way back within them."""


class FleetSetup(Setup):
    def __init__(self, task: Task, tuning: Tuning) -> None:
        self.data = data = fleet_data(task.problem)
        self.lookups, size = lookups_of(task.problem, data), task.problem.instance.size
        customers = np.arange(1, size + 1)
        near = self.lookups.neighbours[1:, min(10, size - 1)]
        rates = (np.average(data.kinds[name]) for name in ("per_distance", "per_time"))
        per_distance, per_time = rates

        def price(ends: Tour) -> tuple[float, float]:
            distance, minutes = (
                legs.mean() for legs in task.problem.instance.legs(customers, ends)
            )
            return float(per_distance * distance + per_time * minutes), float(minutes)

        far, minutes = price(np.random.default_rng(0).permutation(size + 1)[1:])
        far, dearest = far or 1.0, float(data.kinds["fixed"].max())
        self.time_penalty = far / (minutes or 1.0)
        # The price of a miss at the punctual end must outbid a vehicle and a wait for a window.
        near_leg = max(price(near)[0], far / 100)
        finite = self.lookups.alone[np.isfinite(self.lookups.alone)]
        self.dearest_stop = float(finite.max(initial=far))
        most = 3 * self.dearest_stop if data.delays else math.inf
        scales = Scales(size, near_leg, far, True, grades_of(task.problem), 0.3 * dearest, most)
        super().__init__(task, tuning, scales, OPERATORS | dict.fromkeys(idle_operators(data), 0))
        self.reach *= data.vehicles > 8


class FleetSearch(Generations):
    def __init__(self, shared: FleetSetup, front: Front, stream: int) -> None:
        self.shared, self.data = shared, shared.data

        def chain(rng: Ints, matrices: Records) -> Chain:
            tour = new_tour(self.data.customers, ENTRY)
            return new_chain(new_routes(self.data), TERMS, rng, matrices, tour)

        super().__init__(shared, front, stream, new_pricing(self.data), chain)
        self.repairer = Repairer(self.task.problem, self.data, shared.lookups, front, self.random)

    def _next_deep(self) -> Episode:
        return next_in_race(self.schedule)

    def _repair(self, work: float) -> float:
        """Seek room for what the most punctual plan lacks, and then polish what came of it."""
        chain, scales = self.repair, self.shared.scales
        state, share = chain.episode[0], self.repairer.share()
        if not share:
            return 0
        heat, sure = scales.near_leg, 10 * self.shared.dearest_stop
        if state.repairs and not chain.solution.totals[0].unassigned and self.repairer.goal:
            length = self.tuning.deep_least * scales.customers
            episode = Episode(0, sure, heat / 3, heat / 100, length)
            self.begin(chain, episode, chain.tour)
            state.vehicles = self.repairer.goal.vehicles
        elif state.done >= state.length or (state.repairs and self.repairer.is_overtaken()):
            goal = self.repairer.next_goal()
            price = sure if goal.strict else scales.mean_leg
            self.begin(chain, Episode(0, price, heat, heat, goal.work), goal.tour)
            state.repairs, state.strict, state.vehicles = True, goal.strict, goal.vehicles
            chain.absences[:], state.within = 1, 1
        return self.anneal(chain, work * share)

    def _set_terms(self, state: np.record, episode: Episode) -> None:
        tuning, shared, state.best, state.plateau = self.tuning, self.shared, math.inf, 1
        state.breach, state.time_penalty = (
            100 * max(shared.dearest_stop, episode.price),
            shared.time_penalty,
        )
        stops = episode.span or self.data.customers
        state.within = (
            _WITHIN if tuning.overloads and episode.length > _OVERLOADS_FROM * stops else 1
        )
        # By about a fifth while each stop has had a step, and faster in a short episode.
        state.adapting = min(max(0.45 / stops, 5e4 / max(state.length, 1)), 0.05)
        state.goal, state.timely = episode.goal, tuning.timely
        state.most_price = min(
            max(20 * episode.price, shared.dearest_stop), shared.scales.most_price
        )
        state.excess = state.excess or 3 * shared.scales.near_leg
        state.vehicles, state.repairs, state.strict = self.data.vehicles, False, False

    def _result(self, chain: Chain) -> Result | None:
        state = chain.episode[0]
        return Result(chain.tour, state.best_on_time) if state.best < math.inf else None
