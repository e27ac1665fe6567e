"""What "on time" and "fits" mean. Searches, timetables and checks all ask here."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, inline, kernel
from hheda_core.model.arrays import Flags, Floats, Records, Tour, record_type
from hheda_core.model.instance import AMOUNTS, Instance
from hheda_core.model.options import Options

TOLERANCE = 1e-6
"""For comparing times and loads."""

STOP = record_type(
    delivery=np.float64,
    pickup=np.float64,
    opens=np.float64,
    closes=np.float64,
    service=np.float64,
    earliest=np.float64,  # a service before this breaks a limit
    deadline=np.float64,  # and so does one after this; for the depot, a return
)


class Problem(NamedTuple):
    """An instance under its rules and limits, as kernels read it."""

    stops: Records
    distance: Floats
    duration: Floats
    capacity: float
    waits: bool
    vehicles: int


def new_problem(instance: Instance, options: Options) -> Problem:
    vehicles = int(min(options.vehicles or instance.size, instance.size))
    stops = stop_records(instance, options)
    return Problem(stops, *instance.matrices(), instance.capacity, waits(options), vehicles)


def waits(options: Options) -> bool:
    """Whether a vehicle that comes early waits for the window."""
    return options.rules == "planner"


def stop_records(instance: Instance, options: Options) -> Records:
    stops = np.zeros(instance.size + 1, STOP)
    for name in AMOUNTS:
        stops[name] = getattr(instance, name)
    grace = math.inf if options.max_late is None else options.max_late
    stops["earliest"] = np.where(instance.must_be_on_time, instance.opens, -math.inf)
    stops["deadline"] = instance.closes + np.where(instance.must_be_on_time, 0, grace)
    depot = stops[0]
    depot.delivery = depot.pickup = depot.service = 0.0
    depot.earliest = -math.inf
    depot.deadline = depot.closes if waits(options) else math.inf
    return stops


@inline
def service_start(stop: np.record, arrival: float, vehicle_waits: bool) -> float:
    opens: float = stop.opens
    return max(arrival, opens) if vehicle_waits else arrival


@inline
def is_early(stop: np.record, time: float) -> bool:
    return bool(time < stop.opens - TOLERANCE)


@inline
def is_late(stop: np.record, time: float) -> bool:
    return bool(time > stop.closes + TOLERANCE)


@inline
def is_on_time(stop: np.record, start: float) -> bool:
    """Eqs 11 and 12."""
    return not (is_early(stop, start) | is_late(stop, start))


@inline
def keeps_time_limits(stop: np.record, start: float) -> bool:
    return bool((start >= stop.earliest - TOLERANCE) & (start <= stop.deadline + TOLERANCE))


@inline
def load_fits(load: float, capacity: float) -> bool:
    """Eqs 7 to 9."""
    return load <= capacity + TOLERANCE


@helper
def drive_route(problem: Problem, route: Tour) -> tuple[float, int, bool, float]:
    """A route's distance (eq 1), on-time count (eq 2), whether it fits, and its worst lateness."""
    if len(route) == 0:
        return 0.0, 0, True, 0.0
    depot = problem.stops[0]
    distance, on_time, fits, worst = 0.0, 0, True, 0.0
    clock, here = depot.opens, 0
    delivered = net = rise = 0.0
    for customer in route:
        stop = problem.stops[customer]
        distance += problem.distance[here, customer]
        start = service_start(stop, clock + problem.duration[here, customer], problem.waits)
        on_time += is_on_time(stop, start)
        fits &= keeps_time_limits(stop, start)
        worst = max(worst, start - stop.closes)
        delivered += stop.delivery
        net += stop.pickup - stop.delivery
        rise = max(rise, net)
        clock, here = start + stop.service, customer
    fits &= load_fits(delivered + rise, problem.capacity)
    fits &= keeps_time_limits(depot, clock + problem.duration[here, 0])
    return distance + problem.distance[here, 0], on_time, fits, worst if worst > TOLERANCE else 0.0


@inline
def route_end(tour: Tour, start: int) -> int:
    """The index of the 0 that ends the route which begins at `start`."""
    while tour[start] != 0:
        start += 1
    return start


@kernel
def drive_tour(problem: Problem, tour: Tour) -> tuple[float, int, bool, float]:
    """As `drive_route`, for a whole plan."""
    distance, on_time, fits, worst = 0.0, 0, True, 0.0
    start = vehicles = 0
    while tour[start] != 0:
        end = route_end(tour, start)
        length, punctual, route_fits, late = drive_route(problem, tour[start:end])
        distance += length
        on_time += punctual
        fits &= route_fits
        worst = max(worst, late)
        start, vehicles = end + 1, vehicles + 1
    return distance, on_time, fits and vehicles <= problem.vehicles, worst


@helper
def copy_tour(source: Tour, target: Tour) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def mark_missed(problem: Problem, tour: Tour, missed: Flags) -> None:
    clock, here = problem.stops[0].opens, 0
    for customer in tour:
        stop = problem.stops[customer]
        start = service_start(stop, clock + problem.duration[here, customer], problem.waits)
        missed[customer] = customer != 0 and not is_on_time(stop, start)
        clock, here = start + stop.service if customer else stop.opens, customer
