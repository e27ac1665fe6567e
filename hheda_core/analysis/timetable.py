"""A plan laid out stop by stop and vehicle by vehicle."""

import math
from collections import namedtuple
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from hheda_core.kernels.drive import TRACE
from hheda_core.kernels.problem_data import at_most
from hheda_core.kernels.scoring import trace_of
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Duty, Plan, Vehicle
from hheda_core.model.problem import Problem
from hheda_core.wording import counted, load_text, span_text, time_text

ON_TIME, EARLY, LATE = "on time", "early", "late"
_Row = namedtuple("_Row", TRACE.names or ())  # type: ignore[misc]


class Call(NamedTuple):
    """One row of a timetable."""

    vehicle: int | str
    position: int
    customer: int
    id: str
    name: str
    opens: float
    closes: float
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


@dataclass(frozen=True)
class Schedule:
    """A duty on the clock."""

    vehicle: Vehicle
    leaves: float
    """Where vehicles wait, the latest departure that moves no service."""
    returns: float
    distance: float
    start_load: float
    calls: tuple[Call, ...]

    @property
    def missed(self) -> int:
        return sum(call.status != ON_TIME for call in self.calls)

    @property
    def peak_load(self) -> float:
        return max(self.start_load, *(call.load for call in self.calls))


def schedules_of(problem: Problem, plan: Plan) -> list[Schedule]:
    _, trace = trace_of(problem, plan)
    rows = iter(map(_Row._make, trace.tolist()))
    return [_schedule(problem.instance, duty, rows) for duty in plan.duties]


def timetable_of(schedules: list[Schedule]) -> pd.DataFrame:
    """`vehicle` is a number. Vehicles with names have those in a last column."""
    table = pd.DataFrame([call for schedule in schedules for call in schedule.calls])
    vehicles = [schedule.vehicle for schedule in schedules for _ in schedule.calls]
    if any(vehicle.name for vehicle in vehicles):
        table["vehicle"] = [vehicle.number for vehicle in vehicles]
        table["vehicle_name"] = [str(vehicle.mark) for vehicle in vehicles]
    return table


def _schedule(instance: Instance, duty: Duty, trace: Iterator[Any]) -> Schedule:
    route = list(duty.visits)
    *rows, home = islice(trace, len(route) + 1)
    start_load, calls = math.fsum(instance.delivery[route]), []
    for position, (customer, row) in enumerate(zip(route, rows, strict=True), 1):
        opens, closes = instance.opens.item(customer), instance.closes.item(customer)
        early = 0.0 if row.on_time else max(opens - row.start, 0.0)
        late = 0.0 if row.on_time else max(row.start - closes, 0.0)
        calls.append(
            Call(
                vehicle=duty.vehicle.mark,
                position=position,
                customer=customer,
                id=instance.ids[customer],
                name=instance.names[customer],
                opens=opens,
                closes=closes,
                arrival=row.arrival,
                wait=round(row.start - row.arrival, 9),
                start=row.start,
                departure=row.departure,
                early=early,
                late=late,
                status=LATE if late else EARLY if early else ON_TIME,
                delivery=instance.delivery.item(customer),
                pickup=instance.pickup.item(customer),
                load=abs(round(start_load + row.net, 9)),
                leg_distance=row.leg,
            )
        )
    distance = sum(row.leg for row in (*rows, home))
    return Schedule(duty.vehicle, rows[0].set_off, home.arrival, distance, start_load, tuple(calls))


def broken_limits(problem: Problem, plan: Plan) -> list[str]:
    """Each place where a plan breaks a limit, by vehicle and stop."""
    in_limits = iter(trace_of(problem, plan)[1]["in_limits"].tolist())
    faults = [
        f"{schedule.vehicle.label} {fault}."
        for schedule in schedules_of(problem, plan)
        for fault in _broken_by(problem, schedule, in_limits)
    ]
    if problem.fleet.size is not None and plan.vehicles > problem.fleet.size:
        used = counted(plan.vehicles, "vehicle")
        faults.append(f"The plan uses {used}, and the limit is {problem.fleet.size}.")
    return faults


def _broken_by(problem: Problem, schedule: Schedule, in_limits: Iterator[bool]) -> Iterator[str]:
    instance, fleet = problem.instance, problem.fleet
    loads = [(0, schedule.start_load), *((call.customer, call.load) for call in schedule.calls)]
    most = at_most(fleet.capacity)
    for stop, load in loads:
        if load > most:
            yield (
                f"leaves {instance.label(stop)} with a load of {load_text(instance, load)}, "
                f"over its capacity of {load_text(instance, fleet.capacity)}"
            )
            break
    for call in schedule.calls:
        if not next(in_limits):
            must = instance.must_be_on_time[call.customer]
            yield (
                f"is {span_text(instance, call.late or call.early)} {call.status} at "
                f"{instance.label(call.customer)}, "
                + ("which must be on time" if must else "past the cap on lateness")
            )
    if not next(in_limits):
        yield (
            f"is back from {instance.label(schedule.calls[-1].customer)} at "
            f"{time_text(instance, schedule.returns)}, after the depot closes at "
            f"{time_text(instance, fleet.shift_end)}"
        )
