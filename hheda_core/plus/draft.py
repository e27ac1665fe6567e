"""A plan under repair: linked routes that know their slack, and can be put back as they were.

Nodes 1..N are the customers. Node N + 1 + r is the depot of route r, which closes its ring: it
holds the start's figures when read forwards, and the return's when read backwards.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, inline, kernel
from hheda_core.model.arrays import Ints, Records, Tour, record_type
from hheda_core.model.rules import (
    TOLERANCE,
    Problem,
    is_on_time,
    keeps_time_limits,
    load_fits,
    service_start,
)

LOOSE = -1
"""The route of a customer who is in none."""

STRAIN_STEPS = 32
"""A miss weighs from 0 to this many steps of strain, by how far it is from its window."""

VISIT = record_type(
    stop=np.uint16,
    next=np.uint16,
    previous=np.uint16,
    route=np.int16,
    on_time=np.bool_,
    leg=np.float64,  # distance from the previous node
    rise_before=np.float64,  # the most that the load has risen since the depot, up to here
    rise_after=np.float64,  # and from here on
    departure=np.float64,
    arrival=np.float64,
    latest=np.float64,  # the latest arrival that breaks no limit from here on
    harmless=np.float64,  # the latest that makes no on-time stop late
    net=np.float64,  # pickups less deliveries so far
)
ROUTE = record_type(
    length=np.int64,
    distance=np.float64,
    delivery=np.float64,
    on_time=np.int64,
    strain=np.int64,
    broken=np.int64,  # limits
    touched=np.bool_,
    ruined=np.bool_,
    scanned=np.int64,
)
TOTALS = record_type(
    distance=np.float64,
    on_time=np.int64,
    strain=np.int64,
    broken=np.int64,
    vehicles=np.int64,
    loose=np.int64,
    touched=np.int64,
    slots=np.int64,  # routes from this index on have never been used
)
GAUGE = record_type(work=np.int64, scan=np.int64, strain_per_minute=np.float64)


class Draft(NamedTuple):
    visits: Records
    routes: Records
    totals: Records
    loose: Ints
    touched: Ints
    gauge: Records
    """Never undone. `work` counts what has been looked at, and stands in for the clock."""


class Saved(NamedTuple):
    """The draft as last kept."""

    visits: Records
    routes: Records
    totals: Records
    loose: Ints


def new_draft(problem: Problem, strain_per_minute: float) -> tuple[Draft, Saved]:
    count = len(problem.stops)
    visits = np.zeros(2 * count, VISIT)
    visits["stop"][:count] = np.arange(count)
    routes, totals = np.zeros(count, ROUTE), np.zeros(1, TOTALS)
    loose, gauge = np.zeros(count, np.int64), np.zeros(1, GAUGE)
    gauge["strain_per_minute"] = strain_per_minute
    draft = Draft(visits, routes, totals, loose, loose.copy(), gauge)
    return draft, Saved(visits.copy(), routes.copy(), totals.copy(), loose.copy())


@inline
def depot_of(draft: Draft, route: int) -> int:
    return len(draft.routes) + route


@inline
def link(visits: Records, first: int, second: int) -> None:
    visits[first].next = second
    visits[second].previous = first


@inline
def touch(draft: Draft, route: int) -> None:
    if not draft.routes[route].touched:
        draft.routes[route].touched = True
        draft.touched[draft.totals[0].touched] = route
        draft.totals[0].touched += 1


@inline
def take_out(draft: Draft, customer: int) -> None:
    """Its route is stale until `refresh`."""
    visit, totals = draft.visits[customer], draft.totals[0]
    touch(draft, visit.route)
    link(draft.visits, visit.previous, visit.next)
    visit.route = LOOSE
    draft.loose[totals.loose] = customer
    totals.loose += 1


@helper
def empty_route(draft: Draft) -> int:
    """A route with no stops, touched and ready to be filled."""
    totals, route = draft.totals[0], 0
    while route < totals.slots and draft.routes[route].length > 0:
        route += 1
    totals.slots = max(totals.slots, route + 1)
    touch(draft, route)
    return route


@inline
def strain_of(minutes_off: float, per_minute: float) -> int:
    return int(min(max(minutes_off * per_minute, 0.0), float(STRAIN_STEPS)))


@helper
def refresh(problem: Problem, draft: Draft, index: int) -> None:
    """Drive a route forwards for its times and score, then backwards for its slack."""
    visits, home, per_minute = (
        draft.visits,
        depot_of(draft, index),
        draft.gauge[0].strain_per_minute,
    )
    depot, node, here = problem.stops[0], visits[home].next, 0
    clock = visits[home].departure = depot.opens
    size = on_time = strain = broken = 0
    distance = delivery = net = rise = 0.0
    while node != home:
        visit, stop = visits[node], problem.stops[node]
        visit.route, visit.leg = index, problem.distance[here, node]
        visit.arrival = clock + problem.duration[here, node]
        start = service_start(stop, visit.arrival, problem.waits)
        visit.on_time = is_on_time(stop, start)
        clock = visit.departure = start + stop.service
        net += stop.pickup - stop.delivery
        rise = max(rise, net)
        visit.net, visit.rise_before = net, rise
        size, distance, delivery = size + 1, distance + visit.leg, delivery + stop.delivery
        on_time += visit.on_time
        broken += not keeps_time_limits(stop, start)
        if not problem.waits:
            strain += strain_of(max(stop.opens - start, start - stop.closes), per_minute)
        here, node = node, visit.next
    end = visits[home]
    end.route, end.leg = index, problem.distance[here, 0] if size else 0.0
    end.arrival = clock + (problem.duration[here, 0] if size else 0.0)
    broken += not (
        keeps_time_limits(depot, end.arrival) and load_fits(delivery + rise, problem.capacity)
    )
    _note_slack(problem, visits, home)

    route, totals = draft.routes[index], draft.totals[0]
    totals.distance += distance + end.leg - route.distance
    totals.on_time += on_time - route.on_time
    totals.strain += strain - route.strain
    totals.broken += broken - route.broken
    totals.vehicles += int(size > 0) - int(route.length > 0)
    route.length, route.distance, route.delivery = size, distance + end.leg, delivery
    route.on_time, route.strain, route.broken = on_time, strain, broken
    draft.gauge[0].work += 3 * size + 8


@inline
def _note_slack(problem: Problem, visits: Records, home: int) -> None:
    latest = visits[home].latest = problem.stops[0].deadline + TOLERANCE
    harmless = visits[home].harmless = math.inf
    node, next_arrival, rise = visits[home].previous, visits[home].arrival, -math.inf
    while node != home:
        visit, stop = visits[node], problem.stops[node]
        onward = next_arrival - visit.departure + stop.service
        latest = min(latest - onward, stop.deadline + TOLERANCE)
        harmless = min(harmless - onward, stop.closes + TOLERANCE if visit.on_time else math.inf)
        rise = max(rise, visit.net)
        visit.latest, visit.harmless, visit.rise_after = latest, harmless, rise
        node, next_arrival = visit.previous, visit.arrival
    visits[home].rise_after = max(rise, 0.0)


@helper
def refresh_touched(problem: Problem, draft: Draft) -> None:
    for index in draft.touched[: draft.totals[0].touched]:
        refresh(problem, draft, index)


@helper
def settle(draft: Draft, saved: Saved, keep: bool) -> None:
    """Keep the changes since the last call, or else undo them."""
    live = Saved(draft.visits, draft.routes, draft.totals, draft.loose)
    source, target = (live, saved) if keep else (saved, live)
    for index in draft.touched[: draft.totals[0].touched]:
        draft.routes[index].touched = draft.routes[index].ruined = False
        target.routes[index] = source.routes[index]
        node = depot_of(draft, index)
        for _ in range(source.routes[index].length + 1):
            target.visits[node] = source.visits[node]
            node = source.visits[node].next
    for slot in range(source.totals[0].loose):
        target.loose[slot] = source.loose[slot]
        target.visits[source.loose[slot]].route = LOOSE
    draft.totals[0].touched = 0
    target.totals[0] = source.totals[0]


@kernel
def load(problem: Problem, draft: Draft, saved: Saved, tour: Tour) -> None:
    """Start from a tour. Customers it lacks, or has in routes beyond the fleet, are loose."""
    visits, totals = draft.visits, draft.totals[0]
    for customer in range(1, len(problem.stops)):
        visits[customer].route = LOOSE
    at = 0
    for index in range(len(draft.routes)):
        home = last = depot_of(draft, index)
        if index < problem.vehicles and tour[at] != 0:
            while tour[at] != 0:
                link(visits, last, tour[at])
                last, at = tour[at], at + 1
            at, totals.slots = at + 1, max(totals.slots, index + 1)
        link(visits, last, home)
        touch(draft, index)
    refresh_touched(problem, draft)
    totals.loose, totals.distance = 0, 0.0
    for route in draft.routes:
        totals.distance += route.distance  # afresh, so that rounding errors do not add up
    for customer in range(1, len(problem.stops)):
        if visits[customer].route == LOOSE:
            draft.loose[totals.loose] = customer
            totals.loose += 1
    settle(draft, saved, True)


@kernel
def write_tour(draft: Draft, tour: Tour) -> None:
    written = 0
    for index in range(draft.totals[0].slots):
        if draft.routes[index].length > 0:
            node = depot_of(draft, index)
            for _ in range(draft.routes[index].length + 1):
                node = draft.visits[node].next
                tour[written] = draft.visits[node].stop
                written += 1
    tour[written] = 0
    draft.gauge[0].work += written
