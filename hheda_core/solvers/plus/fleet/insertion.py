"""Putting an unassigned customer back where it costs least, with a reload if it takes one.

A scan foresees a position's cost from what its gap has noted: exactly, unless a break, a second
window, traffic or delays are involved. The route is then driven, and a position that breaks a limit
is given up.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import OPEN_END, FleetData
from hheda_core.kernels.fleet.drive import CUSTOMER, RELOAD, after_break, window_at
from hheda_core.kernels.fleet.judge import exceeded, surcharge_of
from hheda_core.kernels.fleet.traffic import driven_from
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import distance_of, minutes_of
from hheda_core.kernels.problem_data import TOLERANCE
from hheda_core.kernels.rng import uniform
from hheda_core.model.arrays import Ints, Records, record_type
from hheda_core.model.fleet import Usage
from hheda_core.solvers.plus.chain import Chain
from hheda_core.solvers.plus.fleet.lookups import Lookups
from hheda_core.solvers.plus.fleet.reloads import NEW_TRIP, relabel
from hheda_core.solvers.plus.fleet.risk import added_misses
from hheda_core.solvers.plus.fleet.routes import (
    AFTER_RELOAD,
    DIRECT,
    NO_GAP,
    NO_KIND,
    THEN_RELOAD,
    Position,
    refresh,
)
from hheda_core.solvers.plus.matrices import BEFORE
from hheda_core.solvers.plus.solution import (
    UNASSIGNED,
    Solution,
    depot_of,
    empty_route,
    link,
    touch,
)

_ATTEMPTS = 3

TERMS = record_type(
    miss=np.float64,
    excess=np.float64,  # the price of a typical stop's load beyond a capacity
    time_penalty=np.float64,  # added to the price of time, where time is what the fleet lacks
    loyalty=np.float64,  # how many times a surcharge counts beyond its own
    blink=np.float64,  # the chance of overlooking a position
    by_matrices=np.bool_,  # only the positions that they have learnt are tried
    reach=np.int64,  # or else so many neighbours' routes; 0 for every route
    must_place=np.bool_,  # every route is tried before a stop is left out
    vehicles=np.int64,  # the most that the plan may use
    cost=np.float64,  # of the best position so far; set it to the most that a position may cost
    route=np.int64,
    gap=np.int64,
    way=np.int64,
    kind=np.int64,  # of a new route
)


class _Reach(NamedTuple):
    """A duty up to some point."""

    clock: float
    busy: float
    leave_by: float


@helper
def insert(data: FleetData, lookups: Lookups, chain: Chain, customer: int) -> bool:
    """Returns whether there was a position. The caller keeps the list of unassigned customers."""
    solution, terms, learnt = chain.solution, chain.terms[0], chain.matrices[customer]
    visits, routes, counters = solution.visits, solution.routes, solution.counters[0]
    near, most = lookups.neighbours[customer, 1:], terms.cost
    counters.scan += _ATTEMPTS
    for attempt in range(_ATTEMPTS):
        scan = counters.scan + attempt
        terms.cost, terms.gap, terms.kind = most, NO_GAP, NO_KIND
        if solution.totals[0].vehicles < terms.vehicles:
            _try_alone(data, lookups, solution.gaps.used, terms, customer)
        # The learnt gaps. Or the routes of ever more neighbours, until one has a position.
        turns = learnt.size if terms.by_matrices else len(near) * (terms.reach > 0)
        is_wide = turns == 0 or (terms.must_place and terms.kind == NO_KIND)
        # Where estimates keep failing, a vehicle of its own is sure.
        is_last_resort = attempt == _ATTEMPTS - 1 and terms.kind != NO_KIND
        for turn in range(0 if is_last_resort else turns + is_wide * solution.totals[0].slots):
            if not terms.by_matrices and turn >= terms.reach > 0 and terms.gap != NO_GAP:
                break
            counters.work += 1
            if terms.by_matrices:
                index, gap = _learnt_gap(solution, learnt, turn)
            else:
                index = visits[near[turn]].route if turn < turns else turn - turns
                gap = routes[index].first_gap
            if index >= 0 and routes[index].scanned < scan and routes[index].length > 0:
                routes[index].scanned = scan - terms.by_matrices
                if data.allowed[customer, routes[index].kind]:
                    _scan(data, chain, customer, index, gap)
        counters.work += 10
        if terms.gap == NO_GAP and terms.kind == NO_KIND:
            return False
        if terms.gap == NO_GAP:
            terms.route = _open_route(solution, terms.kind, customer)
            refresh(data, solution, terms.route)
            return True
        broken = routes[terms.route].broken
        _put_in(solution, terms, customer)
        refresh(data, solution, terms.route)
        if routes[terms.route].broken <= broken:
            return True
        link(visits, visits[customer].previous, visits[customer].next)
        visits[customer].route = UNASSIGNED
        refresh(data, solution, terms.route)
        routes[terms.route].scanned = counters.scan + _ATTEMPTS - 1
    return False


@inline
def _learnt_gap(solution: Solution, learnt: Records, turn: int) -> tuple[int, int]:
    """A route, and its gap beside one of those who have come before a customer or after."""
    side = turn % 2
    leg = learnt[side, turn // 2]
    index = solution.visits[leg.other].route if leg.weight > 0 else UNASSIGNED
    other = leg.other
    return index, solution.gaps.legs[other].following if side == BEFORE else other


@inline
def _open_route(solution: Solution, which: int, customer: int) -> int:
    index = empty_route(solution)
    link(solution.visits, depot_of(solution, index), customer)
    link(solution.visits, customer, depot_of(solution, index))
    solution.routes[index].kind, solution.visits[customer].route = which, index
    return index


@inline
def _try_alone(
    data: FleetData, lookups: Lookups, used: Ints, terms: np.record, customer: int
) -> None:
    for which in range(len(used)):
        cost = lookups.alone[customer, which] + terms.loyalty * surcharge_of(data, customer, which)
        cost += terms.miss * (data.stops[customer].orders - lookups.on_time_alone[customer, which])
        if cost < terms.cost and used[which] < data.kinds[which].count:
            terms.cost, terms.kind = cost, which


@inline
def _put_in(solution: Solution, terms: np.record, customer: int) -> None:
    visits, gap = solution.visits, solution.gaps.legs[terms.gap]
    before, after = gap.node, visits[gap.node].next
    touch(solution, terms.route)
    trip = visits[after if gap.head_role == CUSTOMER else before].trip
    if terms.way != DIRECT and gap.head_role == CUSTOMER:
        relabel(visits, after, NEW_TRIP)
    visits[customer].trip = NEW_TRIP if terms.way == AFTER_RELOAD else trip
    link(visits, before, customer)
    link(visits, customer, after)


@inline
def _scan(data: FleetData, chain: Chain, customer: int, index: int, following: int) -> None:
    """The gaps of a route from one on, or by the matrices only that one."""
    solution, terms = chain.solution, chain.terms[0]
    route, legs = solution.routes[index], solution.gaps.legs
    kind, looked = data.kinds[route.kind], 1 if terms.by_matrices else 4
    surcharge = (1 + terms.loyalty) * surcharge_of(data, customer, route.kind)
    stop = data.stops[customer]
    first_end, last_start = stop.opens + stop.service, stop.deadline
    if data.delays is None and terms.miss * stop.orders >= terms.cost:
        last_start = stop.missed_after
    while following != NO_GAP:
        number, gap = following, legs[following]
        following, looked = NO_GAP if terms.by_matrices else gap.following, looked + 1
        if gap.departure > last_start:
            break
        if gap.deadline < first_end:
            continue
        looked += 1
        way_in = distance_of(data.network, gap.tail, customer)
        way_out = 0.0 if gap.head == OPEN_END else distance_of(data.network, customer, gap.head)
        detour = way_in + way_out - gap.leg
        if surcharge + kind.per_distance * detour >= terms.cost:
            continue
        excess = _excess(data, solution, route.kind, number, customer)
        for way in range(3 if excess > 0 and kind.reloads else 1):
            if way == THEN_RELOAD:
                if gap.head_role != CUSTOMER:
                    continue
                onward = _by_way_of(data, customer, kind.depot, gap.head)
                detour = way_in + onward - gap.leg
            elif way == AFTER_RELOAD:
                if gap.tail_role != CUSTOMER:
                    continue
                back = _by_way_of(data, gap.tail, kind.depot, customer)
                detour = back + way_out - gap.leg
            cost = surcharge + kind.per_distance * detour
            cost += terms.excess * excess if way == DIRECT and excess > 0 else 0.0
            driving = 0.0  # in traffic, another departure may yet save some
            if data.spells is not None and data.traffic is None and way == DIRECT:
                driving = _driving_with(data, route, gap, customer)
            least = Usage(0.0, route.distance + detour, route.length + 1.0, driving)
            if cost >= terms.cost or max(exceeded(kind, least)):
                continue
            if way != DIRECT and not _fits(data, solution, route.kind, number, customer, way):
                continue
            looked += 3
            if data.delays is not None and terms.miss > 0:
                most = (terms.cost - cost) / terms.miss
                misses, stops = added_misses(data, legs, route, (number, way), customer, most)
                cost, looked = cost + terms.miss * misses, looked + 5 * stops
            cost = _with_time(data, chain, route, (number, way), customer, cost)
            if cost < terms.cost and uniform(chain.rng) >= terms.blink:
                terms.cost, terms.route, terms.gap, terms.way = cost, index, number, way
    solution.counters[0].work += looked


@inline
def _driving_with(data: FleetData, route: np.record, gap: np.record, customer: int) -> float:
    driving: float = route.driving + minutes_of(data.network, gap.tail, customer)
    if gap.head != OPEN_END:
        driving += minutes_of(data.network, customer, gap.head)
        driving -= minutes_of(data.network, gap.tail, gap.head)
    return driving


@inline
def _excess(data: FleetData, solution: Solution, which: int, gap: int, customer: int) -> float:
    """What a stop adds to its trip's load beyond the capacities."""
    loads, excess = solution.gaps.loads, 0.0
    for load in range(loads.shape[1]):
        before, after = loads[gap, load].most_before, loads[gap, load].most_after
        most = max(before + data.delivery[customer, load], after + data.pickup[customer, load])
        held = max(before, after, data.capacity[which, load])
        excess += max(most - held, 0.0) * data.weights[load]
    return excess


@inline
def _fits(
    data: FleetData, solution: Solution, which: int, gap: int, customer: int, way: int
) -> bool:
    """Whether the stop's trip keeps the capacities, once a reload has cut it short."""
    loads = solution.gaps.loads
    for load in range(loads.shape[1]):
        before, after = loads[gap, load].most_before, loads[gap, load].most_after
        if way == THEN_RELOAD:
            before, after = before - loads[gap, load].undelivered, loads[gap, load].picked_up
        else:
            before, after = loads[gap, load].undelivered, after - loads[gap, load].picked_up
        most = max(before + data.delivery[customer, load], after + data.pickup[customer, load])
        if most > data.capacity[which, load]:
            return False
    return True


@inline
def _serve(reach: _Reach, minutes: float, opens: float, closes: float, service: float) -> _Reach:
    """`leave_by` is below any departure when the stop is reached after `closes`."""
    arrival, busy = reach.clock + minutes, reach.busy + minutes
    leave_by = min(reach.leave_by, closes - busy) if arrival <= closes + TOLERANCE else -math.inf
    return _Reach(max(arrival, opens) + service, busy + service, leave_by)


@inline
def _with_time(
    data: FleetData, chain: Chain, route: np.record, at: Position, customer: int, cost: float
) -> float:
    """`cost`, and the hours and planned misses that it adds. Infinite if it breaks a limit."""
    (number, way), legs, terms = at, chain.solution.gaps.legs, chain.terms[0]
    miss = 0.0 if data.delays is not None else terms.miss
    gap, kind, stop = legs[number], data.kinds[route.kind], data.stops[customer]
    depot, before = data.stops[kind.depot], _Reach(gap.departure, gap.busy_before, gap.leave_by)
    minutes, last = minutes_of(data.network, gap.tail, customer), customer
    traffic, now = data.traffic, max(min(gap.set_off, stop.missed_after - minutes), gap.departure)
    if way == AFTER_RELOAD:
        minutes = driven_from(traffic, now, minutes_of(data.network, gap.tail, kind.depot))
        before = _serve(before, minutes, depot.opens, depot.closes, kind.reload_time)
        minutes, now = (
            minutes_of(data.network, kind.depot, customer),
            now + minutes + kind.reload_time,
        )
    minutes = driven_from(traffic, now, minutes)
    now += minutes + stop.service
    # The break comes after the new stop, unless it can be over by then or has to be.
    rests_first = gap.rests and (
        after_break(kind, before.clock + minutes) <= stop.opens
        or before.clock + minutes + stop.service > kind.break_until
    )
    if rests_first:
        before = _serve(before, minutes, kind.break_from, math.inf, kind.break_length)
        minutes = 0.0
    is_late = before.clock + minutes > stop.missed_after
    cost += miss * stop.orders * is_late
    best, per_time = math.inf, kind.per_time + terms.time_penalty
    if cost >= terms.cost or before.clock + minutes > stop.deadline:
        return best
    first = 0 if is_late else window_at(data.windows, customer, before.clock + minutes)
    for window in range(first, data.windows.shape[1]):
        closes = stop.due if is_late else data.windows[customer, window].closes
        there = _serve(before, minutes, data.windows[customer, window].opens, closes, stop.service)
        if way == THEN_RELOAD:
            back = driven_from(
                traffic, max(now, there.clock), minutes_of(data.network, customer, kind.depot)
            )
            last = kind.depot
            there = _serve(there, back, depot.opens, depot.closes, kind.reload_time)
        onward = 0.0 if gap.head == OPEN_END else minutes_of(data.network, last, gap.head)
        onward = driven_from(traffic, max(now, there.clock), onward)
        if data.spells is not None:  # a break that the leg had may become needless
            onward += gap.rested if there.clock + onward + gap.rested <= gap.latest else 0.0
        arrival, busy = there.clock + onward, there.busy + onward
        if gap.rests and not rests_first:
            arrival, busy = after_break(kind, arrival), busy + kind.break_length
        if arrival > gap.deadline or there.leave_by == -math.inf:
            break
        total, ends = cost, max(arrival + gap.busy_after, gap.ends_from)
        leave_by = min(there.leave_by, gap.fixed_by - busy)
        if arrival > gap.fixed_by + TOLERANCE:
            if window > first or (arrival > gap.latest and cost + miss >= terms.cost):
                break
            misses, ends, slack = _push_on(data, legs, number, arrival)
            total, leave_by = cost + miss * misses, min(there.leave_by, slack - busy)
        duration = max(busy + gap.busy_after, ends - leave_by)
        if not route.rests and kind.break_length > 0 and leave_by < kind.break_until < ends:
            duration = max(duration, busy + gap.busy_after + kind.break_length)
        if duration <= kind.max_duration and ends <= kind.deadline:
            paid = max(duration, kind.min_paid) - max(route.duration, kind.min_paid)
            best = min(best, total + per_time * paid)
        if is_late or data.windows[customer, window].late_after >= stop.missed_after:
            break
    return best


@helper
def _push_on(
    data: FleetData, legs: Records, number: int, arrival: float
) -> tuple[int, float, float]:
    """From a later arrival at a gap's head: new misses, the end, and how late it may arrive."""
    gap, misses, latest = legs[number], 0, math.inf
    busy_after = gap.busy_after
    while arrival > gap.fixed_by + TOLERANCE and gap.following != NO_GAP:
        stop, following = data.stops[gap.head], legs[gap.following]
        opens, closes = stop.opens, stop.closes if gap.head_role == RELOAD else stop.due
        if gap.head_role == CUSTOMER and arrival <= stop.missed_after:
            window = window_at(data.windows, gap.head, arrival)
            opens = data.windows[gap.head, window].opens
            closes = data.windows[gap.head, window].closes
        elif gap.head_role == CUSTOMER:
            misses += gap.on_time * stop.orders
        latest = min(latest, closes - (busy_after - gap.busy_after))
        gap, arrival = following, max(arrival, opens) + gap.busy_after - following.busy_after
    latest = min(latest, gap.fixed_by - (busy_after - gap.busy_after))
    return misses, max(arrival + gap.busy_after, gap.ends_from), latest


@inline
def _by_way_of(data: FleetData, start: int, depot: int, end: int) -> float:
    return distance_of(data.network, start, depot) + distance_of(data.network, depot, end)
