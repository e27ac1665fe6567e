"""Trying one move on one plan, at the cost of the routes that it touches."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import drive_route
from hheda_core.kernels.jit import helper, kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below
from hheda_core.kernels.tally import Tally, count_plan
from hheda_core.kernels.tours import copy_tour, route_end
from hheda_core.model.arrays import Ints, Records, Tour, new_tour, record_type
from hheda_core.solvers.common.moves import WITHIN_A_ROUTE, RoutePair, make_move

ROUTE = record_type(start=np.int64, length=np.int64, distance=np.float64, on_time=np.int64)
TOTALS = record_type(vehicles=np.int64, distance=np.float64, on_time=np.int64)
CHANGE = record_type(route=np.int64, length=np.int64)
UNCHANGED = -1


class Incumbent(NamedTuple):
    """The plan in hand, and the latest result of a move on it."""

    tour: Tour
    routes: Records
    totals: Records
    pair: RoutePair
    changes: Records
    """Which routes `pair` stands for."""
    result: Tour


def new_incumbent(customers: int) -> Incumbent:
    return Incumbent(
        tour=new_tour(customers),
        routes=np.zeros(customers, ROUTE),
        totals=np.zeros(1, TOTALS),
        pair=RoutePair(new_tour(customers), new_tour(customers)),
        changes=np.zeros(2, CHANGE),
        result=new_tour(customers),
    )


@kernel
def take_up(problem: ProblemData, incumbent: Incumbent, tour: Tour) -> bool:
    """Make `tour` the plan in hand. Returns whether it fits."""
    copy_tour(tour, incumbent.tour)
    totals = incumbent.totals[0]
    totals.vehicles, totals.distance, totals.on_time = 0, 0.0, 0
    start, all_fit = 0, True
    while tour[start] != 0:
        end = route_end(tour, start)
        route = incumbent.routes[totals.vehicles]
        route.start, route.length = start, end - start
        route.distance, route.on_time, fits = drive_route(problem, tour[start:end])
        totals.vehicles += 1
        totals.distance += route.distance
        totals.on_time += route.on_time
        start, all_fit = end + 1, all_fit and fits
    return all_fit


@kernel
def try_move(
    problem: ProblemData, incumbent: Incumbent, move: int, rng: Ints, tally: Tally
) -> tuple[bool, float, int]:
    """Whether the move gave a plan that fits, and that plan's distance and on-time count."""
    totals, first, second = incumbent.totals[0], incumbent.changes[0], incumbent.changes[1]
    first.route, second.route = below(rng, totals.vehicles), UNCHANGED
    if move >= WITHIN_A_ROUTE:
        if totals.vehicles < 2:
            return False, 0.0, 0
        second.route = (first.route + 1 + below(rng, totals.vehicles - 1)) % totals.vehicles
    sizes = (
        _lift(incumbent, first.route, incumbent.pair[0]),
        _lift(incumbent, second.route, incumbent.pair[1]),
    )
    first.length, second.length = make_move(problem, move, incumbent.pair, sizes, rng)
    if first.length < 0:
        return False, 0.0, 0
    count_plan(tally)
    distance, on_time = totals.distance, totals.on_time
    for side in range(2):
        change = incumbent.changes[side]
        if change.route != UNCHANGED:
            length, punctual, fits = drive_route(problem, incumbent.pair[side][: change.length])
            if not fits:
                return False, 0.0, 0
            distance += length - incumbent.routes[change.route].distance
            on_time += punctual - incumbent.routes[change.route].on_time
    return True, max(distance, 0.0), on_time


@kernel
def write_result(incumbent: Incumbent) -> None:
    """Spell out the latest trial as `incumbent.result`, dropping a route that it emptied."""
    written = 0
    for index in range(incumbent.totals[0].vehicles):
        route = incumbent.routes[index]
        stops = incumbent.tour[route.start : route.start + route.length]
        for side in range(2):
            if incumbent.changes[side].route == index:
                stops = incumbent.pair[side][: incumbent.changes[side].length]
        if len(stops) > 0:
            copy_tour(stops, incumbent.result[written:])
            incumbent.result[written + len(stops)] = 0
            written += len(stops) + 1
    incumbent.result[written] = 0


@helper
def _lift(incumbent: Incumbent, index: int, target: Tour) -> int:
    if index == UNCHANGED:
        return 0
    route = incumbent.routes[index]
    copy_tour(incumbent.tour[route.start : route.start + route.length], target)
    return int(route.length)
