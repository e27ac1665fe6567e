"""Who usually serves each customer, and whom a plan gives another driver."""

from collections import defaultdict
from typing import NamedTuple

from hheda_core.model.baseline import Baseline, Order
from hheda_core.model.fleet import Fleet
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, Vehicle, named, vehicle_key
from hheda_core.model.problem import Problem

UsualVehicles = dict[int, frozenset[Vehicle]]
FIRMNESS = {"no": 0.0, "lightly": 0.1, "firmly": 0.26, "strictly": 3.0}
"""What a change of driver counts, as a share of what a typical stop costs."""
ONCE_PLANNED = 3.0
"""In a re-plan it counts so many times as much: orders are picked, and drivers have been told."""


class Regulars(NamedTuple):
    served: int
    changed: list[int]
    """A stop of each of them who gets another driver."""


def usual_vehicles(problem: Problem, baseline: Baseline | None) -> UsualVehicles:
    """For each stop that has any: none of them where the fleet lacks them today.

    An earlier plan goes before the list's column, and a new order goes with its customer's others.
    """
    instance, fleet, stops = problem.instance, problem.fleet, range(1, problem.instance.size + 1)
    known = baseline.vehicles_in(fleet) if baseline else {}
    names = {stop: own for stop in stops if (own := instance.usual_of(stop))}
    called = _by_name(fleet, [name for own in names.values() for name in own], [*known.values()])
    usual = {
        stop: frozenset(one for name in own for one in called[vehicle_key(name)])
        for stop, own in names.items()
    }
    if baseline is None or all(route.is_locked for route in baseline.routes):
        return usual
    stop_of, planned = baseline.stops_in(instance), {}
    at_door = defaultdict[object, set[Vehicle]](set)
    for route in baseline.routes:
        vehicles = frozenset(filter(None, [known.get(route.vehicle)]))
        for order in route.orders:
            at_door[order.name, order.point] |= vehicles
            planned[stop_of.get(order, 0)] = vehicles
    for stop in stops:
        _, name, point = Order.of(instance, stop)
        if stop in planned or (name and (name, point) in at_door):
            usual[stop] = planned.get(stop, frozenset(at_door[name, point]))
    return usual


def _by_name(fleet: Fleet, names: list[str], known: list[Vehicle]) -> dict[str, list[Vehicle]]:
    """Without a listed fleet, there is a vehicle for each name."""
    called = defaultdict[str, list[Vehicle]](list)
    for vehicle in map(fleet.vehicle, range(1, fleet.count + 1)) if fleet.is_listed else known:
        for key in vehicle.keys if names else ():
            called[key].append(vehicle)
    spelt = {} if fleet.is_listed else {vehicle_key(name): name for name in names}
    new = {key: name for key, name in sorted(spelt.items()) if not called[key]}
    last = max((vehicle.number for vehicle in known), default=0)
    for key, (vehicle, *_) in zip(new, named([*new.values()], [()] * len(new)), strict=True):
        called[key] = [Vehicle(vehicle.number + last, new[key]) if last else vehicle]
    return called


def regulars_in(instance: Instance, usual: UsualVehicles, plan: Plan) -> Regulars:
    """The customers who have a usual driver, and are served."""
    regulars, changed = set[object](), dict[object, int]()
    for vehicle, visits, _ in plan.duties if usual else ():
        for stop in (stop for stop in visits if stop in usual):
            regulars.add(customer := instance.customer_of(stop) or stop)
            if all(one.number != vehicle.number for one in usual[stop]):
                changed.setdefault(customer, stop)
    return Regulars(len(regulars), sorted(changed.values()))
