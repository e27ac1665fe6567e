"""A plan that is being worked on: linked routes, which can be put back as they were.

Nodes 1..N are the customers. Node N + 1 + r is the depot of route r, which closes its ring: it
holds the start's figures when read forwards, and the return's when read backwards. Each evaluator
adds fields of its own to the records.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from hheda_core.kernels.fleet.tours import entry_of, kind_of, margin_of, reloads_before
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.tours import stop_of
from hheda_core.model.arrays import Flags, Ints, Records, Tour

UNASSIGNED = -1
"""The route of a customer who is in none."""

LINKS: dict[str, Any] = {
    **dict.fromkeys(("stop", "next", "previous"), np.uint16),
    "route": np.int16,
    "on_time": np.bool_,
}
ROUTE_MARKS: dict[str, Any] = {
    **dict.fromkeys(("length", "scanned"), np.int64),
    **dict.fromkeys(("touched", "ruined"), np.bool_),
}
COUNTS: dict[str, Any] = {
    "price": np.float64,
    **dict.fromkeys(("broken", "vehicles", "unassigned", "touched"), np.int64),
    "slots": np.int64,  # routes from this index on have never been used
}


class Solution(NamedTuple):
    visits: Records
    routes: Records
    totals: Records
    unassigned: Ints
    touched: Ints
    counters: Records
    """Never undone. `work` counts what has been looked at, and stands in for the clock."""
    gaps: Any = None
    """Of the full evaluator, whose visits also have trips, and its routes kinds and margins."""


def new_solution(
    stops: int, visit: DTypeLike, route: DTypeLike, totals: DTypeLike, counters: DTypeLike
) -> Solution:
    visits, (unassigned, touched) = np.zeros(2 * stops, visit), np.zeros((2, stops), np.int64)
    visits["stop"][:stops] = np.arange(stops)
    records = np.zeros(stops, route), np.zeros(1, totals)
    return Solution(visits, *records, unassigned, touched, np.zeros(1, counters))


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
def commit_or_undo(solution: Solution, checkpoint: Solution, keep: bool) -> None:
    """The changes since the last call. `checkpoint` is the solution as it was then."""
    source, target = (solution, checkpoint) if keep else (checkpoint, solution)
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


@inline
def load(solution: Solution, tour: Tour, vehicles: int, hopeless: Flags | None) -> None:
    """Customers that the tour lacks, or has beyond the fleet, are unassigned. Routes are stale."""
    visits, totals, at = solution.visits, solution.totals[0], 0
    for customer in range(1, len(solution.routes)):
        visits[customer].route = UNASSIGNED
    for index in range(len(solution.routes)):
        home = last = depot_of(solution, index)
        route, trip = solution.routes[index], 0
        while index < vehicles and tour[at] != 0:
            entry, customer = tour[at], stop_of(tour[at])
            link(visits, last, customer)
            visits[customer].route, last, at = index, customer, at + 1
            if solution.gaps is not None:
                visits[customer].trip = trip = trip + reloads_before(entry)
                route.kind, route.margin = kind_of(entry), margin_of(entry)
        link(visits, last, home)
        touch(solution, index)
        if last != home:
            at, totals.slots = at + 1, max(totals.slots, index + 1)
    totals.unassigned = 0
    for customer in range(1, len(solution.routes)):
        if visits[customer].route == UNASSIGNED and (hopeless is None or not hopeless[customer]):
            solution.unassigned[totals.unassigned] = customer
            totals.unassigned += 1


@kernel
def write_tour(solution: Solution, tour: Tour) -> None:
    visits, written = solution.visits, 0
    for index in range(solution.totals[0].slots):
        route, node, trip = solution.routes[index], depot_of(solution, index), 0
        for _ in range(route.length):
            tour[written] = node = visits[node].next
            if solution.gaps is not None:
                tour[written] = entry_of(node, route.kind, route.margin, visits[node].trip != trip)
                trip = visits[node].trip
            written += 1
        tour[written] = 0
        written += route.length > 0
    tour[written] = 0
    solution.counters[0].work += written
