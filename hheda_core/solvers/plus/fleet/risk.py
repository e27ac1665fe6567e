"""What a position for a customer is expected to cost in misses, under delays."""

import math

import numpy as np

from hheda_core.kernels.fleet.chance import Clock, drive_on, serve
from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CUSTOMER, END, RELOAD
from hheda_core.kernels.jit import inline
from hheda_core.kernels.network import minutes_of
from hheda_core.model.arrays import Records
from hheda_core.solvers.plus.fleet.routes import AFTER_RELOAD, THEN_RELOAD, Position

_ABSORBED = 0.03
"""A delay of less than this share of the clock's spread is followed no further."""


@inline
def added_misses(
    data: FleetData, legs: Records, route: np.record, at: Position, customer: int, most: float
) -> tuple[float, int]:
    """Its own and those of the stops after it, until they pass `most`. And the stops looked at."""
    gap, way, kind, stop = legs[at[0]], at[1], data.kinds[route.kind], data.stops[customer]
    clock = Clock(gap.expected - _head_start(data, route, gap, customer), gap.own, gap.shared)
    here, rests, misses, looked = gap.tail, gap.rests, stop.stake, 0
    extra = 2 if way in (AFTER_RELOAD, THEN_RELOAD) else 1
    while True:
        looked += 1
        if looked > extra:
            there, role, takes_break = gap.head, gap.head_role, rests
        elif looked == 1 + (way == AFTER_RELOAD):
            there, role = customer, CUSTOMER
            # The break comes after the new stop, unless it can be over by then or has to be.
            arrival = clock.mean + minutes_of(data.network, here, customer)
            is_over = max(arrival, kind.break_from) + kind.break_length <= stop.opens
            takes_break = rests and (is_over or arrival + stop.service > kind.break_until)
        else:
            there, role, takes_break = kind.depot, RELOAD, False
        if role == END:
            return misses, looked
        clock = drive_on(data, kind, clock, minutes_of(data.network, here, there), takes_break)
        if data.spells is not None and looked > extra:
            clock = Clock(clock.mean + gap.rested, clock.own, clock.shared)
        (clock, chance), stake = serve(data, kind, clock, there, role), data.stops[there].stake
        here, rests, misses = there, rests and not takes_break, misses - stake * chance
        if looked > extra:
            misses, gap = misses + stake * gap.chance, legs[gap.following]
            rests, behind = gap.rests, clock.mean - gap.expected
            if behind * behind <= _ABSORBED**2 * (gap.own + gap.shared * gap.shared) + 1e-12:
                return misses, looked
        if misses >= most and (role == CUSTOMER or looked > extra):
            return math.inf, looked


@inline
def _head_start(data: FleetData, route: np.record, gap: np.record, customer: int) -> float:
    """About how much earlier the vehicle would leave, where its hours are paid."""
    if data.kinds[route.kind].per_time == 0:
        return 0.0
    stop, arrival = data.stops[customer], gap.set_off + minutes_of(data.network, gap.tail, customer)
    onward = 0.0 if gap.head_role == END else minutes_of(data.network, customer, gap.head)
    over = max(arrival - stop.missed_after, arrival + stop.service + onward - gap.fixed_by)
    return float(min(max(over, 0.0), max(gap.set_off - gap.departure, 0.0)))
