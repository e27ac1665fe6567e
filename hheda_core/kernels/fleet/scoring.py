"""From duties to a timed and scored `Plan`, under the rules of a fleet."""

import math
from collections.abc import Sequence

import numpy as np

from hheda_core.errors import InputError
from hheda_core.kernels.fleet.data import (
    WIDEST_MARGIN,
    FleetData,
    fleet_data,
    kind_by_number,
    kinds_of,
)
from hheda_core.kernels.fleet.drive import (
    CALL,
    CUSTOMER,
    END,
    NO_BREAK,
    RELOAD,
    Drive,
    describe,
    drive_duty,
)
from hheda_core.kernels.fleet.judge import broken_by, is_overloaded, usage_of
from hheda_core.kernels.fleet.margin import final_departure
from hheda_core.kernels.fleet.timing import time_duty
from hheda_core.kernels.fleet.tours import ENTRY, entry_of, kind_of, margin_of, reloads_before
from hheda_core.kernels.jit import kernel
from hheda_core.kernels.price import Tariff, duty_price
from hheda_core.kernels.tours import stop_of, trimmed
from hheda_core.model.arrays import Records, Tour, record_type
from hheda_core.model.fleet import LIMITS, Usage
from hheda_core.model.plan import (
    UNPLACED,
    Departure,
    Duty,
    Plan,
    Vehicle,
    departures_of,
    packed,
    routes_of,
)
from hheda_core.model.problem import Problem

DUTY = record_type(
    **dict.fromkeys(("kind", "first", "beyond", "break_leg", "margin"), np.int64),
    leaves=np.float64,
    # What the drive found.
    **dict.fromkeys(("on_time", "broken"), np.int64),
    waiting=np.float64,
    used=np.dtype((np.float64, len(LIMITS))),
)


@kernel
def drive_duties(data: FleetData, duties: Records, calls: Records) -> None:
    """The calls come with their stops, roles and legs. A duty without a departure is given one."""
    for duty in duties:
        kind, own = data.kinds[duty.kind], calls[duty.first : duty.beyond]
        drive = Drive(data.windows, data.traffic, kind, own, data.spells)
        for call in own:
            describe(data, kind, call, call.stop, call.role)
        if math.isnan(duty.leaves):
            # A margin counts from the departure that the search saw.
            quick = len(own) > 200 or data.delays is not None
            timing = time_duty(drive, quick)
            duty.leaves, duty.break_leg = timing.leaves, timing.break_leg
            if data.delays is not None:
                duty.leaves = final_departure(data, drive, timing, duty.margin)
        outcome = drive_duty(drive, duty.leaves, duty.break_leg)
        used = usage_of(own, outcome.ends - duty.leaves, outcome.driving)
        for at in range(len(used)):
            duty.used[at] = used[at]
        duty.waiting, duty.on_time = outcome.waiting, outcome.on_time
        broken = outcome.broken + broken_by(data, duty.kind, own, used)
        duty.broken = broken + is_overloaded(data, duty.kind, own)


def usages(duties: Records) -> list[Usage]:
    return list(map(Usage._make, duties["used"].tolist()))


class FleetScorer:
    """It needs no matrices."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._kinds = problem, kinds_of(problem)
        self.data = fleet_data(problem, searched=False)
        self._kind_of = kind_by_number(problem)

    def drive(
        self,
        duties: Sequence[Duty],
        departures: Sequence[Departure] | None = None,
        margins: Sequence[int] | int = WIDEST_MARGIN,
    ) -> tuple[Records, Records]:
        """A `DUTY` for each duty, and a `CALL` for each of their legs."""
        instance, records = self.problem.instance, np.zeros(len(duties), DUTY)
        starts: list[int] = []
        visits: list[tuple[int, int]] = []
        open_ends = []
        for at, duty in enumerate(duties):
            which = self._which(duty.vehicle)
            vehicle, first = self._kinds[which].type, len(visits)
            own = [(customer, CUSTOMER) for customer in duty.visits]
            for position in sorted(duty.reloads, reverse=True):
                own.insert(position, (vehicle.depot(instance), RELOAD))
            starts += [vehicle.start, *(stop for stop, _ in own)]
            visits += [*own, (own[-1][0] if vehicle.end is None else vehicle.end, END)]
            open_ends += [len(visits) - 1] * (vehicle.end is None)
            leaves, leg = departures[at] if departures else UNPLACED
            if leg is not None and not (vehicle.rest and 0 <= leg <= len(own)):
                raise InputError(f"{duty.vehicle.label} has a break that the fleet does not give.")
            leg = NO_BREAK if leg is None else leg
            records[at] = (which, first, len(visits), leg, 0, leaves, 0, 0, 0, 0)
        records["margin"] = margins
        calls = np.zeros(len(visits), CALL)
        calls["stop"], calls["role"] = np.array(visits).T
        legs = instance.legs(np.array(starts), calls["stop"].astype(np.int64))
        for name, values in zip(("leg", "minutes"), legs, strict=True):
            calls[name] = values
            calls[name][open_ends] = 0
        drive_duties(self.data, records, calls)
        return records, calls

    def plan(self, duties: Sequence[Duty], departures: Sequence[Departure] | None = None) -> Plan:
        instance, fleet = self.problem.instance, self.problem.fleet
        records, calls = self.drive(duties, departures)
        if fleet.is_listed:
            duties = [duty._replace(vehicle=fleet.vehicle(duty.vehicle.number)) for duty in duties]
        late = calls[~calls["on_time"]]
        lateness = late["start"] - self.data.windows["closes"][late["stop"], -1]
        served = {customer for duty in duties for customer in duty.visits}
        unserved = tuple(sorted(set(np.flatnonzero(self.data.stops["orders"]).tolist()) - served))
        fits = len(duties) <= (fleet.size or math.inf) and not records["broken"].any()
        used = usages(records)
        tariffs = [Tariff.of(self._kinds[which].type, instance) for which in records["kind"]]
        spans = [one.duration for one in used]
        cost = math.fsum(map(duty_price, tariffs, used))
        legs = tuple(None if leg == NO_BREAK else leg for leg in records["break_leg"].tolist())
        return Plan(
            distance=math.fsum(one.distance for one in used),
            on_time=int(records["on_time"].sum()),
            customers=instance.order_count,
            vehicles=len(duties),
            worst_lateness=float(lateness.max(initial=0.0)),
            feasible=fits and (self.problem.rules.allow_unserved or not unserved),
            cost=cost if fleet.has_rates else None,
            paid_time=math.fsum(map(max, spans, (tariff.min_paid for tariff in tariffs))),
            shortest_duty=min(spans),
            longest_duty=max(spans),
            waiting=round(math.fsum(records["waiting"]), 9),
            unserved=unserved,
            _by_cost=self.problem.by_cost,
            _surcharge=math.fsum(map(self.surcharge, duties)),
            _leaves=records["leaves"].tobytes(),
            _break_legs=legs,
            **packed(duties),
        )

    def surcharge(self, duty: Duty) -> float:
        if not len(surcharges := self.data.surcharges):
            return 0.0
        return float(surcharges[list(duty.visits), self._which(duty.vehicle)].sum())

    def plan_of_tour(self, tour: Tour) -> Plan:
        """Of vehicles that are alike, the first in the list leaves first."""
        routes = routes_of(trimmed(tour))
        kinds = [self._kinds[kind_of(route[0])] for route in routes]
        duties = [
            Duty(
                Vehicle(kind.numbers[0]),
                list(map(stop_of, route)),
                tuple(at for at, entry in enumerate(route) if reloads_before(entry)),
            )
            for kind, route in zip(kinds, routes, strict=True)
        ]
        margins = [margin_of(route[0]) for route in routes]
        timed = self.drive(duties, None, margins)[0][["leaves", "break_leg"]].tolist()
        free = {kind.numbers[0]: iter(kind.numbers) for kind in kinds}
        given = {}
        for (leaves, leg), duty in sorted(zip(timed, duties, strict=True)):
            number = next(free[duty.vehicle.number])
            given[number] = (
                duty._replace(vehicle=self.problem.fleet.vehicle(number)),
                Departure(leaves, None if leg == NO_BREAK else leg),
            )
        in_order = [given[number] for number in sorted(given)]
        return self.plan([duty for duty, _ in in_order], [timing for _, timing in in_order])

    def tour_of(self, plan: Plan) -> Tour:
        entries = []
        for (vehicle, visits, reloads), margin in zip(
            plan.duties, self._margins(plan), strict=True
        ):
            which = self._which(vehicle)
            entries += [entry_of(c, which, margin, at in reloads) for at, c in enumerate(visits)]
            entries.append(0)
        return np.array([*entries, 0], ENTRY)

    def _margins(self, plan: Plan) -> list[int]:
        """The least that send each vehicle off no later than the plan does."""
        if self.data.delays is None:
            return [0] * plan.vehicles
        leaves = [departure.leaves for departure in departures_of(plan)]
        earlier = self.drive(plan.duties, None, 0)[0]["leaves"] - leaves
        return list(map(int, np.searchsorted(self.data.margins, earlier - 1e-6)))

    def _which(self, vehicle: Vehicle) -> int:
        if self.problem.fleet.is_listed and vehicle.number not in self._kind_of:
            raise InputError(f"{vehicle.label} is not in the fleet. Name one of its vehicles.")
        return self._kind_of.get(vehicle.number, 0)
