"""A plan under repair: linked routes that know their slack, and can be put back as they were.

Nodes 1..N are the customers. Node N + 1 + r is the depot of route r, which closes its ring: it
holds the start's figures when read forwards, and the return's when read backwards.
"""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import DEPOT, load_fits, set_out, step
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.network import leg_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.model.arrays import Ints, Records, Tour, record_type

UNASSIGNED = -1
"""The route of a customer who is in none."""

DEVIATION_STEPS = 32
"""A miss weighs from 0 to this many steps of deviation, by how far it is from its window."""

VISIT = record_type(
    stop=np.uint16,
    next=np.uint16,
    previous=np.uint16,
    route=np.int16,
    on_time=np.bool_,
    misses_on=np.int16,  # from here to the end, where nobody waits
    deviation_on=np.int32,  # likewise
    leg=np.float64,  # distance from the previous node
    minutes=np.float64,
    arrival=np.float64,
    departure=np.float64,
    harmless=np.float64,  # the latest arrival that makes no stop late and breaks no limit
)
ROUTE = record_type(
    length=np.int64,
    distance=np.float64,
    delivery=np.float64,
    pickup=np.float64,
    peak=np.float64,  # its load is never more
    on_time=np.int64,
    deviation=np.int64,
    broken=np.int64,  # limits
    touched=np.bool_,
    ruined=np.bool_,
    scanned=np.int64,
)
TOTALS = record_type(
    distance=np.float64,
    on_time=np.int64,
    deviation=np.int64,
    broken=np.int64,
    vehicles=np.int64,
    unassigned=np.int64,
    touched=np.int64,
    slots=np.int64,  # routes from this index on have never been used
)
COUNTERS = record_type(work=np.int64, scan=np.int64, deviation_per_minute=np.float64)


class Solution(NamedTuple):
    visits: Records
    routes: Records
    totals: Records
    unassigned: Ints
    touched: Ints
    counters: Records
    """Never undone. `work` counts what has been looked at, and stands in for the clock."""


class Checkpoint(NamedTuple):
    """The solution as last kept."""

    visits: Records
    routes: Records
    totals: Records
    unassigned: Ints


def new_solution(problem: ProblemData, deviation_per_minute: float) -> tuple[Solution, Checkpoint]:
    count = len(problem.stops)
    visits = np.zeros(2 * count, VISIT)
    visits["stop"][:count] = np.arange(count)
    routes, totals = np.zeros(count, ROUTE), np.zeros(1, TOTALS)
    unassigned, counters = np.zeros(count, np.int64), np.zeros(1, COUNTERS)
    counters["deviation_per_minute"] = deviation_per_minute
    solution = Solution(visits, routes, totals, unassigned, unassigned.copy(), counters)
    return solution, Checkpoint(visits.copy(), routes.copy(), totals.copy(), unassigned.copy())


@inline
def depot_of(solution: Solution, route: int) -> int:
    return len(solution.routes) + route


@inline
def link(visits: Records, first: int, second: int) -> None:
    visits[first].next = second
    visits[second].previous = first


@inline
def touch(solution: Solution, route: int) -> None:
    if not solution.routes[route].touched:
        solution.routes[route].touched = True
        solution.touched[solution.totals[0].touched] = route
        solution.totals[0].touched += 1


@inline
def remove_stop(solution: Solution, customer: int) -> None:
    """Its route is stale until `refresh`."""
    visit, totals = solution.visits[customer], solution.totals[0]
    touch(solution, visit.route)
    link(solution.visits, visit.previous, visit.next)
    visit.route = UNASSIGNED
    solution.unassigned[totals.unassigned] = customer
    totals.unassigned += 1


@helper
def empty_route(solution: Solution) -> int:
    """A route with no stops, touched and ready to be filled."""
    totals, route = solution.totals[0], 0
    while route < totals.slots and solution.routes[route].length > 0:
        route += 1
    totals.slots = max(totals.slots, route + 1)
    touch(solution, route)
    return route


@inline
def minutes_off(stop: np.record, start: float) -> float:
    """From the window; 0 or less inside it."""
    return float(max(stop.opens - start, start - stop.closes))


@inline
def deviation_of(minutes: float, per_minute: float) -> int:
    return int(min(max(minutes * per_minute, 0.0), float(DEVIATION_STEPS)))


@helper
def refresh(problem: ProblemData, solution: Solution, index: int) -> None:
    """Drive a route forwards for its times and score, then backwards for its slack."""
    visits, home = solution.visits, depot_of(solution, index)
    per_minute = solution.counters[0].deviation_per_minute
    stage, node = set_out(problem.shift_start), visits[home].next
    visits[home].departure = stage.departure
    size = on_time = deviation = broken = 0
    while node != home:
        visit, stop = visits[node], problem.stops[node]
        visit.leg, visit.minutes = leg_of(problem.network, stage.here, node)
        stage = step(stage, stop, node, visit.leg, visit.minutes, problem.waits)
        visit.route, visit.on_time = index, stage.on_time
        visit.arrival, visit.departure = stage.arrival, stage.departure
        size, on_time, broken = size + 1, on_time + stage.on_time, broken + (not stage.in_limits)
        node = visit.next
    end, depot = visits[home], problem.stops[0]
    end.leg, end.minutes = leg_of(problem.network, stage.here, DEPOT) if size else (0.0, 0.0)
    stage = step(stage, depot, DEPOT, end.leg, end.minutes, problem.waits)
    end.route, end.arrival, end.harmless = index, stage.arrival, depot.deadline
    broken += not (stage.in_limits and load_fits(problem, stage))
    after = end
    for _ in range(size):
        visit = visits[after.previous]
        if problem.waits:
            visit.harmless = _harmless(problem, visit, after)
        else:
            off = minutes_off(problem.stops[visit.stop], visit.arrival)
            deviation += deviation_of(off, per_minute)
            visit.misses_on, visit.deviation_on = after.misses_on + (not visit.on_time), deviation
        after = visit

    route, totals = solution.routes[index], solution.totals[0]
    totals.distance += stage.distance - route.distance
    totals.on_time += on_time - route.on_time
    totals.deviation += deviation - route.deviation
    totals.broken += broken - route.broken
    totals.vehicles += int(size > 0) - int(route.length > 0)
    route.length, route.distance, route.delivery = size, stage.distance, stage.delivered
    route.pickup, route.peak = stage.delivered + stage.net, stage.delivered + stage.rise
    route.on_time, route.deviation, route.broken = on_time, deviation, broken
    solution.counters[0].work += 2 * size + 8


@inline
def _harmless(problem: ProblemData, visit: np.record, after: np.record) -> float:
    stop = problem.stops[visit.stop]
    own = stop.late_after if visit.on_time else stop.deadline
    return float(min(after.harmless - (after.minutes + stop.service), own))


@inline
def mend(problem: ProblemData, solution: Solution, customer: int, index: int) -> None:
    """As `refresh`, for a sound route with one new customer, where vehicles wait.

    Waiting absorbs the delay and a window bounds the slack, so few stops need another look.
    """
    visits, route, totals = solution.visits, solution.routes[index], solution.totals[0]
    visit, stop = visits[customer], problem.stops[customer]
    before, after = visits[visit.previous], visits[visit.next]
    detour = -after.leg
    visit.leg, visit.minutes = leg_of(problem.network, before.stop, visit.stop)
    after.leg, after.minutes = leg_of(problem.network, visit.stop, after.stop)
    detour += visit.leg + after.leg
    route.length, route.distance = route.length + 1, route.distance + detour
    route.delivery, route.pickup = route.delivery + stop.delivery, route.pickup + stop.pickup
    route.peak += max(stop.delivery, stop.pickup)
    visit.route, visit.on_time, visit.departure = index, False, -1.0
    stage, gained, broken, looked = set_out(before.departure), 0, 0, 8
    last_changed = after
    while True:
        stage = step(stage, problem.stops[visit.stop], visit.stop, visit.leg, visit.minutes, True)
        visit.arrival, broken, looked = stage.arrival, broken + (not stage.in_limits), looked + 1
        if visit.stop == DEPOT:
            break
        if stage.on_time != visit.on_time:
            gained += int(stage.on_time) - int(visit.on_time)
            visit.on_time, last_changed = stage.on_time, visits[visit.next]
        if stage.departure == visit.departure:
            break
        visit.departure, visit = stage.departure, visits[visit.next]
    after, passed = last_changed, False
    while visits[after.previous].stop != DEPOT:
        visit, looked = visits[after.previous], looked + 1
        harmless = _harmless(problem, visit, after)
        if passed and harmless == visit.harmless:
            break
        visit.harmless, after, passed = harmless, visit, passed | (visit.stop == customer)
    route.on_time, route.broken = route.on_time + gained, broken
    totals.distance += detour
    totals.on_time += gained
    totals.broken += broken
    solution.counters[0].work += looked


@inline
def refresh_touched(problem: ProblemData, solution: Solution) -> None:
    for index in solution.touched[: solution.totals[0].touched]:
        refresh(problem, solution, index)


@inline
def settle(solution: Solution, checkpoint: Checkpoint, keep: bool) -> None:
    """Keep the changes since the last call, or else undo them."""
    live = Checkpoint(solution.visits, solution.routes, solution.totals, solution.unassigned)
    source, target = (live, checkpoint) if keep else (checkpoint, live)
    for index in solution.touched[: solution.totals[0].touched]:
        solution.routes[index].touched = solution.routes[index].ruined = False
        target.routes[index] = source.routes[index]
        node = depot_of(solution, index)
        for _ in range(source.routes[index].length + 1):
            target.visits[node] = source.visits[node]
            node = source.visits[node].next
    for slot in range(source.totals[0].unassigned):
        target.unassigned[slot] = source.unassigned[slot]
        target.visits[source.unassigned[slot]].route = UNASSIGNED
    solution.totals[0].touched = 0
    target.totals[0] = source.totals[0]


@kernel
def load(problem: ProblemData, solution: Solution, checkpoint: Checkpoint, tour: Tour) -> None:
    """Start from a tour. Customers it lacks, or has in routes beyond the fleet, are unassigned."""
    visits, totals = solution.visits, solution.totals[0]
    for customer in range(1, len(problem.stops)):
        visits[customer].route = UNASSIGNED
    at = 0
    for index in range(len(solution.routes)):
        home = last = depot_of(solution, index)
        if index < problem.vehicles and tour[at] != 0:
            while tour[at] != 0:
                link(visits, last, tour[at])
                last, at = tour[at], at + 1
            at, totals.slots = at + 1, max(totals.slots, index + 1)
        link(visits, last, home)
        touch(solution, index)
    refresh_touched(problem, solution)
    totals.unassigned, totals.distance = 0, 0.0
    for route in solution.routes:
        totals.distance += route.distance  # afresh, so that rounding errors do not add up
    for customer in range(1, len(problem.stops)):
        if visits[customer].route == UNASSIGNED:
            solution.unassigned[totals.unassigned] = customer
            totals.unassigned += 1
    settle(solution, checkpoint, True)


@kernel
def write_tour(solution: Solution, tour: Tour) -> None:
    written = 0
    for index in range(solution.totals[0].slots):
        if solution.routes[index].length > 0:
            node = depot_of(solution, index)
            for _ in range(solution.routes[index].length + 1):
                node = solution.visits[node].next
                tour[written] = solution.visits[node].stop
                written += 1
    tour[written] = 0
    solution.counters[0].work += written
