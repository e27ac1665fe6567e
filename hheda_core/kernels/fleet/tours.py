"""A fleet's tours. An entry holds its customer, any reload, and its duty's kind and margin."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CALL, CUSTOMER, END, RELOAD, add_call, check_duty
from hheda_core.kernels.fleet.margin import allow_for_delays
from hheda_core.kernels.fleet.timing import price_of, time_duty
from hheda_core.kernels.front import Front, admit, claim
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.tours import copy_tour, route_end, stop_of
from hheda_core.model.arrays import Ints, Records, Tour

ENTRY = np.uint32
_RELOAD_BEFORE, _MARGIN, _KIND = 1 << 16, 1 << 17, 1 << 21


class Pricing(NamedTuple):
    """A problem, and one thread's room to score its tours."""

    data: FleetData
    calls: Records
    used: Ints
    """Vehicles of each kind."""


def new_pricing(data: FleetData) -> Pricing:
    calls = np.zeros(2 * data.customers + 1, CALL)
    return Pricing(data, calls, np.zeros(len(data.kinds), np.int64))


@inline
def entry_of(customer: int, kind: int, margin: int, reloads_before: bool) -> int:
    return customer + _RELOAD_BEFORE * reloads_before + _MARGIN * margin + _KIND * kind


@inline
def kind_of(entry: int) -> int:
    return entry // _KIND


@inline
def margin_of(entry: int) -> int:
    return entry % _KIND // _MARGIN


@inline
def reloads_before(entry: int) -> bool:
    return entry & _RELOAD_BEFORE != 0


@inline
def level_of(data: FleetData, on_time: float) -> int:
    """Where a plan belongs on the front."""
    if not data.has_delays:
        return int(on_time)
    return max(int(np.searchsorted(data.grades, on_time, side="right")) - 1, 0)


@helper
def price_route(pricing: Pricing, route: Tour) -> tuple[float, float]:
    """Its price, which is infinite when it breaks a limit, and its punctuality."""
    data, calls, which = pricing.data, pricing.calls, kind_of(route[0])
    kind, count = data.kinds[which], 0
    for entry in route:
        if reloads_before(entry):
            count = add_call(data, kind, calls, count, kind.depot, RELOAD)
        count = add_call(data, kind, calls, count, stop_of(entry), CUSTOMER)
    count = add_call(data, kind, calls, count, kind.end, END)
    distance, broken = check_duty(data, which, calls[:count])
    timing = time_duty(data.windows, data.traffic, kind, calls[:count], True)
    duration, on_time = timing.duration, float(timing.on_time)
    if data.has_delays:
        duration, on_time = allow_for_delays(data, kind, calls[:count], timing, margin_of(route[0]))
    return math.inf if broken + timing.broken else price_of(kind, distance, duration), on_time


@kernel
def offer(pricing: Pricing, front: Front, tour: Tour) -> bool:
    """Put a plan on the front if it fits and no plan there is as good."""
    data, used = pricing.data, pricing.used
    price, punctual, left_out, start, vehicles = 0.0, 0.0, 0, 0, 0
    for customer in range(1, data.customers + 1):
        left_out += data.stops[customer].worth
    for which in range(len(used)):
        used[which] = 0
    while tour[start] != 0:
        end, which = route_end(tour, start), kind_of(tour[start])
        used[which], vehicles = used[which] + 1, vehicles + 1
        if used[which] > data.kinds[which].count or vehicles > data.vehicles:
            return False
        route_price, on_time = price_route(pricing, tour[start:end])
        for entry in tour[start:end]:
            left_out -= data.stops[stop_of(entry)].worth
        price, punctual, start = price + route_price, punctual + on_time, end + 1
    level = level_of(data, punctual)
    may_enter = price < math.inf and vehicles > 0 and (data.may_leave_out or left_out == 0)
    if not (may_enter and admit(front, level, price, left_out)):
        return False
    claim(front, level, price)
    copy_tour(tour, front.tours[level])
    return True
