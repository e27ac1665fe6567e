"""A plan: who visits whom in which order, and how that scores."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hheda_core.errors import InputError
from hheda_core.model.arrays import Tour
from hheda_core.model.rules import Problem, drive_tour

Routes = Sequence[Sequence[int]]

SAME_DISTANCE = 1e-9
"""Relative. Without it a reversed route would pass for a shorter one."""


@dataclass(frozen=True)
class Plan:
    distance: float
    on_time: int
    """The number of customers served inside their window."""
    customers: int
    vehicles: int
    worst_lateness: float
    feasible: bool
    """Whether it keeps every limit. A search returns no other kind; a user's plan may be."""
    _tour: bytes = field(repr=False)  # packed: a front can hold thousands of plans of 5,000 stops

    @property
    def on_time_rate(self) -> float:
        """From 0 to 1."""
        return self.on_time / self.customers

    @property
    def routes(self) -> list[list[int]]:
        """For each vehicle its customers, numbered 1..N in file order, without the depot."""
        tour = tour_of(self)
        ends = np.flatnonzero(tour == 0)[:-1].tolist()
        stops = tour.tolist()
        return [stops[start + 1 : end] for start, end in zip([-1, *ends], ends, strict=False)]

    @cached_property
    def key(self) -> str:
        """A short name that follows from the routes."""
        return hashlib.sha256(self._tour).hexdigest()[:10]


def tour_of(plan: Plan) -> Tour:
    return np.frombuffer(plan._tour, np.uint16).copy()


def plan_from_tour(problem: Problem, tour: Tour) -> Plan:
    """Score a tour that is known to visit each customer once."""
    distance, on_time, fits, worst = drive_tour(problem, tour)
    customers = len(problem.stops) - 1
    length = int(np.flatnonzero(tour)[customers - 1]) + 3  # to the last customer, and two zeros
    vehicles = length - customers - 1
    packed = tour[:length].tobytes()
    return Plan(
        float(distance), int(on_time), customers, vehicles, float(worst), bool(fits), packed
    )


def plan_from_routes(problem: Problem, routes: Routes) -> Plan:
    """Score any routes. Empty ones are dropped."""
    customers = len(problem.stops) - 1
    if sorted(stop for route in routes for stop in route) != list(range(1, customers + 1)):
        raise InputError(f"A plan must visit each of the customers 1 to {customers} exactly once.")
    stops = [stop for route in routes if len(route) for stop in (*route, 0)]
    return plan_from_tour(problem, np.array([*stops, 0], np.uint16))


def non_dominated(plans: Iterable[Plan]) -> tuple[Plan, ...]:
    """The front of some plans, from the shortest to the most punctual."""
    front: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (-plan.on_time, plan.distance)):
        if not front or plan.distance < front[-1].distance * (1 - SAME_DISTANCE):
            front.append(plan)
    return tuple(reversed(front))
