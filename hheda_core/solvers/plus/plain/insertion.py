"""Putting an unassigned customer back: list some positions, and take the one that costs least."""

import math

import numpy as np

from hheda_core.kernels.drive import is_late
from hheda_core.kernels.jit import inline
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import uniform
from hheda_core.model.arrays import Tour, record_type
from hheda_core.solvers.plus.chain import Chain
from hheda_core.solvers.plus.matrices import BEFORE
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.plain.positions import cost_alone, cost_between, fits, may_fit
from hheda_core.solvers.plus.plain.routes import refresh, refresh_around
from hheda_core.solvers.plus.solution import UNASSIGNED, depot_of, empty_route, link, touch

NOWHERE, NEW_ROUTE = 0, -1
STRETCH = record_type(first=np.uint16, positions=np.uint16)
"""Positions in a row that are to be tried."""


@inline
def insert(problem: ProblemData, neighbourhood: Neighbourhood, chain: Chain, customer: int) -> bool:
    """Returns whether there was a position. The caller keeps the list of unassigned customers."""
    solution, terms, visits = chain.solution, chain.terms[0], chain.solution.visits
    terms.after, has_spare = NOWHERE, solution.totals[0].vehicles < problem.vehicles
    alone = cost_alone(problem, chain, customer) if has_spare else math.inf
    if alone < terms.cost:
        terms.cost, terms.after = alone, NEW_ROUTE
    # With no vehicle to spare, every route is tried before the customer is given up.
    for reach in (terms.reach, 0):
        if terms.by_matrices:
            count = _learnt_positions(problem, chain, customer)
        else:
            count = _routes_near(problem, neighbourhood.neighbours, chain, customer, reach)
        _try_stretches(problem, neighbourhood.shortcuts, chain, customer, count)
        if terms.after != NOWHERE or has_spare or terms.by_matrices or reach == 0:
            break
    if terms.after == NOWHERE:
        return False
    after = depot_of(solution, empty_route(solution)) if terms.after == NEW_ROUTE else terms.after
    link(visits, customer, visits[after].next)
    link(visits, after, customer)
    index = visits[after].route
    touch(solution, index)
    if problem.waits and solution.routes[index].length and not solution.routes[index].broken:
        refresh_around(problem, solution, customer, index)
    else:
        refresh(problem, solution, index)
    return True


@inline
def _learnt_positions(problem: ProblemData, chain: Chain, customer: int) -> int:
    solution = chain.solution
    visits, stop, count = solution.visits, problem.stops[customer], 0
    rows = chain.matrices[customer]
    for side in range(2):
        for leg in rows[side]:
            visit, stretch = visits[leg.other], chain.stretches[count]
            stretch.first, stretch.positions = leg.other if side == BEFORE else visit.previous, 1
            is_there = (leg.weight > 0) & (visit.route != UNASSIGNED)
            count += is_there & may_fit(problem, solution.routes[visit.route], stop)
    solution.counters[0].work += rows.shape[1] + 10
    return count


@inline
def _routes_near(
    problem: ProblemData, neighbours: Tour, chain: Chain, customer: int, reach: int
) -> int:
    solution = chain.solution
    counters, stop, count = solution.counters[0], problem.stops[customer], 0
    near = neighbours[customer, 1 : reach + 1]
    counters.scan += 1
    turns = len(near) if reach else solution.totals[0].slots
    for turn in range(turns):
        # The last route stands in for none. No plan needs it.
        index = solution.visits[near[turn]].route if reach else turn
        route, stretch = solution.routes[index], chain.stretches[count]
        stretch.first, stretch.positions = depot_of(solution, index), route.length + 1
        is_new, route.scanned = route.scanned != counters.scan, counters.scan
        count += is_new & (route.length > 0) & may_fit(problem, route, stop)
    counters.work += turns // 2 + 10
    return count


@inline
def _try_stretches(
    problem: ProblemData, shortcuts: bool, chain: Chain, customer: int, count: int
) -> None:
    solution = chain.solution
    visits, terms, stop = solution.visits, chain.terms[0], problem.stops[customer]
    keeps_order, looked = problem.waits and not shortcuts, 0
    for stretch in chain.stretches[:count]:
        following = stretch.first
        for _ in range(stretch.positions):
            position, here = following, visits[following]
            following, looked = here.next, looked + 1
            there = visits[following]
            if keeps_order and terms.miss >= terms.cost:
                if is_late(stop, here.departure):
                    break
                if max(here.departure, stop.opens) + stop.service > there.latest:
                    continue
            cost, looked = cost_between(problem, chain, customer, here, there), looked + 1
            if (
                cost < terms.cost
                and fits(problem, solution, customer, position)
                and uniform(chain.rng) >= terms.blink
            ):
                terms.cost, terms.after = cost, position
    solution.counters[0].work += looked
