"""What a new plan changes for each driver."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hheda_core.analysis.duty_text import order_text
from hheda_core.model.baseline import Baseline, Order, Route
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Duty, Plan, Vehicle, departures_of
from hheda_core.model.problem import Problem
from hheda_core.wording import counted, time_text

LOCKED, UNCHANGED = "locked", "unchanged"


class Change(NamedTuple):
    vehicle: Vehicle
    summary: str
    gains: str
    """The stops, by where they come from."""
    losses: str
    amended: str = ""
    """Its stops whose load, window or place is no longer the same."""
    new_stops: frozenset[int] = frozenset()


def changes_of(problem: Problem, baseline: Baseline, plan: Plan) -> list[Change]:
    """For each vehicle of either plan."""
    instance = problem.instance
    stop_of, vehicle_of = baseline.stops_in(instance), baseline.vehicles_in(problem.fleet)
    before = {stop_of.get(order): one.vehicle for one in baseline.routes for order in one.orders}
    after = {stop: duty.vehicle for duty in plan.duties for stop in duty.visits}
    routes = {
        vehicle_of[one.vehicle].number: one for one in baseline.routes if one.vehicle in vehicle_of
    }

    def losses(route: Route | None, kept: set[int]) -> Iterator[tuple[str, str]]:
        for order in route.orders if route else ():
            if (stop := stop_of.get(order)) is None:
                yield "Cancelled", order.label
            elif stop not in kept:
                yield f"To {after[stop].label}" if stop in after else "Left out", order.label

    changes, amendments = [], dict(_amendments(instance, baseline, stop_of))
    for duty, departure in zip(plan.duties, departures_of(plan), strict=True):
        route = routes.pop(duty.vehicle.number, None)
        route = route if route and route.orders else None
        had = [stop_of[order] for order in route.orders if order in stop_of] if route else []
        gains = [
            (f"From {before[stop].label}" if stop in before else "New", instance.label(stop))
            for stop in duty.visits
            if stop not in had
        ]
        lost = list(losses(route, set(duty.visits)))
        parts = _differences(route, duty, had, len(gains), len(lost))
        altered = [amendments[stop] for stop in duty.visits if stop in amendments]
        parts += [f"{counted(len(altered), 'order')} amended"] * bool(altered)
        now = time_text(instance, departure.leaves)
        then = time_text(instance, route.departure.leaves) if route and route.departure else now
        parts += [f"leaves at {now}, not {then}"] * (now != then)
        texts = ", ".join(parts) or UNCHANGED, _text(gains), _text(lost), " ".join(altered)
        changes.append(Change(duty.vehicle, *texts, frozenset(duty.visits) - set(had)))
    for route in baseline.routes:
        if route in routes.values() or route.vehicle not in vehicle_of:
            is_out = route.is_off_road or route.vehicle not in vehicle_of
            if not (route.orders or route.is_off_road):
                continue
            summary = "off the road" if is_out else "no longer needed"
            changes.append(Change(route.vehicle, summary, "", _text(losses(route, set()))))
    return sorted(changes, key=lambda change: change.vehicle.number)


def _amendments(
    instance: Instance, baseline: Baseline, stop_of: dict[Order, int]
) -> Iterator[tuple[int, str]]:
    for route in baseline.routes:
        for order, then in zip(route.orders, route.terms, strict=False):
            if stop := stop_of.get(order):
                now = order_text(instance, stop)
                has_moved = Order.of(instance, stop).point != order.point
                new, old = _other_terms(now, then), _other_terms(then, now)
                said = [f"{new} (was {old})"] * (now != then) + ["at another place"] * has_moved
                if said:
                    yield stop, f"{instance.label(stop)}: {', '.join(said)}."


def _other_terms(terms: str, known: str) -> str:
    parts, same = (re.split(r", (?=pick up|[^,]*$)", text) for text in (terms, known))
    return ", ".join(part for part in parts if part not in same)


def _text(moves: Iterable[tuple[str, str]]) -> str:
    stops = defaultdict[str, list[str]](list)
    for way, stop in moves:
        stops[way].append(stop)
    return " ".join(f"{way}: {', '.join(some)}." for way, some in stops.items())


def _differences(route: Route | None, duty: Duty, had: list[int], won: int, lost: int) -> list[str]:
    if route is None:
        return [f"now needed, with {counted(won, 'stop')}"]
    kept = set(had) & set(duty.visits)
    is_reordered = [s for s in had if s in kept] != [s for s in duty.visits if s in kept]
    said = {
        LOCKED: route.is_locked,
        f"gains {counted(won, 'stop')}": won,
        f"loses {counted(lost, 'stop')}": lost,
        "in another order": is_reordered,
        "other reloads": len(route.reloads) != len(duty.reloads)
        or (not (won or lost) and route.reloads != duty.reloads),
    }
    return [text for text, holds in said.items() if holds]
