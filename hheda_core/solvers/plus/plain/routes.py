"""A plain day's routes: driven for their times and score, with the slack of each visit."""

import numpy as np

from hheda_core.kernels.drive import DEPOT, load_fits, orders_at, set_out, step
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import leg_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.model.arrays import record_type
from hheda_core.solvers.plus.solution import (
    COUNTS,
    LINKS,
    ROUTE_MARKS,
    Solution,
    depot_of,
    new_solution,
)

DEVIATION_STEPS = 32
"""A miss weighs from 0 to this many steps of deviation, by how far it is from its window."""

VISIT = record_type(
    **LINKS,
    misses_on=np.int16,  # from here to the end, where nobody waits
    deviation_on=np.int32,  # likewise
    leg=np.float64,  # distance from the previous node
    minutes=np.float64,
    arrival=np.float64,
    departure=np.float64,
    latest=np.float64,  # the latest arrival that makes no stop late and breaks no limit
)
ROUTE = record_type(
    **ROUTE_MARKS,
    distance=np.float64,
    delivery=np.float64,
    pickup=np.float64,
    peak=np.float64,  # its load is never more
    on_time=np.int64,
    deviation=np.int64,
    broken=np.int64,  # limits
)
TOTALS = record_type(**COUNTS, on_time=np.int64, deviation=np.int64)
COUNTERS = record_type(work=np.int64, scan=np.int64, deviation_per_minute=np.float64)


def new_routes(problem: ProblemData, deviation_per_minute: float) -> Solution:
    solution = new_solution(len(problem.stops), VISIT, ROUTE, TOTALS, COUNTERS)
    solution.counters["deviation_per_minute"] = deviation_per_minute
    return solution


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
        size, broken = size + 1, broken + (not stage.in_limits)
        on_time += stage.on_time * orders_at(problem, stop)
        node = visit.next
    end, depot = visits[home], problem.stops[0]
    end.leg, end.minutes = leg_of(problem.network, stage.here, DEPOT) if size else (0.0, 0.0)
    stage = step(stage, depot, DEPOT, end.leg, end.minutes, problem.waits)
    end.route, end.arrival, end.latest = index, stage.arrival, depot.deadline
    broken += not (stage.in_limits and load_fits(problem, stage))
    after = end
    for _ in range(size):
        visit = visits[after.previous]
        if problem.waits:
            visit.latest = _latest_at(problem, visit, after)
        else:
            stop = problem.stops[visit.stop]
            deviation += deviation_of(minutes_off(stop, visit.arrival), per_minute)
            visit.misses_on = after.misses_on + (not visit.on_time) * orders_at(problem, stop)
            visit.deviation_on = deviation
        after = visit

    route, totals = solution.routes[index], solution.totals[0]
    totals.price += stage.distance - route.distance
    totals.on_time += on_time - route.on_time
    totals.deviation += deviation - route.deviation
    totals.broken += broken - route.broken
    totals.vehicles += int(size > 0) - int(route.length > 0)
    route.length, route.distance, route.delivery = size, stage.distance, stage.delivered
    route.pickup, route.peak = stage.delivered + stage.net, stage.delivered + stage.rise
    route.on_time, route.deviation, route.broken = on_time, deviation, broken
    solution.counters[0].work += 2 * size + 8


@inline
def _latest_at(problem: ProblemData, visit: np.record, after: np.record) -> float:
    stop = problem.stops[visit.stop]
    own = stop.late_after if visit.on_time else stop.deadline
    return float(min(after.latest - (after.minutes + stop.service), own))


@inline
def refresh_around(problem: ProblemData, solution: Solution, customer: int, index: int) -> None:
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
            gained += (int(stage.on_time) - int(visit.on_time)) * orders_at(
                problem, problem.stops[visit.stop]
            )
            visit.on_time, last_changed = stage.on_time, visits[visit.next]
        if stage.departure == visit.departure:
            break
        visit.departure, visit = stage.departure, visits[visit.next]
    after, passed = last_changed, False
    while visits[after.previous].stop != DEPOT:
        visit, looked = visits[after.previous], looked + 1
        latest = _latest_at(problem, visit, after)
        if passed and latest == visit.latest:
            break
        visit.latest, after, passed = latest, visit, passed | (visit.stop == customer)
    route.on_time, route.broken = route.on_time + gained, broken
    totals.price += detour
    totals.on_time += gained
    totals.broken += broken
    solution.counters[0].work += looked


@inline
def refresh_touched(problem: ProblemData, solution: Solution) -> None:
    for index in solution.touched[: solution.totals[0].touched]:
        refresh(problem, solution, index)
