"""What annealing is bad at: room for one more stop, one miss less, or one vehicle less.

Each is sought from the most punctual plan, with the stops in question taken out.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.fleet_proofs import least_vehicles
from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.scoring import FleetScorer
from hheda_core.kernels.fleet.tours import ENTRY, kind_of
from hheda_core.kernels.front import Front, levels
from hheda_core.kernels.tours import stop_of, trimmed
from hheda_core.model.arrays import Tour, new_tour
from hheda_core.model.plan import routes_of
from hheda_core.model.problem import Problem
from hheda_core.solvers.plus.fleet.lookups import Lookups
from hheda_core.solvers.plus.generation import REPAIR_SHARE

_FIRST_LENGTH = 2e5
"""Of an attempt, in work for each customer. Each that fails makes the next longer."""
_TRIMMING_SHARE = 0.6
"""Of the work, for doing without a vehicle, where vehicles are all the cost."""


class Goal(NamedTuple):
    tour: Tour
    vehicles: int
    strict: bool
    work: float


class _Standing(NamedTuple):
    left_out: int
    misses: int
    vehicles: int


class Repairer:
    def __init__(
        self,
        problem: Problem,
        data: FleetData,
        lookups: Lookups,
        front: Front,
        random: np.random.Generator,
    ) -> None:
        self._data, self._lookups, self._front, self._random = data, lookups, front, random
        self._scorer, self._least_vehicles = FleetScorer(problem), least_vehicles(problem)
        self.goal: Goal | None = None
        self._from: _Standing | None = None
        self._attempts = 0

    def share(self) -> float:
        """Of a generation's work."""
        if not (standing := self._standing()):
            return 1.0
        if standing.left_out or standing.misses:
            return REPAIR_SHARE / math.sqrt(1 + self._attempts)
        if standing.vehicles <= self._least_vehicles or self._data.delays is not None:
            return 0.0
        fixed = sum(self._data.kinds[kind_of(route[0])].fixed for route in self._routes())
        return _TRIMMING_SHARE * float(fixed / (self._front.price[self._top()] or 1)) ** 4

    def is_overtaken(self) -> bool:
        standing = self._standing()
        return standing is not None and (self._from is None or standing < self._from)

    def next_goal(self) -> Goal:
        self._attempts = 0 if self.is_overtaken() else self._attempts + 1
        data, standing = self._data, self._standing()
        routes, vehicles = self._routes() if standing else [], data.vehicles
        strict = standing is not None and not standing.left_out
        if standing and strict and standing.misses:
            late = self._late()
            routes = [[entry for entry in route if stop_of(entry) not in late] for route in routes]
        elif strict:
            sizes = np.array([len(route) for route in routes])
            del routes[np.argmin(sizes * self._random.lognormal(0, 0.5, len(sizes)))]
            vehicles = len(routes)
        entries, tour = [e for route in routes if route for e in (*route, 0)], self._empty_tour()
        tour[: len(entries)] = entries
        work = _FIRST_LENGTH * data.customers * 1.5 ** min(self._attempts, 20)
        self._from, self.goal = standing, Goal(tour, vehicles, strict, work)
        return self.goal

    def _empty_tour(self) -> Tour:
        return new_tour(self._data.customers, ENTRY)

    def _top(self) -> int:
        return int(levels(self._front)[-1])

    def _routes(self) -> list[list[int]]:
        return routes_of(trimmed(self._front.tours[self._top()]))

    def _late(self) -> set[int]:
        """Those who need not be."""
        plan = self._scorer.plan_of_tour(self._front.tours[self._top()])
        calls = self._scorer.drive(plan.duties)[1]
        return {stop for stop in calls["stop"][~calls["on_time"]] if self._lookups.punctual[stop]}

    def _standing(self) -> _Standing | None:
        """Of the most punctual plan, beyond what cannot be helped."""
        if not len(levels(self._front)):
            return None
        routes, left_out = self._routes(), int(self._front.left_out[0]) - self._lookups.lost
        misses = max(int(self._data.stops["orders"] @ self._lookups.punctual) - self._top(), 0)
        misses *= self._data.delays is None  # no plan is sure of every stop
        return _Standing(
            left_out, 0 if left_out else misses, 0 if left_out or misses else len(routes)
        )
