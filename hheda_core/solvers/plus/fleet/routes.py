"""A fleet's routes, each with a kind of vehicle: driven for their score, with their gaps.

A customer carries the label of its trip, and a vehicle reloads wherever the label changes. So the
operators of a plain day move reloads along without knowing of them.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import USUAL_MARGIN, FleetData
from hheda_core.kernels.fleet.drive import (
    CALL,
    CUSTOMER,
    END,
    NO_BREAK,
    RELOAD,
    Drive,
    add_call,
    after_break,
    drive_duty,
    note_latest,
)
from hheda_core.kernels.fleet.judge import score_duty
from hheda_core.kernels.jit import helper, inline
from hheda_core.model.arrays import Ints, Records, record_type
from hheda_core.model.delays import SAFE
from hheda_core.solvers.plus.solution import (
    COUNTS,
    LINKS,
    ROUTE_MARKS,
    Solution,
    depot_of,
    new_solution,
)

NO_GAP = NO_KIND = -1
DIRECT, THEN_RELOAD, AFTER_RELOAD = range(3)
"""The ways to put a customer in a gap."""
Position = tuple[int, int]
"""A gap, and one of those ways."""

VISIT = record_type(**LINKS, trip=np.int16)
ROUTE = record_type(
    **ROUTE_MARKS,
    **dict.fromkeys(("kind", "margin", "broken", "first_gap", "orders"), np.int64),
    counted=np.int64,  # the kind that `used` holds it under
    overloaded=np.int64,  # a gap with too much aboard
    **dict.fromkeys(("price", "on_time", "distance", "excess"), np.float64),
    duration=np.float64,  # without its margin
    driving=np.float64,
    rests=np.bool_,
)
TOTALS = record_type(
    **COUNTS,
    excess=np.float64,  # load beyond the capacities, in typical stops
    overloaded=np.int64,  # routes
    on_time=np.float64,
    served=np.int64,  # orders
)
COUNTERS = record_type(work=np.int64, scan=np.int64)
LOAD = record_type(
    **dict.fromkeys(("most_before", "most_after", "undelivered", "picked_up"), float)
)
"""Of a gap: within its trip, and with the gap itself."""
GAP = record_type(
    # A leg, and what a stop put on it would meet. Each stop keeps the window that it has.
    **dict.fromkeys(("tail", "head", "following"), np.int16),
    node=np.int16,  # the customer or depot node before it
    tail_role=np.int8,
    head_role=np.int8,
    rests=np.bool_,
    on_time=np.bool_,  # at the head
    leg=np.float64,
    rested=np.float64,
    departure=np.float64,  # from the tail, at the earliest
    busy_before=np.float64,  # from leaving until then, but for waiting
    leave_by=np.float64,  # for the stops up to the tail
    arrival=np.float64,  # at the head, at the earliest
    fixed_by=np.float64,  # the latest arrival that keeps each stop in its window
    latest=np.float64,  # the latest that makes no stop late
    deadline=np.float64,  # the latest that breaks no limit
    busy_after=np.float64,
    ends_from=np.float64,  # however early it arrives
    set_off=np.float64,  # from the tail, as last driven
    **dict.fromkeys(("expected", "own", "shared", "chance"), np.float64),  # as in its call
)


class Gaps(NamedTuple):
    """A gap has the number of the node at its head. One that ends at a reload comes after those."""

    legs: Records
    loads: Records
    """[gap, kind of load]."""
    used: Ints
    """Vehicles of each kind."""
    calls: Records
    """Of the route that was last refreshed."""
    numbers: Ints
    """Of the gaps that end at `calls`."""


def new_routes(data: FleetData) -> Solution:
    count = data.customers + 1
    solution = new_solution(count, VISIT, ROUTE, TOTALS, COUNTERS)
    solution.routes["counted"], solution.routes["margin"] = NO_KIND, USUAL_MARGIN
    legs, loads = np.zeros(3 * count, GAP), np.zeros((3 * count, data.capacity.shape[1]), LOAD)
    last = np.zeros(2 * count, CALL), np.zeros(2 * count, np.int64)
    return solution._replace(gaps=Gaps(legs, loads, np.zeros(len(data.kinds), np.int64), *last))


@helper
def refresh(data: FleetData, solution: Solution, index: int) -> None:
    """Time a route and drive it for its score, and note its gaps."""
    used = solution.gaps.used
    route, totals = solution.routes[index], solution.totals[0]
    totals.price -= route.price
    totals.on_time -= route.on_time
    totals.served -= route.orders
    totals.broken -= route.broken
    totals.excess -= route.excess
    totals.overloaded -= route.excess > 0
    if route.counted != NO_KIND:
        used[route.counted] -= 1
        totals.vehicles -= 1
    route.price = route.excess = route.length = route.orders = route.on_time = route.broken = 0
    route.counted = route.first_gap = route.overloaded = NO_GAP
    home = depot_of(solution, index)
    solution.visits[home].route = index
    if solution.visits[home].next == home:
        return
    kind = data.kinds[route.kind]
    calls = solution.gaps.calls[: _lay_out(data, solution, index)]
    timing, route.distance, route.price, route.on_time, route.broken = score_duty(
        data, route.kind, calls, route.margin
    )
    drive = Drive(data.windows, data.traffic, kind, calls, data.spells)
    is_moved = data.traffic is not None or data.delays is not None or data.spells is not None
    is_moved &= kind.picks_departure
    if is_moved or kind.break_length > 0 or calls[0].set_off != kind.shift_start:
        drive_duty(drive, timing.leaves, timing.break_leg)
    note_latest(drive, timing.break_leg)
    _note_times(data, solution, kind, calls, timing.break_leg)
    _note_loads(data, solution, route, calls)
    if data.delays is not None:
        _note_chances(solution, calls)
    route.duration, route.driving = timing.duration, timing.driving
    route.counted, route.rests = route.kind, timing.break_leg != NO_BREAK
    used[route.kind] += 1
    totals.vehicles += 1
    totals.price += route.price
    totals.on_time += route.on_time
    totals.served += route.orders
    totals.broken += route.broken
    totals.excess += route.excess
    totals.overloaded += route.excess > 0
    per_call = (20 if kind.break_length > 0 else 8) * (2 if data.traffic is not None else 1)
    per_call += 8 * (data.spells is not None)
    solution.counters[0].work += (per_call + 6 * (data.delays is not None)) * len(calls) + 20


@inline
def _lay_out(data: FleetData, solution: Solution, index: int) -> int:
    """Write a route's calls, link its gaps and label its trips from 0. Returns how many calls."""
    calls, numbers, legs = solution.gaps.calls, solution.gaps.numbers, solution.gaps.legs
    visits, route, home = solution.visits, solution.routes[index], depot_of(solution, index)
    kind, node = data.kinds[route.kind], visits[home].next
    label, trip, count = visits[node].trip, 0, 0
    while node != home:
        visit = visits[node]
        if visit.trip != label and kind.reloads:
            label, trip, numbers[count] = visit.trip, trip + 1, len(visits) + node
            count = add_call(data, kind, calls, count, kind.depot, RELOAD)
        numbers[count], visit.trip, visit.route = node, trip, index
        count = add_call(data, kind, calls, count, node, CUSTOMER)
        route.length, route.orders = route.length + 1, route.orders + data.stops[node].orders
        node = visit.next
    numbers[count], route.first_gap = home, numbers[0]
    count = add_call(data, kind, calls, count, kind.end, END)
    tail, tail_role = kind.start, END
    for at in range(count):
        gap, call = legs[numbers[at]], calls[at]
        gap.tail, gap.tail_role, gap.node, gap.leg = tail, tail_role, node, call.leg
        gap.head, gap.head_role = call.stop, call.role
        gap.following = numbers[at + 1]
        tail, tail_role = call.stop, call.role
        node = call.stop if call.role == CUSTOMER else node
    legs[home].head, legs[home].following = kind.end, NO_GAP
    return count


@inline
def _note_times(
    data: FleetData, solution: Solution, kind: np.record, calls: Records, break_leg: int
) -> None:
    legs, visits = solution.gaps.legs, solution.visits
    clock, busy, leave_by = kind.shift_start, 0.0, math.inf
    for at in range(len(calls)):
        gap, call = legs[solution.gaps.numbers[at]], calls[at]
        gap.departure, gap.busy_before, gap.leave_by = clock, busy, leave_by
        gap.rests, gap.on_time, gap.latest = at == break_leg, call.on_time, call.latest
        minutes = call.driven + call.rested
        gap.set_off, clock, busy = call.set_off, clock + minutes, busy + minutes
        if data.spells is not None:
            gap.rested = call.rested
        if gap.rests:
            clock, busy = after_break(kind, clock), busy + kind.break_length
        if call.window:
            call.opens = data.windows[call.stop, call.window].opens
            call.closes = data.windows[call.stop, call.window].closes
        call.closes = min(call.closes, call.due) if call.on_time else call.due
        gap.arrival, leave_by = clock, min(leave_by, call.closes - busy)
        clock, busy = max(clock, call.opens) + call.service, busy + call.service
        if call.role == CUSTOMER:
            visits[call.stop].on_time = call.on_time
    fixed_by, deadline, busy, ends_from = math.inf, math.inf, 0.0, 0.0
    for at in range(len(calls) - 1, -1, -1):
        gap, call = legs[solution.gaps.numbers[at]], calls[at]
        fixed_by = min(fixed_by - call.service, call.closes)
        deadline, busy = min(deadline - call.service, call.deadline), busy + call.service
        ends_from = max(ends_from, call.opens + busy)
        gap.fixed_by, gap.deadline, gap.busy_after, gap.ends_from = (
            fixed_by,
            deadline,
            busy,
            ends_from,
        )
        minutes = call.driven + call.rested
        if gap.rests:
            ends_from = max(ends_from, after_break(kind, 0.0) + busy)
            minutes += kind.break_length
        fixed_by, deadline, busy = fixed_by - minutes, deadline - minutes, busy + minutes


@inline
def _note_chances(solution: Solution, calls: Records) -> None:
    for at in range(len(calls)):
        gap, call = solution.gaps.legs[solution.gaps.numbers[at]], calls[at]
        gap.expected, gap.own, gap.shared = call.expected, call.own, call.shared
        gap.chance = call.chance
        if call.role == CUSTOMER:
            solution.visits[call.stop].on_time = call.chance >= SAFE


@inline
def _note_loads(data: FleetData, solution: Solution, route: np.record, calls: Records) -> None:
    loads, numbers = solution.gaps.loads, solution.gaps.numbers
    for load in range(data.capacity.shape[1]):
        undelivered = picked_up = most = 0.0
        for at in range(len(calls) - 1, -1, -1):
            is_customer = calls[at].role == CUSTOMER
            undelivered = undelivered + data.delivery[calls[at].stop, load] if is_customer else 0.0
            loads[numbers[at], load].undelivered = undelivered
        for at in range(len(calls)):
            most = max(most, picked_up + loads[numbers[at], load].undelivered)
            loads[numbers[at], load].picked_up = picked_up
            loads[numbers[at], load].most_before = most
            picked_up += data.pickup[calls[at].stop, load]
            if calls[at].role != CUSTOMER:
                if most > data.capacity[route.kind, load]:
                    route.excess += (most - data.capacity[route.kind, load]) * data.weights[load]
                    route.overloaded = numbers[at]
                picked_up = most = 0.0
        for at in range(len(calls) - 1, -1, -1):
            aboard = loads[numbers[at], load].picked_up + loads[numbers[at], load].undelivered
            most = max(most, aboard) if calls[at].role == CUSTOMER else aboard
            loads[numbers[at], load].most_after = most


@inline
def copy_gaps(source: Solution, target: Solution, touched: Ints) -> None:
    gaps, copied = source.gaps, target.gaps
    for index in touched:
        gap = source.routes[index].first_gap if source.routes[index].length else NO_GAP
        while gap != NO_GAP:
            copied.legs[gap] = gaps.legs[gap]
            for load in range(gaps.loads.shape[1]):
                copied.loads[gap, load] = gaps.loads[gap, load]
            gap = gaps.legs[gap].following
    for which in range(len(gaps.used)):
        copied.used[which] = gaps.used[which]
