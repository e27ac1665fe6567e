"""Trying one move on one plan, at the cost of the routes that it touches."""

from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, kernel
from hheda_core.model.arrays import Ints, Records, Tour, new_tour, record_type
from hheda_core.model.chance import below
from hheda_core.model.rules import Problem, copy_tour, drive_route, route_end
from hheda_core.paper.moves import WITHIN_A_ROUTE, RoutePair, make_move

ROUTE = record_type(start=np.int64, length=np.int64, distance=np.float64, on_time=np.int64)
TOTALS = record_type(vehicles=np.int64, distance=np.float64, on_time=np.int64)
CHANGE = record_type(route=np.int64, length=np.int64)
UNCHANGED = -1


class Bench(NamedTuple):
    """The plan in hand, and the latest result of a move on it."""

    tour: Tour
    routes: Records
    totals: Records
    pair: RoutePair
    changes: Records
    """Which routes `pair` stands for."""
    result: Tour


def new_bench(customers: int) -> Bench:
    return Bench(
        tour=new_tour(customers),
        routes=np.zeros(customers, ROUTE),
        totals=np.zeros(1, TOTALS),
        pair=RoutePair(new_tour(customers), new_tour(customers)),
        changes=np.zeros(2, CHANGE),
        result=new_tour(customers),
    )


@kernel
def take_up(problem: Problem, bench: Bench, tour: Tour) -> bool:
    """Make `tour` the plan in hand. Returns whether it fits."""
    copy_tour(tour, bench.tour)
    totals = bench.totals[0]
    totals.vehicles, totals.distance, totals.on_time = 0, 0.0, 0
    start, all_fit = 0, True
    while tour[start] != 0:
        end = route_end(tour, start)
        route = bench.routes[totals.vehicles]
        route.start, route.length = start, end - start
        route.distance, route.on_time, fits, _ = drive_route(problem, tour[start:end])
        totals.vehicles += 1
        totals.distance += route.distance
        totals.on_time += route.on_time
        start, all_fit = end + 1, all_fit and fits
    return all_fit


@kernel
def try_move(problem: Problem, bench: Bench, move: int, dice: Ints) -> tuple[bool, float, int]:
    """Whether the move gave a plan that fits, and that plan's distance and on-time count."""
    totals, first, second = bench.totals[0], bench.changes[0], bench.changes[1]
    first.route, second.route = below(dice, totals.vehicles), UNCHANGED
    if move >= WITHIN_A_ROUTE:
        if totals.vehicles < 2:
            return False, 0.0, 0
        second.route = (first.route + 1 + below(dice, totals.vehicles - 1)) % totals.vehicles
    sizes = (_lift(bench, first.route, bench.pair[0]), _lift(bench, second.route, bench.pair[1]))
    first.length, second.length = make_move(problem, move, bench.pair, sizes, dice)
    if first.length < 0:
        return False, 0.0, 0
    distance, on_time = totals.distance, totals.on_time
    for side in range(2):
        change = bench.changes[side]
        if change.route != UNCHANGED:
            length, punctual, fits, _ = drive_route(problem, bench.pair[side][: change.length])
            if not fits:
                return False, 0.0, 0
            distance += length - bench.routes[change.route].distance
            on_time += punctual - bench.routes[change.route].on_time
    return True, max(distance, 0.0), on_time


@kernel
def write_result(bench: Bench) -> None:
    """Spell out the latest trial as `bench.result`, dropping a route that it emptied."""
    written = 0
    for index in range(bench.totals[0].vehicles):
        route = bench.routes[index]
        stops = bench.tour[route.start : route.start + route.length]
        for side in range(2):
            if bench.changes[side].route == index:
                stops = bench.pair[side][: bench.changes[side].length]
        if len(stops) > 0:
            copy_tour(stops, bench.result[written:])
            bench.result[written + len(stops)] = 0
            written += len(stops) + 1
    bench.result[written] = 0


@helper
def _lift(bench: Bench, index: int, target: Tour) -> int:
    if index == UNCHANGED:
        return 0
    route = bench.routes[index]
    copy_tour(bench.tour[route.start : route.start + route.length], target)
    return int(route.length)
