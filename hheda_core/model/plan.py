"""A plan: which vehicle visits whom in which order, and how that scores."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hheda_core.model.arrays import Tour

Routes = Sequence[Sequence[int]]

SAME_DISTANCE = 1e-9
"""Relative. Without it a reversed route would pass for a shorter one."""


class Vehicle(NamedTuple):
    number: int
    """No two of a plan have the same."""
    name: str = ""
    """What its owner calls it, unless that is its number."""

    @property
    def mark(self) -> int | str:
        """In a column of vehicles."""
        return self.name or self.number

    @property
    def label(self) -> str:
        """In a sentence or a title."""
        is_word = re.search(r"[^\W\d_]{2}", self.name)
        return self.name if is_word else f"Vehicle {self.mark}"


class Duty(NamedTuple):
    """One vehicle's work."""

    vehicle: Vehicle
    visits: Sequence[int]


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
    _vehicles: tuple[Vehicle, ...] = field(default=(), repr=False)  # none when they are 1, 2, 3…

    @property
    def on_time_rate(self) -> float:
        """From 0 to 1."""
        return self.on_time / self.customers

    @property
    def routes(self) -> list[list[int]]:
        """For each vehicle its customers, numbered 1..N in file order, without the depot."""
        return routes_of(tour_of(self))

    @property
    def duties(self) -> list[Duty]:
        if not self._vehicles:
            return numbered(self.routes)
        return [Duty(*pair) for pair in zip(self._vehicles, self.routes, strict=True)]

    @cached_property
    def key(self) -> str:
        """A short name that follows from the duties."""
        names = repr(list(map(tuple, self._vehicles))).encode() if self._vehicles else b""
        return hashlib.sha256(self._tour + names).hexdigest()[:10]


class OwnPlan(NamedTuple):
    """A plan that the user brought or adjusted."""

    plan: Plan
    title: str
    made_from: str
    """The key of the plan that was on show before."""


def tour_of(plan: Plan) -> Tour:
    return np.frombuffer(plan._tour, np.uint16).copy()


def routes_of(tour: Tour) -> list[list[int]]:
    """Of a tour that ends with its two zeros."""
    ends = np.flatnonzero(tour == 0)[:-1].tolist()
    stops = tour.tolist()
    return [stops[start + 1 : end] for start, end in zip([-1, *ends], ends, strict=False)]


def has_own_vehicles(plan: Plan) -> bool:
    return bool(plan._vehicles)


def numbered(routes: Routes) -> list[Duty]:
    """Duties for vehicles 1, 2, 3 and so on. An empty route gets none."""
    driven = (route for route in routes if len(route))
    return [Duty(Vehicle(number), route) for number, route in enumerate(driven, 1)]


def named(names: Sequence[str], routes: Routes) -> list[Duty]:
    """Duties for vehicles as people call them. Names that are all numbers are their numbers."""
    plain = all(re.fullmatch(r"0|[1-9][0-9]{0,8}", name) for name in names)
    if plain and len(set(names)) == len(names):
        vehicles = [Vehicle(int(name)) for name in names]
    else:
        vehicles = [Vehicle(number, name) for number, name in enumerate(names, 1)]
    return [Duty(*pair) for pair in zip(vehicles, routes, strict=True)]


def non_dominated(plans: Iterable[Plan]) -> tuple[Plan, ...]:
    """The front of some plans, from the shortest to the most punctual."""
    front: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (-plan.on_time, plan.distance)):
        if not front or plan.distance < front[-1].distance * (1 - SAME_DISTANCE):
            front.append(plan)
    return tuple(reversed(front))
