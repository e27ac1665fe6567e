"""Putting an unassigned customer back where it costs least.

A place costs its detour, plus a price for each miss and each step of deviation that it adds. The
scans foresee that from the slack at each visit, without driving. The route is then driven.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import (
    DEPOT,
    drive_to,
    is_early,
    is_late,
    keeps_time_limits,
    set_out,
)
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.problem_data import TOLERANCE, ProblemData
from hheda_core.kernels.rng import uniform
from hheda_core.model.arrays import Floats, Ints, Records, record_type
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.solution import (
    Solution,
    depot_of,
    deviation_of,
    empty_route,
    link,
    minutes_off,
    refresh,
    touch,
)

NOWHERE, NEW_ROUTE = 0, -1

TERMS = record_type(
    miss=np.float64,
    deviation=np.float64,
    breach=np.float64,  # serving a stop early that must be on time; later insertions may mend it
    blink=np.float64,  # the chance of overlooking a place
    reach=np.int64,  # how many neighbours' routes are tried; 0 for every route
    cost=np.float64,  # of the best place so far; set it to the most that a place may cost
    after=np.int64,  # the node before that place
)


class Inserter(NamedTuple):
    terms: Records
    rng: Ints
    too_early: Floats
    """For the stops after a place: the shift in time below which each is early."""
    too_late: Floats


def new_inserter(customers: int, rng: Ints) -> Inserter:
    return Inserter(np.zeros(1, TERMS), rng, np.zeros(customers), np.zeros(customers))


@helper
def insert(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    solution: Solution,
    inserter: Inserter,
    customer: int,
) -> bool:
    """Returns whether there was a place. The caller keeps the list of unassigned customers."""
    terms, counters, visits = inserter.terms[0], solution.counters[0], solution.visits
    terms.after = NOWHERE
    if solution.totals[0].vehicles < problem.vehicles:
        _try_alone(problem, solution, terms, customer)
    counters.scan += 1
    near = neighbourhood.neighbours[customer, 1 : terms.reach + 1]
    # The neighbours' routes, and all the others only if those have no place.
    for turn in range(len(near) + solution.totals[0].slots):
        if 0 < turn == len(near) and terms.after != NOWHERE:
            break
        index = visits[near[turn]].route if turn < len(near) else turn - len(near)
        if (
            index < 0
            or solution.routes[index].scanned == counters.scan
            or solution.routes[index].length == 0
        ):
            continue
        solution.routes[index].scanned = counters.scan
        if problem.waits:
            _scan_with_waiting(problem, neighbourhood, solution, inserter, customer, index)
        else:
            _scan_without_waiting(problem, neighbourhood, solution, inserter, customer, index)
    counters.work += len(near) + 10
    if terms.after == NOWHERE:
        return False
    after = depot_of(solution, empty_route(solution)) if terms.after == NEW_ROUTE else terms.after
    link(visits, customer, visits[after].next)
    link(visits, after, customer)
    touch(solution, visits[after].route)
    refresh(problem, solution, visits[after].route)
    return True


@inline
def _try_alone(problem: ProblemData, solution: Solution, terms: np.record, customer: int) -> None:
    there = drive_to(problem, set_out(problem.shift_start), np.uint16(customer))
    home, stop = drive_to(problem, there, DEPOT), problem.stops[customer]
    if there.start > stop.deadline or not home.in_limits:
        return
    cost = home.distance + _own_cost(problem, solution, terms, stop, there.start)
    if cost < terms.cost:
        terms.cost, terms.after = cost, NEW_ROUTE


@inline
def _own_cost(
    problem: ProblemData, solution: Solution, terms: np.record, stop: np.record, start: float
) -> float:
    if not (is_early(stop, start) | is_late(stop, start)):
        return 0.0
    cost: float = terms.miss
    if not problem.waits:
        off = minutes_off(stop, start)
        cost += terms.deviation * deviation_of(off, solution.counters[0].deviation_per_minute)
        if not keeps_time_limits(stop, start):
            cost += terms.breach
    return cost


@inline
def _scan_with_waiting(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    solution: Solution,
    inserter: Inserter,
    customer: int,
    index: int,
) -> None:
    visits, terms, stop = solution.visits, inserter.terms[0], problem.stops[customer]
    route, before = solution.routes[index], depot_of(solution, index)
    looked = 0
    for _ in range(route.length + 1):
        looked += 1
        node, here = before, visits[before]
        if route.delivery + here.rise_before + stop.delivery > problem.most_load:
            break
        before = here.next
        there = visits[before]
        cost = (
            neighbourhood.distance_to[customer, here.stop] + problem.distance[customer, there.stop]
        )
        cost -= there.leg
        if cost >= terms.cost and not neighbourhood.shortcuts:
            continue
        start = max(here.departure + neighbourhood.duration_to[customer, here.stop], stop.opens)
        arrival = start + stop.service + problem.duration[customer, there.stop]
        cost += terms.miss * is_late(stop, start)
        sooner = arrival < there.arrival
        if (
            (cost >= terms.cost and not sooner)
            or arrival > there.latest
            or start > stop.deadline
            or route.delivery + here.rise_after + stop.pickup > problem.most_load
        ):
            continue
        if sooner or arrival > there.harmless:
            if not sooner and cost + terms.miss >= terms.cost:
                continue
            cost = _push_on(problem, visits, terms, before, arrival, cost)
            looked += 6
        if cost < terms.cost and uniform(inserter.rng) >= terms.blink:
            terms.cost, terms.after = cost, node
    solution.counters[0].work += looked + 4


@inline
def _push_on(
    problem: ProblemData, visits: Records, terms: np.record, node: int, arrival: float, cost: float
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
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    solution: Solution,
    inserter: Inserter,
    customer: int,
    index: int,
) -> None:
    """Backwards, since a place shifts all later arrivals alike, for better or for worse."""
    visits, terms, stop = solution.visits, inserter.terms[0], problem.stops[customer]
    route, there = solution.routes[index], visits[depot_of(solution, index)]
    per_minute = solution.counters[0].deviation_per_minute
    too_early, too_late = inserter.too_early, inserter.too_late
    misses = deviation = looked = 0
    must_shift = -math.inf
    for later in range(route.length + 1):
        node, here = there.previous, visits[there.previous]
        if route.delivery + here.rise_after + stop.pickup > problem.most_load:
            break
        start = here.departure + neighbourhood.duration_to[customer, here.stop]
        arrival = start + stop.service + problem.duration[customer, there.stop]
        shift = arrival - there.arrival
        cost = (
            neighbourhood.distance_to[customer, here.stop] + problem.distance[customer, there.stop]
        )
        cost += _own_cost(problem, solution, terms, stop, start) - there.leg
        cost += terms.breach * (int(shift < must_shift) - int(must_shift > 0))
        cost -= terms.miss * misses + terms.deviation * deviation
        looked += 4
        if (
            cost < terms.cost
            and arrival <= there.latest
            and start <= stop.deadline
            and route.delivery + here.rise_before + stop.delivery <= problem.most_load
        ):
            new_misses = new_deviation = 0
            for other in range(later):
                off = max(too_early[other] - shift, shift - too_late[other])
                new_misses += off > TOLERANCE
                new_deviation += deviation_of(off, per_minute)
            cost += terms.miss * new_misses + terms.deviation * new_deviation
            looked += later // 2 + 2
            if cost < terms.cost and uniform(inserter.rng) >= terms.blink:
                terms.cost, terms.after = cost, node
        if here.stop != 0:
            passed = problem.stops[here.stop]
            too_early[later] = passed.opens - here.arrival
            too_late[later] = passed.closes - here.arrival
            misses += not here.on_time
            deviation += deviation_of(max(too_early[later], -too_late[later]), per_minute)
            must_shift = max(must_shift, passed.earliest - here.arrival)
        there = here
    solution.counters[0].work += looked + 4
