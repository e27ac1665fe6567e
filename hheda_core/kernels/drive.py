"""Driving a route. `step` alone says how time passes, how the load changes, and who is on time."""

from typing import Any, NamedTuple

import numpy as np

from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.network import leg_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.tours import route_end
from hheda_core.model.arrays import Floats, Records, Tour, record_type

DEPOT = 0

TRACE = record_type(
    leg=np.float64,
    set_off=np.float64,  # from the stop before
    arrival=np.float64,
    start=np.float64,
    departure=np.float64,
    on_time=np.bool_,
    in_limits=np.bool_,
    joins=np.bool_,  # the visit of the row before, whose times it has
    **dict.fromkeys(("driven", "rested", "room"), np.float64),  # as in a fleet's `CALL`
)


class Stage(NamedTuple):
    """A vehicle that has just served a stop. What a caller does not read is compiled away."""

    here: Any
    """Unsigned, so that it indexes without a test for counting from the end."""
    leg: float
    """The distance from the stop before."""
    arrival: float
    start: float
    departure: float
    on_time: bool
    in_limits: bool
    """Whether this service keeps the limits on time; at the depot, whether the return does."""
    distance: float
    delivered: float
    net: float
    """Pickups less deliveries so far."""
    rise: float
    """The most that `net` has been."""


@inline
def set_out(time: float) -> Stage:
    return Stage(np.uint16(DEPOT), 0.0, time, time, time, False, True, 0.0, 0.0, 0.0, 0.0)


@inline
def step(
    stage: Stage, stop: np.record, number: int, leg: float, minutes: float, waits: bool
) -> Stage:
    """Drive one leg, and serve the stop at its end (eqs 7 to 12)."""
    arrival = stage.departure + minutes
    start = max(arrival, stop.opens) if waits else arrival
    net = stage.net + (stop.pickup - stop.delivery)
    return Stage(
        np.uint16(number),
        leg,
        arrival,
        start,
        start + stop.service,
        not (is_early(stop, start) | is_late(stop, start)),
        keeps_time_limits(stop, start),
        stage.distance + leg,
        stage.delivered + stop.delivery,
        net,
        max(stage.rise, net),
    )


@inline
def drive_to(problem: ProblemData, stage: Stage, number: int) -> Stage:
    leg, minutes = leg_of(problem.network, stage.here, number)
    return step(stage, problem.stops[number], number, leg, minutes, problem.waits)


@inline
def orders_at(problem: ProblemData, stop: np.record) -> int:
    return 1 if problem.joined is None else int(stop.orders)


@inline
def is_early(stop: np.record, time: float) -> bool:
    return bool(time < stop.early_before)


@inline
def is_late(stop: np.record, time: float) -> bool:
    return bool(time > stop.late_after)


@inline
def keeps_time_limits(stop: np.record, start: float) -> bool:
    return bool((start >= stop.earliest) & (start <= stop.deadline))


@inline
def load_fits(problem: ProblemData, stage: Stage) -> bool:
    """On every leg so far. A vehicle sets out with all its deliveries."""
    return stage.delivered + stage.rise <= problem.most_load


@helper
def drive_route(problem: ProblemData, route: Tour) -> tuple[float, int, bool]:
    """Its distance (eq 1), its on-time count (eq 2), and whether it fits."""
    if len(route) == 0:
        return 0.0, 0, True
    stage, on_time, fits = set_out(problem.shift_start), 0, True
    for customer in route:
        stage = drive_to(problem, stage, customer)
        on_time += stage.on_time * orders_at(problem, problem.stops[customer])
        fits &= stage.in_limits
    home = drive_to(problem, stage, DEPOT)
    return home.distance, on_time, fits & home.in_limits & load_fits(problem, stage)


@kernel
def drive_tour(problem: ProblemData, tour: Tour) -> tuple[float, int, bool]:
    """As `drive_route`, for a whole plan."""
    distance, on_time, fits, start, vehicles = 0.0, 0, True, 0, 0
    while tour[start] != 0:
        end = route_end(tour, start)
        length, punctual, route_fits = drive_route(problem, tour[start:end])
        distance, on_time, fits = distance + length, on_time + punctual, fits & route_fits
        start, vehicles = end + 1, vehicles + 1
    return distance, on_time, fits and vehicles <= problem.vehicles


@kernel
def trace_tour(
    stops: Records,
    shift_start: float,
    waits: bool,
    tour: Tour,
    legs: tuple[Floats, Floats],
    trace: Records,
) -> None:
    """A row of `trace` for each entry of `tour`, whose leg's distance and time are in `legs`."""
    stage = set_out(shift_start)
    for index in range(len(trace)):
        stop, minutes, row = stops[tour[index]], legs[1][index], trace[index]
        if stage.here == DEPOT:
            # Where vehicles wait, each leaves at the latest time that moves no service.
            stage = set_out(max(shift_start, stop.opens - minutes) if waits else shift_start)
        row.set_off = stage.departure
        stage = step(stage, stop, tour[index], legs[0][index], minutes, waits)
        row.leg, row.arrival, row.start = stage.leg, stage.arrival, stage.start
        row.departure = stage.departure
        row.on_time, row.in_limits = stage.on_time, stage.in_limits
