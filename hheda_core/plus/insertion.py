"""Putting a loose customer back where it costs least.

A place costs its detour, plus a price for each miss and each step of strain that it adds.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, inline
from hheda_core.model.arrays import Floats, Ints, Records, record_type
from hheda_core.model.chance import uniform
from hheda_core.model.rules import (
    TOLERANCE,
    Problem,
    is_late,
    is_on_time,
    keeps_time_limits,
    load_fits,
    service_start,
)
from hheda_core.plus.draft import Draft, depot_of, empty_route, link, refresh, strain_of, touch
from hheda_core.plus.ground import Ground

NOWHERE, NEW_ROUTE = 0, -1

TERMS = record_type(
    miss=np.float64,
    strain=np.float64,
    breach=np.float64,  # serving a stop early that must be on time; later insertions may mend it
    blink=np.float64,  # the chance of overlooking a place
    reach=np.int64,  # how many neighbours' routes are tried; 0 for every route
    cost=np.float64,  # of the best place so far; set it to the most that a place may cost
    after=np.int64,  # the node before that place
)


class Inserter(NamedTuple):
    terms: Records
    dice: Ints
    too_early: Floats
    """For the stops after a place: the shift in time below which each is early."""
    too_late: Floats


def new_inserter(customers: int, dice: Ints) -> Inserter:
    return Inserter(np.zeros(1, TERMS), dice, np.zeros(customers), np.zeros(customers))


@helper
def insert(
    problem: Problem, ground: Ground, draft: Draft, inserter: Inserter, customer: int
) -> bool:
    """Returns whether there was a place. The caller keeps the list of loose customers."""
    terms, gauge, visits = inserter.terms[0], draft.gauge[0], draft.visits
    terms.after = NOWHERE
    if draft.totals[0].vehicles < problem.vehicles:
        _try_alone(problem, draft, terms, customer)
    gauge.scan += 1
    near = ground.neighbours[customer, 1 : terms.reach + 1]
    # The neighbours' routes, and all the others only if those have no place.
    for turn in range(len(near) + draft.totals[0].slots):
        if 0 < turn == len(near) and terms.after != NOWHERE:
            break
        index = visits[near[turn]].route if turn < len(near) else turn - len(near)
        if (
            index < 0
            or draft.routes[index].scanned == gauge.scan
            or draft.routes[index].length == 0
        ):
            continue
        draft.routes[index].scanned = gauge.scan
        if problem.waits:
            _scan_with_waiting(problem, ground, draft, inserter, customer, index)
        else:
            _scan_without_waiting(problem, ground, draft, inserter, customer, index)
    gauge.work += len(near) + 10
    if terms.after == NOWHERE:
        return False
    after = depot_of(draft, empty_route(draft)) if terms.after == NEW_ROUTE else terms.after
    link(visits, customer, visits[after].next)
    link(visits, after, customer)
    touch(draft, visits[after].route)
    refresh(problem, draft, visits[after].route)
    return True


@inline
def _try_alone(problem: Problem, draft: Draft, terms: np.record, customer: int) -> None:
    depot, stop = problem.stops[0], problem.stops[customer]
    start = service_start(stop, depot.opens + problem.duration[0, customer], problem.waits)
    back = start + stop.service + problem.duration[customer, 0]
    if start > stop.deadline + TOLERANCE or not keeps_time_limits(depot, back):
        return
    cost = problem.distance[0, customer] + problem.distance[customer, 0]
    cost += _own_cost(problem, draft, terms, stop, start)
    if cost < terms.cost:
        terms.cost, terms.after = cost, NEW_ROUTE


@inline
def _own_cost(
    problem: Problem, draft: Draft, terms: np.record, stop: np.record, start: float
) -> float:
    if is_on_time(stop, start):
        return 0.0
    cost: float = terms.miss
    if not problem.waits:
        off = max(stop.opens - start, start - stop.closes)
        cost += terms.strain * strain_of(off, draft.gauge[0].strain_per_minute)
        if not keeps_time_limits(stop, start):
            cost += terms.breach
    return cost


@inline
def _scan_with_waiting(
    problem: Problem, ground: Ground, draft: Draft, inserter: Inserter, customer: int, index: int
) -> None:
    visits, terms, stop = draft.visits, inserter.terms[0], problem.stops[customer]
    route, before = draft.routes[index], depot_of(draft, index)
    looked = 0
    for _ in range(route.length + 1):
        looked += 1
        node, here = before, visits[before]
        if not load_fits(route.delivery + here.rise_before + stop.delivery, problem.capacity):
            break
        before = here.next
        there = visits[before]
        cost = ground.distance_to[customer, here.stop] + problem.distance[customer, there.stop]
        cost -= there.leg
        if cost >= terms.cost and not ground.shortcuts:
            continue
        start = max(here.departure + ground.duration_to[customer, here.stop], stop.opens)
        arrival = start + stop.service + problem.duration[customer, there.stop]
        cost += terms.miss * is_late(stop, start)
        sooner = arrival < there.arrival
        if (
            (cost >= terms.cost and not sooner)
            or arrival > there.latest
            or start > stop.deadline + TOLERANCE
            or not load_fits(route.delivery + here.rise_after + stop.pickup, problem.capacity)
        ):
            continue
        if sooner or arrival > there.harmless:
            if not sooner and cost + terms.miss >= terms.cost:
                continue
            cost = _push_on(problem, visits, terms, before, arrival, cost)
            looked += 6
        if cost < terms.cost and uniform(inserter.dice) >= terms.blink:
            terms.cost, terms.after = cost, node
    draft.gauge[0].work += looked + 4


@inline
def _push_on(
    problem: Problem, visits: Records, terms: np.record, node: int, arrival: float, cost: float
) -> float:
    """Add the misses that a new arrival at `node` causes or cures, until the old times return."""
    visit = visits[node]
    shift = arrival - visit.arrival
    while visit.stop != 0:
        if shift >= 0 and (visit.arrival + shift <= visit.harmless or cost >= terms.cost):
            break
        stop = problem.stops[visit.stop]
        start = max(visit.arrival + shift, stop.opens)
        cost += terms.miss * (int(visit.on_time) - int(not is_late(stop, start)))
        shift = start + stop.service - visit.departure
        visit = visits[visit.next]
    return cost


@inline
def _scan_without_waiting(
    problem: Problem, ground: Ground, draft: Draft, inserter: Inserter, customer: int, index: int
) -> None:
    """Backwards, since a place shifts all later arrivals alike, for better or for worse."""
    visits, terms, stop = draft.visits, inserter.terms[0], problem.stops[customer]
    route, there = draft.routes[index], visits[depot_of(draft, index)]
    per_minute = draft.gauge[0].strain_per_minute
    too_early, too_late = inserter.too_early, inserter.too_late
    misses = strain = looked = 0
    must_shift = -math.inf
    for later in range(route.length + 1):
        node, here = there.previous, visits[there.previous]
        if not load_fits(route.delivery + here.rise_after + stop.pickup, problem.capacity):
            break
        start = here.departure + ground.duration_to[customer, here.stop]
        arrival = start + stop.service + problem.duration[customer, there.stop]
        shift = arrival - there.arrival
        cost = ground.distance_to[customer, here.stop] + problem.distance[customer, there.stop]
        cost += _own_cost(problem, draft, terms, stop, start) - there.leg
        cost += terms.breach * (int(shift < must_shift) - int(must_shift > 0))
        cost -= terms.miss * misses + terms.strain * strain
        looked += 4
        if (
            cost < terms.cost
            and arrival <= there.latest
            and start <= stop.deadline + TOLERANCE
            and load_fits(route.delivery + here.rise_before + stop.delivery, problem.capacity)
        ):
            new_misses = new_strain = 0
            for other in range(later):
                off = max(too_early[other] - shift, shift - too_late[other])
                new_misses += off > TOLERANCE
                new_strain += strain_of(off, per_minute)
            cost += terms.miss * new_misses + terms.strain * new_strain
            looked += later // 2 + 2
            if cost < terms.cost and uniform(inserter.dice) >= terms.blink:
                terms.cost, terms.after = cost, node
        if here.stop != 0:
            passed = problem.stops[here.stop]
            too_early[later] = passed.opens - here.arrival
            too_late[later] = passed.closes - here.arrival
            misses += not here.on_time
            strain += strain_of(max(too_early[later], -too_late[later]), per_minute)
            must_shift = max(must_shift, passed.earliest - TOLERANCE - here.arrival)
        there = here
    draft.gauge[0].work += looked + 4
