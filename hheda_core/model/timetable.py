"""A plan laid out stop by stop and vehicle by vehicle."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hheda_core.model import rules
from hheda_core.model.arrays import Records
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.model.plan import Plan
from hheda_core.model.wording import counted, load_text, span_text, time_text

ON_TIME, EARLY, LATE = "on time", "early", "late"


class Call(NamedTuple):
    """One row of a timetable."""

    vehicle: int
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
class Trip:
    """One vehicle's day."""

    vehicle: int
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


def trips_of(instance: Instance, options: Options, plan: Plan) -> list[Trip]:
    stops, waits = rules.stop_records(instance, options), rules.waits(options)
    return [
        _trip(instance, stops, waits, vehicle, route)
        for vehicle, route in enumerate(plan.routes, start=1)
    ]


def timetable_of(trips: list[Trip]) -> pd.DataFrame:
    return pd.DataFrame([call for trip in trips for call in trip.calls])


def _trip(instance: Instance, stops: Records, waits: bool, vehicle: int, route: list[int]) -> Trip:
    lengths, times = (
        a.tolist() for a in instance.legs(np.array([0, *route]), np.array([*route, 0]))
    )
    leaves = float(instance.opens[0])
    if waits:
        leaves = max(leaves, float(instance.opens[route[0]]) - times[0])
    start_load = load = math.fsum(instance.delivery[route])
    clock, calls = leaves, []
    for index, customer in enumerate(route):
        stop = stops[customer]
        delivery, pickup, opens, closes, service, *_ = stop.item()
        arrival = clock + times[index]
        start = float(rules.service_start(stop, arrival, waits))
        early = opens - start if rules.is_early(stop, start) else 0.0
        late = start - closes if rules.is_late(stop, start) else 0.0
        clock, load = start + service, load + pickup - delivery
        calls.append(
            Call(
                vehicle=vehicle,
                position=index + 1,
                customer=customer,
                id=instance.ids[customer],
                name=instance.names[customer],
                opens=opens,
                closes=closes,
                arrival=arrival,
                wait=round(start - arrival, 9),
                start=start,
                departure=clock,
                early=early,
                late=late,
                status=LATE if late else EARLY if early else ON_TIME,
                delivery=delivery,
                pickup=pickup,
                load=abs(round(load, 9)),
                leg_distance=lengths[index],
            )
        )
    return Trip(vehicle, leaves, clock + times[-1], sum(lengths), start_load, tuple(calls))


def broken_limits(instance: Instance, options: Options, plan: Plan) -> list[str]:
    """Each place where a plan breaks a limit, by vehicle and stop."""
    stops = rules.stop_records(instance, options)
    faults = [
        f"Vehicle {trip.vehicle} {fault}."
        for trip in trips_of(instance, options, plan)
        for fault in _broken_on_trip(instance, stops, trip)
    ]
    if options.vehicles is not None and plan.vehicles > options.vehicles:
        used = counted(plan.vehicles, "vehicle")
        faults.append(f"The plan uses {used}, and the limit is {options.vehicles}.")
    return faults


def _broken_on_trip(instance: Instance, stops: Records, trip: Trip) -> Iterator[str]:
    loads = [(0, trip.start_load), *((call.customer, call.load) for call in trip.calls)]
    for stop, load in loads:
        if not rules.load_fits(load, instance.capacity):
            yield (
                f"leaves {instance.label(stop)} with a load of {load_text(instance, load)}, "
                f"over its capacity of {load_text(instance, instance.capacity)}"
            )
            break
    for call in trip.calls:
        if not rules.keeps_time_limits(stops[call.customer], call.start):
            must = instance.must_be_on_time[call.customer]
            yield (
                f"is {span_text(instance, call.late or call.early)} {call.status} at "
                f"{instance.label(call.customer)}, "
                + ("which must be on time" if must else "past the cap on lateness")
            )
    if not rules.keeps_time_limits(stops[0], trip.returns):
        yield (
            f"is back from {instance.label(trip.calls[-1].customer)} at "
            f"{time_text(instance, trip.returns)}, after the depot closes at "
            f"{time_text(instance, instance.closes[0])}"
        )
