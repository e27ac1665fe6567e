"""Changing a whole plan: one stop at a time, or by crossing the routes of two."""

import math

from hheda_core.kernels.drive import (
    DEPOT,
    Stage,
    drive_route,
    drive_to,
    load_fits,
    orders_at,
    set_out,
)
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import distance_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below
from hheda_core.kernels.tally import count_plan
from hheda_core.kernels.tours import route_end
from hheda_core.model.arrays import Tour
from hheda_core.solvers.rivals.kit import Kit


@helper
def end_of(tour: Tour) -> int:
    """Where a further route would begin."""
    end = 0
    while tour[end] != 0:
        end = route_end(tour, end) + 1
    return end


@inline
def route_start(tour: Tour, index: int) -> int:
    while index > 0 and tour[index - 1] != 0:
        index -= 1
    return index


@helper
def take_out(tour: Tour, index: int) -> None:
    """A route that it empties goes too."""
    is_alone = tour[index + 1] == 0 and route_start(tour, index) == index
    gap = 2 if is_alone else 1
    for place in range(index, end_of(tour) + 1 - gap):
        tour[place] = tour[place + gap]


@helper
def put(tour: Tour, index: int, stop: int) -> None:
    """Before the entry at `index`. At `end_of` it opens a route, and the depot cuts one in two."""
    end = end_of(tour)
    if index == end:
        tour[end + 2] = 0
    for place in range(end, index - 1, -1):
        tour[place + 1] = tour[place]
    tour[index] = stop


@helper
def best_place(kit: Kit, customer: int, price: float, start: int, last: int) -> int:
    """In `kit.child`, where the detour plus `price` for each miss is least.

    It tries the routes that begin from index `start` to `last`, of which the one at `end_of` is
    a new one. Each place that it drives through counts as a plan scored.
    """
    problem, tour = kit.problem, kit.child
    best, least = end_of(tour), math.inf
    last = min(last, best)
    while start <= last:
        end = route_end(tour, start)
        if _has_room(problem, tour[start:end], customer):
            place, least = _best_on_route(kit, tour[start:end], customer, price, least)
            best = start + place if place >= 0 else best
        start = end + 1
    return best


@inline
def _best_on_route(
    kit: Kit, route: Tour, customer: int, price: float, least: float
) -> tuple[int, float]:
    """The place that adds less than `least`, or -1, and what it adds."""
    problem, network, best = kit.problem, kit.problem.network, -1
    distance, on_time, _ = drive_route(problem, route)
    stage, before = set_out(problem.shift_start), distance - price * on_time
    to_come = orders_at(problem, problem.stops[customer])
    for stop in route:
        to_come += orders_at(problem, problem.stops[stop])
    for place in range(len(route) + 1):
        onward = route[place] if place < len(route) else DEPOT
        detour = distance_of(network, stage.here, customer) + distance_of(network, customer, onward)
        detour -= distance_of(network, stage.here, onward) * (len(route) > 0)
        if_all_on_time = distance + detour - price * to_come
        if if_all_on_time - before < least and not kit.tally.halt[0]:
            count_plan(kit.tally)
            rise = _cost_from(problem, stage, customer, route[place:], price) - before
            if rise < least:
                best, least = place, rise
        stage, orders = drive_to(problem, stage, onward), orders_at(problem, problem.stops[onward])
        before += price * orders * stage.on_time  # only the stops after the place count
        to_come -= orders
    return best, least


@inline
def _has_room(problem: ProblemData, route: Tour, customer: int) -> bool:
    delivery, pickup = problem.stops[customer].delivery, problem.stops[customer].pickup
    for stop in route:
        delivery += problem.stops[stop].delivery
        pickup += problem.stops[stop].pickup
    return bool(max(delivery, pickup) <= problem.most_load)


@inline
def _cost_from(
    problem: ProblemData, stage: Stage, customer: int, rest: Tour, price: float
) -> float:
    """A route's distance less `price` for each stop on time after `stage`. Infinite if unfit."""
    stage = drive_to(problem, stage, customer)
    on_time, fits = stage.on_time * orders_at(problem, problem.stops[customer]), stage.in_limits
    for stop in rest:
        stage = drive_to(problem, stage, stop)
        on_time += stage.on_time * orders_at(problem, problem.stops[stop])
        fits &= stage.in_limits
    home = drive_to(problem, stage, DEPOT)
    fits &= home.in_limits & load_fits(problem, stage)
    return home.distance - price * on_time if fits else math.inf


@helper
def keep_half(kit: Kit, parent: Tour) -> None:
    """Begin `kit.child` with each route of a plan, by the toss of a coin."""
    kit.child[0] = 0
    for customer in range(len(kit.served)):
        kit.served[customer] = False
    adopt_routes(kit, parent, 2)


@helper
def adopt_routes(kit: Kit, parent: Tour, one_in: int) -> None:
    """Of those that share no customer with `kit.child`."""
    start, written = 0, end_of(kit.child)
    while parent[start] != 0:
        end, is_taken = route_end(parent, start), below(kit.rng, one_in) == 0
        for index in range(start, end):
            is_taken &= not kit.served[parent[index]]
        if is_taken:
            for index in range(start, end + 1):
                kit.child[written], kit.served[parent[index]] = parent[index], True
                written += 1
        start = end + 1
    kit.child[written] = 0


@helper
def place_the_rest(kit: Kit, price: float) -> None:
    """Each customer that `kit.child` lacks goes to its best place. A halt leaves it unfinished."""
    for customer in kit.by_opening:
        if not (kit.served[customer] or kit.tally.halt[0]):
            put(kit.child, best_place(kit, customer, price, 0, len(kit.child)), customer)
