"""Putting an unassigned customer back: list some places, and take the one that costs least."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import is_late
from hheda_core.kernels.jit import inline, widened
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import uniform
from hheda_core.model.arrays import Ints, Records, record_type
from hheda_core.solvers.plus.matrices import BEFORE
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.places import TERMS, cost_alone, cost_between, fits, may_fit
from hheda_core.solvers.plus.solution import (
    UNASSIGNED,
    Solution,
    depot_of,
    empty_route,
    link,
    mend,
    refresh,
    touch,
)

NOWHERE, NEW_ROUTE = 0, -1
STRETCH = record_type(first=np.uint16, places=np.uint16)
"""Places in a row that are to be tried."""


class Inserter(NamedTuple):
    terms: Records
    rng: Ints
    matrices: Records
    stretches: Records


def new_inserter(stops: int, rng: Ints, matrices: Records) -> Inserter:
    stretches = np.zeros(stops + matrices[0].size + 1, STRETCH)
    return Inserter(np.zeros(1, TERMS), rng, matrices, stretches)


@inline
def insert(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    solution: Solution,
    inserter: Inserter,
    customer: int,
) -> bool:
    """Returns whether there was a place. The caller keeps the list of unassigned customers."""
    terms, visits = inserter.terms[0], solution.visits
    terms.after, has_spare = NOWHERE, solution.totals[0].vehicles < problem.vehicles
    alone = cost_alone(problem, solution, terms, customer) if has_spare else math.inf
    if alone < terms.cost:
        terms.cost, terms.after = alone, NEW_ROUTE
    # With no vehicle to spare, every route is tried before the customer is given up.
    for reach in (terms.reach, 0):
        if terms.by_matrices:
            count = _learnt_places(problem, solution, inserter, customer)
        else:
            count = _routes_near(problem, neighbourhood, solution, inserter, customer, reach)
        _try_stretches(problem, neighbourhood.shortcuts, solution, inserter, customer, count)
        if terms.after != NOWHERE or has_spare or terms.by_matrices or reach == 0:
            break
    if terms.after == NOWHERE:
        return False
    after = depot_of(solution, empty_route(solution)) if terms.after == NEW_ROUTE else terms.after
    link(visits, customer, visits[after].next)
    link(visits, after, customer)
    index = widened(visits[after].route)
    touch(solution, index)
    if problem.waits and solution.routes[index].length and not solution.routes[index].broken:
        mend(problem, solution, customer, index)
    else:
        refresh(problem, solution, index)
    return True


@inline
def _learnt_places(
    problem: ProblemData, solution: Solution, inserter: Inserter, customer: int
) -> int:
    visits, stop, count = solution.visits, problem.stops[customer], 0
    rows = inserter.matrices[customer]
    for side in range(2):
        for leg in rows[side]:
            visit, stretch = visits[leg.other], inserter.stretches[count]
            stretch.first, stretch.places = leg.other if side == BEFORE else visit.previous, 1
            is_there = (leg.weight > 0) & (visit.route != UNASSIGNED)
            count += is_there & may_fit(problem, solution.routes[visit.route], stop)
    solution.counters[0].work += rows.shape[1] + 10
    return count


@inline
def _routes_near(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    solution: Solution,
    inserter: Inserter,
    customer: int,
    reach: int,
) -> int:
    counters, stop, count = solution.counters[0], problem.stops[customer], 0
    near = neighbourhood.neighbours[customer, 1 : reach + 1]
    counters.scan += 1
    turns = len(near) if reach else solution.totals[0].slots
    for turn in range(turns):
        # The last route stands in for none. No plan needs it.
        index = solution.visits[near[turn]].route if reach else turn
        route, stretch = solution.routes[index], inserter.stretches[count]
        stretch.first, stretch.places = depot_of(solution, index), route.length + 1
        is_new, route.scanned = route.scanned != counters.scan, counters.scan
        count += is_new & (route.length > 0) & may_fit(problem, route, stop)
    counters.work += turns // 2 + 10
    return count


@inline
def _try_stretches(
    problem: ProblemData,
    shortcuts: bool,
    solution: Solution,
    inserter: Inserter,
    customer: int,
    count: int,
) -> None:
    visits, terms, stop = solution.visits, inserter.terms[0], problem.stops[customer]
    keeps_order, looked = problem.waits and not shortcuts, 0
    for stretch in inserter.stretches[:count]:
        following = stretch.first
        for _ in range(stretch.places):
            place, here = following, visits[following]
            following, looked = here.next, looked + 1
            there = visits[following]
            if keeps_order and terms.miss >= terms.cost:
                if is_late(stop, here.departure):
                    break
                if max(here.departure, stop.opens) + stop.service > there.harmless:
                    continue
            cost, looked = cost_between(problem, solution, terms, customer, here, there), looked + 1
            if (
                cost < terms.cost
                and fits(problem, solution, customer, place)
                and uniform(inserter.rng) >= terms.blink
            ):
                terms.cost, terms.after = cost, place
    solution.counters[0].work += looked
