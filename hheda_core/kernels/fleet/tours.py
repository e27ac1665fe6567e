"""A fleet's tours. An entry holds its customer, any reload, and its duty's kind and margin."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CALL, CUSTOMER, END, RELOAD, add_call
from hheda_core.kernels.fleet.judge import is_overloaded, score_duty
from hheda_core.kernels.front import Front, enter, level_of
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.tours import route_end, stop_of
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
    score = score_duty(data, which, calls[:count], margin_of(route[0]))
    is_broken = score.broken > 0 or is_overloaded(data, which, calls[:count])
    return math.inf if is_broken else score.price, score.on_time


@kernel
def offer(pricing: Pricing, front: Front, tour: Tour) -> bool:
    """Put a plan on the front if it fits and no plan there is as good."""
    price, punctual, start = 0.0, 0.0, 0
    while tour[start] != 0:
        end = route_end(tour, start)
        route_price, on_time = price_route(pricing, tour[start:end])
        price, punctual, start = price + route_price, punctual + on_time, end + 1
    return offer_priced(pricing, front, tour, price, punctual)


@helper
def offer_priced(pricing: Pricing, front: Front, tour: Tour, price: float, on_time: float) -> bool:
    """As `offer`, where the routes have been driven."""
    data, used, left_out, start, vehicles = pricing.data, pricing.used, 0, 0, 0
    for customer in range(1, data.customers + 1):
        left_out += data.stops[customer].worth
    for which in range(len(used)):
        used[which] = 0
    while tour[start] != 0:
        end, which = route_end(tour, start), kind_of(tour[start])
        used[which], vehicles = used[which] + 1, vehicles + 1
        if used[which] > data.kinds[which].count or vehicles > data.vehicles:
            return False
        for entry in tour[start:end]:
            left_out -= data.stops[stop_of(entry)].worth
        start = end + 1
    may_enter = price < math.inf and vehicles > 0 and (data.may_leave_out or left_out == 0)
    return may_enter and enter(front, level_of(front, on_time), price, left_out, tour)
