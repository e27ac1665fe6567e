"""The plan that a new one starts from. It outlasts changes to the day, so it goes by names."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

from hheda_core.model.fleet import Fleet
from hheda_core.model.geocodes import Point
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Departure, Vehicle
from hheda_core.model.problem import Problem


class Order(NamedTuple):
    """What tells a stop from the others."""

    id: str
    name: str
    point: Point | None

    @staticmethod
    def of(instance: Instance, stop: int) -> "Order":
        points = instance.coordinates
        point = None if points is None else (points.item(stop, 0), points.item(stop, 1))
        return Order(instance.ids[stop], instance.names[stop], point)

    @property
    def label(self) -> str:
        if not self.name:
            return f"customer {self.id}"
        return self.name if self.name == self.id else f"{self.name} ({self.id})"


@dataclass(frozen=True)
class Route:
    vehicle: Vehicle
    orders: tuple[Order, ...]
    reloads: tuple[int, ...] = ()
    departure: Departure | None = None
    is_locked: bool = False
    is_off_road: bool = False
    terms: tuple[str, ...] = ()
    """Each order's loads and windows in words, to tell when they were amended."""


@dataclass(frozen=True)
class Baseline:
    routes: tuple[Route, ...]
    source: str = ""
    """The dashboard's name for the run and the plan that it was taken from."""
    drops_cancelled: bool = False
    """Whether a locked route goes on without an order that is gone. Otherwise that is a fault."""
    now: float | None = None
    """The time of the re-plan. Only a locked vehicle leaves before it."""

    @property
    def locked(self) -> list[Route]:
        return [route for route in self.routes if route.is_locked]

    @property
    def off_road(self) -> list[Route]:
        return [route for route in self.routes if route.is_off_road]

    def marked(self, locked: set[int], off_road: set[int]) -> "Baseline":
        """By the vehicles' numbers. One that is off the road keeps no route."""
        routes = (
            replace(
                route,
                is_locked=route.vehicle.number in locked - off_road,
                is_off_road=route.vehicle.number in off_road,
            )
            for route in self.routes
        )
        return replace(self, routes=tuple(routes))

    def stops_in(self, instance: Instance) -> dict[Order, int]:
        """Of the orders that a day still has."""
        now = {stop: Order.of(instance, stop) for stop in range(1, instance.size + 1)}
        # Another day's list may give the same number to another customer's order.
        keys: list[Callable[[Order], Hashable]] = [
            lambda order: (order.id, order.name),
            lambda order: (order.id, order.point),
        ]
        if all(order.id == str(stop) for stop, order in now.items()):
            # Such ids may only count the rows, and then shift when a row goes.
            keys = [
                lambda order: order,
                lambda order: any(order[1:]) and order[1:],
                lambda order: order.name and (order.id, order.name),
                lambda order: order.point and (order.id, order.point),
            ]
        found: dict[Order, int] = {}
        for key in keys:
            taken, free = set(found.values()), defaultdict[Hashable, list[int]](list)
            for stop, order in now.items():
                if stop not in taken and key(order):
                    free[key(order)].append(stop)
            for order in (order for route in self.routes for order in route.orders):
                if order not in found and (alike := free.get(key(order))):
                    found[order] = alike.pop(0)
        return found

    def applied_to(self, problem: Problem) -> Problem:
        """With a fleet that knows the time, and who is locked or off the road."""
        known = self.vehicles_in(problem.fleet)
        locked, off_road = (
            frozenset(known[route.vehicle].number for route in routes if route.vehicle in known)
            for routes in (self.locked, self.off_road)
        )
        fleet = replace(problem.fleet, locked=locked, off_road=off_road, now=self.now or 0.0)
        return replace(problem, fleet=fleet)

    def vehicles_in(self, fleet: Fleet) -> dict[Vehicle, Vehicle]:
        """Of the vehicles that a fleet still has."""
        then = [route.vehicle for route in self.routes]
        if not fleet.is_listed:
            return {vehicle: vehicle._replace(listed_as=None) for vehicle in then}
        known: dict[Hashable, Vehicle] = {}
        for vehicle in map(fleet.vehicle, range(1, fleet.count + 1)):
            known |= {vehicle.listed_as: vehicle, vehicle.mark: vehicle}
            if len(fleet.types) == 1:
                known[vehicle.number] = vehicle
        known.pop(None, None)
        found = {known.get(old.mark) or known.get(old.listed_as): old for old in reversed(then)}
        return {old: new for new, old in found.items() if new}
