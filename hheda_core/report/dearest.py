"""The customers whose windows cost the most, and a day on which theirs are wider."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from hheda_core.analysis.lateness import last_closes
from hheda_core.inputs.stops.windows import joined
from hheda_core.model.baseline import Order
from hheda_core.model.instance import Instance
from hheda_core.model.problem import DEFAULT_MAX_LATE
from hheda_core.model.stops import Window
from hheda_core.report.period import Period
from hheda_core.solvers.run import Run


class Customer(NamedTuple):
    stops: dict[int, list[int]]
    """By the day's place in the period."""
    share_late: float
    """Of the plans that were read on its days, on average, in the search with the fewest."""

    def first_visit(self, period: Period) -> tuple[Instance, int]:
        day = min(self.stops)
        return period.runs[day].instance, self.stops[day][0]


@lru_cache(maxsize=2)
def dearest_customers(period: Period, most: int) -> list[Customer]:
    """Those that every search is most often late for, over all their days.

    A search drops the dearest first.
    """
    stops = defaultdict[Hashable, dict[int, list[int]]](dict)
    for day, run in enumerate(period.runs):
        for stop in sorted(set(range(1, run.instance.size + 1)) - set(run.plans[-1].unserved)):
            stops[_who(run.instance, stop)].setdefault(day, []).append(stop)
    customers = []
    for own in stops.values():
        visits = [(day, stop) for day in own for stop in own[day]]
        late = min(sum(one.late[day].get(at, 0) for day, at in visits) for one in period.searches)
        customers += [(late, Customer(own, late / len(visits)))] * (late > 0)
    return [customer for _, customer in sorted(customers, key=lambda pair: -pair[0])[:most]]


def _who(instance: Instance, stop: int) -> Hashable:
    """An order's id may be new each day."""
    order = Order.of(instance, stop)
    return order[1:] if order.name or (order.point and instance.geographic) else order.id


def with_wider_windows(run: Run, stops: Sequence[int], minutes: float) -> Run:
    """Without plans. Where the cap on lateness gave way, a stop may be no later than before."""
    instance = widened(run.instance, stops, minutes)
    now, then = last_closes(instance), last_closes(run.instance)
    later = {stop: now.item(stop) - then.item(stop) for stop in stops if now[stop] > then[stop]}
    caps = ((stop, cap - later.get(stop, 0)) for stop, cap in run.eased)
    eased = tuple((stop, cap) for stop, cap in caps if cap > DEFAULT_MAX_LATE)
    return replace(run, instance=instance, eased=eased, plans=(), own_plans=())


def widened(instance: Instance, stops: Sequence[int], minutes: float) -> Instance:
    """Each of their windows opens so much earlier and closes so much later."""
    opens, closes = instance.opens.copy(), instance.closes.copy()
    later = list(instance.later_windows or [()] * len(opens))
    for stop in stops:
        (opens[stop], closes[stop]), *rest = wider_windows(instance, stop, minutes)
        later[stop] = tuple(rest)
    return replace(instance, opens=opens, closes=closes, later_windows=tuple(later))


def wider_windows(instance: Instance, stop: int, minutes: float) -> list[Window]:
    """No further than the depots' hours."""
    by, depots = minutes * instance.hour / 60, list(instance.depots)
    start, end = float(instance.opens[depots].min()), float(instance.closes[depots].max())
    wider = [
        (max(opens - by, min(opens, start)), min(closes + by, max(closes, end)))
        for opens, closes in instance.windows(stop)
    ]
    return joined(wider)
