"""A plan's orders as visits: those of one door that follow each other are driven as one stop."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from hheda_core.model.arrays import Ints, Records
from hheda_core.model.doors import doors_of, joined
from hheda_core.model.plan import UNPLACED, Departure, Duty, Plan
from hheda_core.model.problem import Problem, built_once

Groups = frozenset[tuple[int, ...]]
_RELOAD = -1


class Visits(NamedTuple):
    groups: Groups
    """The orders of each visit that has several."""
    problem: Problem
    """In which one stop stands for each of those. The others keep their numbers."""
    duties: list[Duty]
    departures: list[Departure]
    legs: list[list[int]]
    """For each duty: for each order, reload and its end, the leg that leads there."""
    orders: list[int]
    """For all of those in a row, the order, or else no number above 0."""

    @property
    def leads(self) -> Ints:
        """For each stop, the one that stands for it."""
        leads = np.arange(self.problem.instance.size + 1)
        for group in self.groups:
            leads[list(group)] = group[0]
        return leads

    def break_legs(self, legs: Sequence[int | None]) -> tuple[int | None, ...]:
        """As they count among the orders."""
        pairs = zip(self.legs, legs, strict=False)
        return tuple(None if leg is None else own.index(leg) for own, leg in pairs)

    def spread(self, stops: Ints, trace: Records) -> tuple[Ints, Records]:
        """With a row for each order."""
        firsts = np.cumsum([0, *(own[-1] + 1 for own in self.legs)])
        at = np.concatenate([first + own for first, own in zip(firsts, self.legs, strict=False)])
        rows = trace[at]
        rows["joins"] = joins = at == np.roll(at, 1)
        for name in ("leg", "driven", "rested"):
            rows[name][joins] = 0
        orders = np.array(self.orders)
        return np.where(orders > 0, orders, stops[at]), rows


@built_once
def door_of(problem: Problem) -> dict[int, int]:
    """For each order that shares its door, the first one there."""
    doors = doors_of(problem.instance) if problem.rules.one_visit else []
    return {order: orders[0] for orders in doors for order in orders}


def visit_of(problem: Problem, plan: Plan, stop: int) -> list[int]:
    """The orders of its door that its vehicle brings."""
    doors = door_of(problem)
    route = next((route for route in plan.routes if stop in route), [stop])
    return [order for order in route if doors.get(order, order) == doors.get(stop, stop)]


def visits_of(
    problem: Problem, duties: Sequence[Duty], departures: Sequence[Departure] | None
) -> Visits | None:
    """None where each order is a visit of its own. A reload or a break between two parts them."""
    if not (doors := door_of(problem)):
        return None
    groups, short, times, legs, orders = set[tuple[int, ...]](), [], [], [], []
    for duty, (leaves, break_leg) in zip(
        duties, departures or [UNPLACED] * len(duties), strict=True
    ):
        events, own, visits = list(duty.visits), [], list[list[int]]()
        for position in sorted(duty.reloads, reverse=True):
            events.insert(position, _RELOAD)
        for at, stop in enumerate(events):
            if (
                not (at and stop in doors and doors[stop] == doors.get(events[at - 1]))
                or at == break_leg
            ):
                visits.append([])
            visits[-1].append(stop)
            own.append(len(visits) - 1)
        legs.append([*own, len(visits)])
        orders += [*events, 0]
        groups |= {tuple(sorted(visit)) for visit in visits if len(visit) > 1}
        leads = list(map(min, visits))
        reloads = (at - leads[:at].count(_RELOAD) for at, one in enumerate(leads) if one == _RELOAD)
        short.append(Duty(duty.vehicle, [one for one in leads if one != _RELOAD], tuple(reloads)))
        is_placed = break_leg is not None and break_leg <= len(own)
        times.append(Departure(leaves, legs[-1][break_leg or 0] if is_placed else break_leg))
    if not groups:
        return None
    return Visits(key := frozenset(groups), _joining(problem)(key), short, times, legs, orders)


@built_once
def _joining(problem: Problem) -> Any:
    """The plans of a front mostly share their visits."""
    return lru_cache(4)(partial(_with_visits, replace(problem)))


def _with_visits(problem: Problem, groups: Groups) -> Problem:
    return replace(problem, instance=joined(problem.instance, groups))
