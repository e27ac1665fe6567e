"""What a position for a customer costs: its detour, and a price for each miss that it adds.

A position is named by the node before it. Costs are foreseen from what each visit has noted,
without driving.
"""

import math

import numpy as np

from hheda_core.kernels.drive import (
    DEPOT,
    drive_to,
    is_early,
    is_late,
    keeps_time_limits,
    orders_at,
    set_out,
)
from hheda_core.kernels.jit import inline
from hheda_core.kernels.network import leg_of
from hheda_core.kernels.problem_data import TOLERANCE, ProblemData
from hheda_core.model.arrays import record_type
from hheda_core.solvers.plus.chain import Chain
from hheda_core.solvers.plus.plain.routes import deviation_of, minutes_off
from hheda_core.solvers.plus.solution import Solution, depot_of

TERMS = record_type(
    miss=np.float64,
    deviation=np.float64,
    breach=np.float64,  # serving a stop early that must be on time; later insertions may mend it
    blink=np.float64,  # the chance of overlooking a position
    by_matrices=np.bool_,  # only the positions that they have learnt are tried
    reach=np.int64,  # or else so many neighbours' routes; 0 for every route
    cost=np.float64,  # of the best position so far; set it to the most that a position may cost
    after=np.int64,  # that position
)


@inline
def cost_alone(problem: ProblemData, chain: Chain, customer: int) -> float:
    there = drive_to(problem, set_out(problem.shift_start), customer)
    home, stop = drive_to(problem, there, DEPOT), problem.stops[customer]
    if there.start > stop.deadline or not home.in_limits:
        return math.inf
    return home.distance + own_cost(problem, chain, stop, there.start)


@inline
def own_cost(problem: ProblemData, chain: Chain, stop: np.record, start: float) -> float:
    solution, terms = chain.solution, chain.terms[0]
    cost: float = (
        terms.miss * orders_at(problem, stop) * (is_early(stop, start) | is_late(stop, start))
    )
    if not problem.waits:
        off = minutes_off(stop, start)
        cost += terms.deviation * deviation_of(off, solution.counters[0].deviation_per_minute)
        cost += terms.breach * (not keeps_time_limits(stop, start))
    return cost


@inline
def cost_between(
    problem: ProblemData, chain: Chain, customer: int, here: np.record, there: np.record
) -> float:
    """Infinite where it breaks a limit on time, or cannot be less than `terms.cost`."""
    stop, terms = problem.stops[customer], chain.terms[0]
    way_in, minutes_in = leg_of(problem.network, here.stop, customer)
    way_out, minutes_out = leg_of(problem.network, customer, there.stop)
    cost, start = way_in + way_out - there.leg, here.departure + minutes_in
    if not problem.waits:
        if start > stop.deadline:
            return math.inf
        shift = start + stop.service + minutes_out - there.arrival
        cost += own_cost(problem, chain, stop, start)
        return _shift_on(problem, chain, there, shift, cost)
    start = max(start, stop.opens)
    arrival = start + stop.service + minutes_out
    cost += terms.miss * orders_at(problem, stop) * is_late(stop, start)
    is_beaten = cost + terms.miss * (arrival > there.latest) >= terms.cost
    if (is_beaten & (arrival >= there.arrival)) | (start > stop.deadline):
        return math.inf
    return _push_on(problem, chain, there, arrival, cost)


@inline
def _push_on(
    problem: ProblemData, chain: Chain, visit: np.record, arrival: float, cost: float
) -> float:
    """Add the misses that a new arrival causes or cures, until waiting restores the old times."""
    solution, terms = chain.solution, chain.terms[0]
    while arrival < visit.arrival or (arrival > visit.latest and cost < terms.cost):
        stop = problem.stops[visit.stop]
        start = max(arrival, stop.opens)
        if start > stop.deadline:
            return math.inf
        if visit.stop == DEPOT:
            break
        cost += (
            terms.miss
            * orders_at(problem, stop)
            * (int(visit.on_time) - int(not is_late(stop, start)))
        )
        visit = solution.visits[visit.next]
        arrival = start + stop.service + visit.minutes
        solution.counters[0].work += 1
    return cost


@inline
def _shift_on(
    problem: ProblemData, chain: Chain, visit: np.record, shift: float, cost: float
) -> float:
    """Without waiting all later arrivals move alike, for better or for worse."""
    solution, terms = chain.solution, chain.terms[0]
    per_minute, looked = solution.counters[0].deviation_per_minute, 2
    cost -= terms.miss * visit.misses_on + terms.deviation * visit.deviation_on
    curable = terms.breach * solution.routes[visit.route].broken
    is_late_anywhere = was_too_early = is_too_early = False
    while visit.stop != DEPOT and cost - curable < terms.cost:
        stop, start = problem.stops[visit.stop], visit.arrival + shift
        off = minutes_off(stop, start)
        missed = orders_at(problem, stop) * (off > TOLERANCE)
        cost += terms.miss * missed + terms.deviation * deviation_of(off, per_minute)
        is_late_anywhere |= start > stop.deadline
        was_too_early |= visit.arrival < stop.earliest
        is_too_early |= start < stop.earliest
        visit, looked = solution.visits[visit.next], looked + 1
    solution.counters[0].work += looked
    if is_late_anywhere or visit.stop != DEPOT or visit.arrival + shift > visit.latest:
        return math.inf
    return float(cost + terms.breach * (int(is_too_early) - int(was_too_early)))


@inline
def may_fit(problem: ProblemData, route: np.record, stop: np.record) -> bool:
    """The load when it sets out and when it returns."""
    most = max(route.delivery + stop.delivery, route.pickup + stop.pickup)
    return bool(most <= problem.most_load)


@inline
def fits(problem: ProblemData, solution: Solution, customer: int, position: int) -> bool:
    """The load on every leg."""
    visits, stop = solution.visits, problem.stops[customer]
    route, node = (
        solution.routes[visits[position].route],
        depot_of(solution, visits[position].route),
    )
    if route.peak + max(stop.delivery, stop.pickup) <= problem.most_load:
        return True
    load = peak = route.delivery + stop.delivery
    for _ in range(route.length + 1):
        passed = problem.stops[visits[node].stop]
        load += passed.pickup - passed.delivery
        peak = max(peak, load)
        load += (stop.pickup - stop.delivery) * (node == position)
        peak, node = max(peak, load), visits[node].next
    solution.counters[0].work += route.length
    return bool(peak <= problem.most_load)
