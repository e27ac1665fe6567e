"""A plan laid out stop by stop and vehicle by vehicle."""

import math
from collections import namedtuple
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from hheda_core.analysis.forecast import Eta, Forecast
from hheda_core.kernels.drive import TRACE
from hheda_core.kernels.price import Tariff, duty_price
from hheda_core.kernels.problem_data import at_most
from hheda_core.kernels.scoring import trace_of
from hheda_core.model.arrays import Floats
from hheda_core.model.fleet import Usage, VehicleType
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Duty, Plan, Vehicle, departures_of
from hheda_core.model.problem import Problem

ON_TIME, EARLY, LATE = "on time", "early", "late"
_Row = namedtuple("_Row", TRACE.names or ())  # type: ignore[misc]

_Times = tuple[float, float, float]
Loads = tuple[float, ...]
"""An amount for each of the day's kinds of load."""


class Call(NamedTuple):
    """One row of a timetable."""

    vehicle: int | str
    position: int
    customer: int
    id: str
    name: str
    opens: float
    closes: float
    """Of the window that it is served in, or of the last one."""
    arrival: float
    wait: float
    start: float
    departure: float
    early: float
    late: float
    status: str
    delivery: float
    pickup: float
    load: float
    """On leaving the stop."""
    leg_distance: float


class Pause(NamedTuple):
    kind: Literal["break", "reload"]
    after: int
    """How many calls come before it."""
    place: int
    """A reload's depot. For a break, the stop before its leg."""
    arrival: float
    start: float
    departure: float
    leg_distance: float = 0.0
    unloads: Loads = ()
    loads: Loads = ()


@dataclass(frozen=True)
class Schedule:
    """A duty on the clock."""

    vehicle: Vehicle
    start: int
    end: int | None
    """Places among the stops. None when it ends at its last stop."""
    leaves: float
    returns: float
    """Or, with an open end, finishes."""
    distance: float
    waiting: float
    cost: float | None
    calls: tuple[Call, ...]
    pauses: tuple[Pause, ...]
    start_loads: Loads
    aboard: tuple[Loads, ...]
    """On leaving each call."""
    in_limits: tuple[bool, ...]
    """Whether each call, each reload and the end, in driving order, keeps its limit on time."""
    paid: float
    driving: float
    has_timed_break: bool
    joining: frozenset[int]
    """The customers who are served in one visit with the one before, and have its times."""
    etas: Mapping[int, Eta] = field(default_factory=dict)
    """By customer, where it was replayed."""

    @property
    def used(self) -> Usage:
        visits = len(self.calls) - len(self.joining)
        return Usage(self.returns - self.leaves, self.distance, visits, self.driving)

    @property
    def breaks(self) -> list[Pause]:
        return [pause for pause in self.pauses if pause.kind == "break"]

    def is_at_risk(self, call: Call) -> bool:
        return call.customer in self.etas and self.etas[call.customer].at_risk

    @property
    def at_risk(self) -> int:
        return sum(map(self.is_at_risk, self.calls))

    @property
    def missed(self) -> int:
        return sum(call.status != ON_TIME for call in self.calls)

    @property
    def start_load(self) -> float:
        return self.start_loads[0]

    @property
    def reloads(self) -> list[Pause]:
        return [pause for pause in self.pauses if pause.kind == "reload"]

    @property
    def peak_loads(self) -> Loads:
        legs = (self.start_loads, *self.aboard, *(reload.loads for reload in self.reloads))
        return tuple(map(max, *legs))

    @property
    def events(self) -> list[Call | Pause]:
        """In driving order."""
        events: list[Call | Pause] = list(self.calls)
        for pause in reversed(self.pauses):
            events.insert(pause.after, pause)
        return events

    @property
    def path(self) -> list[int]:
        """The stops that it drives through, from its start to its end."""
        between = [call.customer for call in self.calls]
        for reload in reversed(self.reloads):
            between.insert(reload.after, reload.place)
        return [self.start, *between, *([] if self.end is None else [self.end])]


def schedules_of(problem: Problem, plan: Plan, forecast: Forecast | None = None) -> list[Schedule]:
    stops, trace = trace_of(problem, plan)
    rows = zip(stops.tolist(), map(_Row._make, trace[list(_Row._fields)].tolist()), strict=True)
    loads = problem.instance.loads()
    schedules = []
    for duty, departure in zip(plan.duties, departures_of(plan), strict=True):
        etas = {stop: forecast.etas[stop] for stop in duty.visits} if forecast else {}
        schedule = _schedule(problem, duty, departure.break_leg, rows, loads)
        schedules.append(replace(schedule, etas=etas))
    return schedules


def timetable_of(instance: Instance, schedules: list[Schedule]) -> pd.DataFrame:
    """`vehicle` is a number. Any further loads, pauses, names and ETAs come last."""
    table = pd.DataFrame([call for schedule in schedules for call in schedule.calls])
    for kind, load in enumerate(instance.more_loads, 1):
        for side in ("delivery", "pickup"):
            table[f"{side} ({load.unit})"] = np.array(getattr(load, side))[table["customer"]]
        table[f"load ({load.unit})"] = [on[kind] for one in schedules for on in one.aboard]
    if any(schedule.pauses for schedule in schedules):
        table["before"] = [
            ", ".join(pause.kind for pause in schedule.pauses if pause.after == at)
            for schedule in schedules
            for at in range(len(schedule.calls))
        ]
    vehicles = [schedule.vehicle for schedule in schedules for _ in schedule.calls]
    if any(vehicle.name for vehicle in vehicles):
        table["vehicle"] = [vehicle.number for vehicle in vehicles]
        table["vehicle_name"] = [str(vehicle.mark) for vehicle in vehicles]
    if etas := [one for schedule in schedules for one in schedule.etas.values()]:
        names = {"chance": "on_time_chance", "earliest": "arrival_from", "latest": "arrival_until"}
        table = table.join(pd.DataFrame(etas).drop(columns="slips").rename(columns=names))
    return table


def _schedule(
    problem: Problem,
    duty: Duty,
    break_leg: int | None,
    trace: Iterator[tuple[int, Any]],
    loads: tuple[Floats, Floats],
) -> Schedule:
    instance, kind = problem.instance, problem.fleet.type_of(duty.vehicle)
    legs = list(islice(trace, len(duty.visits) + len(duty.reloads) + 1))
    loaded, aboard = _loads_of(duty, *loads)
    calls: list[Call] = []
    pauses: list[Pause] = []
    here, waiting = kind.start, 0.0
    for leg, (stop, row) in enumerate(legs):
        done = len(calls)
        waiting += (row.start - row.arrival) * (not row.joins)
        for times in _breaks(kind, row, leg == break_leg):
            pauses.append(Pause("break", done, here, *times))
            waiting += times[1] - times[0]
        if done < len(duty.visits) and stop == duty.visits[done]:
            calls.append(_call(instance, duty.vehicle, done + 1, stop, row, aboard[done][0]))
        elif done < len(duty.visits):
            times, changed = (row.arrival, row.start, row.departure), aboard[done - 1]
            pauses.append(Pause("reload", done, stop, *times, row.leg, changed, loaded[done]))
        here = stop
    leaves, returns = legs[0][1].set_off, legs[-1][1].arrival
    used = Usage(returns - leaves, sum(row.leg for _, row in legs))
    return Schedule(
        vehicle=duty.vehicle,
        start=kind.start,
        end=kind.end,
        leaves=leaves,
        returns=returns,
        distance=used.distance,
        waiting=round(waiting, 9),
        cost=duty_price(Tariff.of(kind, instance), used) if problem.fleet.has_rates else None,
        calls=tuple(calls),
        pauses=tuple(pauses),
        start_loads=loaded[0],
        aboard=tuple(aboard),
        in_limits=tuple(row.in_limits for _, row in legs),
        has_timed_break=break_leg is not None,
        paid=max(used.duration, kind.min_paid),
        driving=sum(row.driven for _, row in legs),
        joining=frozenset(stop for stop, row in legs if row.joins),
    )


def _breaks(kind: VehicleType, row: Any, has_timed_one: bool) -> Iterator[_Times]:
    """Of a leg: when the vehicle stops for each, and when it begins and ends."""
    timed = kind.rest if has_timed_one else None
    length, *spells = kind.spells or (timed.length if timed else 0.0,)
    count = (round(row.rested / length) if row.rested else 0) + bool(timed)
    clock, left, room = row.set_off, row.driven, row.room if spells else math.inf
    for _ in range(count):
        driven = min(left, room, max(timed.earliest - clock, 0.0) if timed else math.inf)
        stops = begins = clock + driven
        if timed and (driven == left or at_most(stops) >= timed.earliest):
            begins, timed = max(stops, timed.earliest), None
        clock, left, room = begins + length, left - driven, min(spells, default=0.0)
        yield stops, begins, clock


def _loads_of(duty: Duty, delivery: Floats, pickup: Floats) -> tuple[dict[int, Loads], list[Loads]]:
    """What each trip sets out with, by the calls before it, and what is aboard after each call."""
    loaded, aboard = {}, []
    for first, beyond in pairwise((0, *duty.reloads, len(duty.visits))):
        trip = list(duty.visits[first:beyond])
        start = delivery[trip].sum(axis=0)
        loaded[first] = tuple(start.round(9).tolist())
        carried = start + np.cumsum(pickup[trip] - delivery[trip], axis=0)
        aboard += list(map(tuple, np.abs(carried.round(9)).tolist()))
    return loaded, aboard


def _call(
    instance: Instance, vehicle: Vehicle, position: int, customer: int, row: Any, load: float
) -> Call:
    *earlier, last = instance.windows(customer)
    opens, closes = next((one for one in earlier if row.start <= at_most(one[1])), last)
    early = 0.0 if row.on_time else max(opens - row.start, 0.0)
    late = 0.0 if row.on_time else max(row.start - closes, 0.0)
    return Call(
        vehicle=vehicle.mark,
        position=position,
        customer=customer,
        id=instance.ids[customer],
        name=instance.names[customer],
        opens=opens,
        closes=closes,
        arrival=row.arrival,
        wait=0.0 if row.joins else round(row.start - row.arrival, 9),
        start=row.start,
        departure=row.departure,
        early=early,
        late=late,
        status=LATE if late else EARLY if early else ON_TIME,
        delivery=instance.delivery.item(customer),
        pickup=instance.pickup.item(customer),
        load=load,
        leg_distance=row.leg,
    )
