"""The hours that a customer can be offered in a plan, at nobody else's expense."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.decision import missed_stops
from hheda_core.analysis.patching import judge_of, tries_for
from hheda_core.kernels.random_days import DAYS
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import Scorer
from hheda_core.kernels.visits import door_of, visits_of
from hheda_core.model.arrays import Floats
from hheda_core.model.delays import Delays
from hheda_core.model.instance import Instance
from hheda_core.model.plan import UNPLACED, Duty, Plan, Vehicle, departures_of, without
from hheda_core.model.problem import Problem
from hheda_core.model.stops import Window

_PLACES_TRIED, _CHECKED, _MOST_HOURS = 150, 4, 36


class Offer(NamedTuple):
    instance: Instance
    """In which the orders have the windows that are offered."""
    plan: Plan
    vehicle: Vehicle
    chance: float
    joins: bool
    """Whether it goes with the customer's other orders."""


def visit_of(problem: Problem, plan: Plan, stop: int) -> list[int]:
    """The orders of its door that its vehicle brings."""
    doors = door_of(problem)
    route = next((route for route in plan.routes if stop in route), [stop])
    return [order for order in route if doors.get(order, order) == doors.get(stop, stop)]


def offers_for(
    problem: Problem, plan: Plan, missed: set[int], orders: list[int], delays: Delays
) -> list[Offer]:
    """For a visit of the plan, or a new order at the end of its day. Only `missed` may be late."""
    instance, timed = problem.instance, zip(plan.duties, departures_of(plan), strict=True)
    rest = [(without(duty, orders), duty, time) for duty, time in timed]
    duties = [duty for duty, _, _ in rest if duty.visits]
    kept = {duty.vehicle: time for duty, before, time in rest if duty == before}
    offers = []
    for windows in _windows(problem, plan, orders):
        day = replace(problem, instance=_open_in(instance, orders, windows))
        for duty, joins in _ways(day, duties, orders):
            whole = [other for other in duties if other.vehicle.number != duty.vehicle.number]
            times = [kept.get(other.vehicle, UNPLACED) for other in whole]
            at = sum(other.vehicle.number < duty.vehicle.number for other in whole)
            whole.insert(at, duty)
            times.insert(at, UNPLACED)
            new = Scorer(day).plan(whole, times)
            late = set(np.flatnonzero(missed_stops(day, [new])[0]).tolist())
            if new.feasible and late <= missed - set(orders):
                days = Replayer(day, delays).drive([duty], [departures_of(new)[at]]).by_customer
                vehicle = new.duties[at].vehicle
                offers.append(Offer(day.instance, new, vehicle, days[orders[0]] / DAYS, joins))
                break
    return offers


def _windows(problem: Problem, plan: Plan, orders: list[int]) -> list[tuple[Window, ...]]:
    """Those of the customer's other visits, and then each hour of the working day."""
    instance, types, hour = problem.instance, problem.fleet.types, problem.instance.hour
    customer = instance.customer_of(orders[0])
    others = (stop for route in plan.routes for stop in route if stop not in orders)
    own = [instance.windows(s) for s in others if customer and instance.customer_of(s) == customer]
    begins = max(min(kind.shift_start for kind in types), problem.fleet.now)
    ends = max(kind.shift_end for kind in types)
    if ends == math.inf:
        leaves = [time.leaves for time in departures_of(plan)]
        ends = max(leaves) + plan.longest_duty + hour
    starts = np.arange(begins // hour * hour, ends, hour)[:_MOST_HOURS].tolist()
    return list(dict.fromkeys([*own, *(((start, start + hour),) for start in starts)]))


def _open_in(instance: Instance, orders: list[int], windows: Sequence[Window]) -> Instance:
    opens, closes = instance.opens.copy(), instance.closes.copy()
    opens[orders], closes[orders] = windows[0]
    later = (
        tuple(windows if stop in orders else instance.windows(stop))[1:]
        for stop in range(len(instance.ids))
    )
    return replace(instance, opens=opens, closes=closes, later_windows=tuple(later))


def _ways(problem: Problem, duties: list[Duty], orders: list[int]) -> Iterator[tuple[Duty, bool]]:
    """Duties with the orders in them: at their door's visit, or else the cheapest few."""
    doors, locked = door_of(problem), problem.fleet.locked
    door = doors.get(orders[0])
    for vehicle, visits, reloads in duties:
        there = [at for at, stop in enumerate(visits, 1) if door and doors.get(stop) == door]
        if there and vehicle.number not in locked:
            at, count = there[-1], len(orders)
            moved = tuple(position + count * (position >= at) for position in reloads)
            duty = Duty(vehicle, [*visits[:at], *orders, *visits[at:]], moved)
            if _worth(problem, [duty])[0, 0] < math.inf:
                yield duty, True
                return
    places, tries = tries_for(problem, duties, orders, _PLACES_TRIED)
    if tries:
        worth = _worth(problem, [*tries, *duties])
        harm, before = worth[: len(tries)], worth[len(tries) :][places]
        harm[: len(places)] -= np.where(before < math.inf, before, -math.inf)
        able = np.flatnonzero(harm[:, 0] <= -len(orders))
        for at in able[np.argsort(harm[able, 1], stable=True)][:_CHECKED]:
            yield tries[at], False


def _worth(problem: Problem, duties: list[Duty]) -> Floats:
    if visits := visits_of(problem, duties, None):
        problem, duties = visits.problem, visits.duties
    return judge_of(problem)(duties)
