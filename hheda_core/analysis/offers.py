"""The hours that a customer can be offered in a plan, at nobody else's expense."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.decision import missed_stops
from hheda_core.analysis.duty_text import AGREED
from hheda_core.analysis.patching import judge_of, tries_for
from hheda_core.kernels.random_days import DAYS
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import Scorer
from hheda_core.kernels.visits import door_of, visits_of
from hheda_core.model.arrays import Floats
from hheda_core.model.delays import SAFE, Delays
from hheda_core.model.instance import Instance
from hheda_core.model.plan import UNPLACED, Departure, Duty, Plan, Vehicle, departures_of, without
from hheda_core.model.problem import Problem
from hheda_core.model.stops import Window
from hheda_core.wording import one_window_text

_PLACES_TRIED, _CHECKED, _MOST_HOURS = 150, 4, 36
_EARLIER, _WORTH_LEAVING = (0, 5, 10, 15), 0.03
"""Minutes by which a vehicle may leave earlier, one after another, and the chance each must add."""


class Offer(NamedTuple):
    instance: Instance
    """In which the orders have the windows that are offered, and must keep them."""
    windows: tuple[Window, ...]
    plan: Plan
    vehicle: Vehicle
    chance: float
    joins: bool
    """Whether it goes with the customer's other orders."""


def offers_for(
    problem: Problem, plan: Plan, missed: set[int], orders: list[int], delays: Delays
) -> list[Offer]:
    """For a visit of the plan, or a new order at the end of its day. Only `missed` may be late."""
    days = (
        replace(problem, instance=_open_in(problem.instance, orders, windows))
        for windows in _windows(problem, plan, orders)
    )
    return list(
        filter(None, (_offer(day, plan, missed - {*orders}, orders, delays) for day in days))
    )


def _offer(
    problem: Problem, plan: Plan, missed: set[int], orders: list[int], delays: Delays
) -> Offer | None:
    doors, locked = door_of(problem), problem.fleet.locked
    free = (
        stop for duty in plan.duties if duty.vehicle.number not in locked for stop in duty.visits
    )
    door = doors.get(orders[0], -1)
    others = [stop for stop in free if doors.get(stop) == door and stop not in orders]
    duties = [rest for duty in plan.duties if (rest := without(duty, {*others, *orders})).visits]
    timed = list(zip(plan.duties, departures_of(plan), strict=True))
    had = next((duty.vehicle for duty in plan.duties if set(others) & set(duty.visits)), None)
    for duty in _ways(problem, duties, [*others, *orders], had):
        whole = [other for other in duties if other.vehicle.number != duty.vehicle.number]
        whole.insert(at := sum(one.vehicle.number < duty.vehicle.number for one in whole), duty)
        times = [next((time for old, time in timed if old == one), UNPLACED) for one in whole]
        if found := _in_good_time(problem, whole, times, at, missed, orders[0], delays):
            new, chance = found
            windows, vehicle = problem.instance.windows(orders[0]), new.duties[at].vehicle
            return Offer(problem.instance, windows, new, vehicle, chance, bool(others))
    return None


def _in_good_time(
    problem: Problem,
    duties: list[Duty],
    times: list[Departure],
    at: int,
    missed: set[int],
    order: int,
    delays: Delays,
) -> tuple[Plan, float] | None:
    """With the order's chance. Paid hours send a duty off so late that it is only just on time."""
    scorer, replayer, times = Scorer(problem), Replayer(problem, delays), list(times)
    times[at], best = UNPLACED, None
    for earlier in _EARLIER[: 1 if problem.is_plain else None]:
        if best:
            leaves, leg = departures_of(best[0])[at]
            times[at] = Departure(leaves - earlier * problem.instance.hour / 60, leg)
        new = scorer.plan(duties, times)
        late = np.flatnonzero(missed_stops(problem, [new])[0])
        if not (new.feasible and missed.issuperset(late)):
            break
        days = replayer.drive([duties[at]], [departures_of(new)[at]]).by_customer
        chance = days.item(order) / DAYS
        if best and chance < best[1] + _WORTH_LEAVING:
            break
        best = new, chance
        if chance >= SAFE:
            break
    return best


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
    must, stops = instance.must_be_on_time.copy(), range(len(instance.ids))
    opens[orders], closes[orders], must[orders] = *windows[0], True
    hours = " or ".join(one_window_text(instance, *window) for window in windows)
    others = [column for column in instance.other_columns if column[0] != AGREED]
    before = dict(instance.other_columns).get(AGREED, [""] * len(stops))
    agreed = tuple(hours if stop in orders else before[stop] for stop in stops)
    later = (tuple(windows if stop in orders else instance.windows(stop))[1:] for stop in stops)
    return replace(
        instance,
        opens=opens,
        closes=closes,
        later_windows=tuple(later),
        must_be_on_time=must,
        other_columns=(*others, (AGREED, agreed)),
    )


def _ways(
    problem: Problem, duties: list[Duty], orders: list[int], liked: Vehicle | None
) -> list[Duty]:
    """The cheapest few duties that are on time with the orders. Those of `liked` come first."""
    places, tries = tries_for(problem, duties, orders, _PLACES_TRIED)
    if not tries:
        return []
    worth = _worth(problem, [*tries, *duties])
    harm, before = worth[: len(tries)], worth[len(tries) :][places]
    harm[: len(places)] -= np.where(before < math.inf, before, -math.inf)
    able = np.flatnonzero(harm[:, 0] <= -len(orders)).tolist()
    able.sort(key=lambda at: (tries[at].vehicle != liked, harm[at, 1]))
    return [tries[at] for at in able[:_CHECKED]]


def _worth(problem: Problem, duties: list[Duty]) -> Floats:
    if visits := visits_of(problem, duties, None):
        problem, duties = visits.problem, visits.duties
    return judge_of(problem)(duties)
