"""What is left to plan beside the locked routes, by visits, and its plans as the whole day's."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.duty_text import order_text
from hheda_core.analysis.joining import visits_for
from hheda_core.analysis.lateness import unavoidable
from hheda_core.analysis.usual import usual_vehicles
from hheda_core.errors import InputError
from hheda_core.kernels.fleet.data import kind_by_number
from hheda_core.kernels.scoring import Scorer
from hheda_core.kernels.visits import visits_of
from hheda_core.model.baseline import Baseline, Order, Route
from hheda_core.model.doors import joined
from hheda_core.model.fleet import VehicleType
from hheda_core.model.instance import Instance, with_customers
from hheda_core.model.plan import (
    UNPLACED,
    Departure,
    Duty,
    Plan,
    Vehicle,
    departures_of,
    only_at,
    without,
)
from hheda_core.model.problem import Problem, Usual
from hheda_core.wording import counted, listed


def baseline_of(
    instance: Instance, duties: Sequence[Duty], times: Sequence[Departure] = ()
) -> Baseline:
    """With nothing locked."""
    routes = (
        Route(
            vehicle,
            tuple(Order.of(instance, stop) for stop in visits),
            tuple(reloads),
            time,
            terms=tuple(order_text(instance, stop) for stop in visits),
        )
        for (vehicle, visits, reloads), time in itertools.zip_longest(duties, times)
    )
    return Baseline(tuple(routes))


class Remainder:
    """Raises InputError where a locked route cannot be kept."""

    def __init__(self, problem: Problem, baseline: Baseline) -> None:
        self.problem, instance, fleet = problem, problem.instance, problem.fleet
        self._stop_of, vehicle_of = baseline.stops_in(instance), baseline.vehicles_in(fleet)
        if fleet.now and not problem.rules.waits:
            raise InputError("Paper rules do not know the time of a re-plan. Use planner rules.")
        if faults := list(_gone(baseline, self._stop_of, vehicle_of)):
            raise InputError(*faults)
        kept = [one for one in baseline.locked if any(map(self._stop_of.get, one.orders))]
        self.locked = [self._duty(route, vehicle_of[route.vehicle]) for route in kept]
        self._locked_times = list(map(self._departure, kept, self.locked))
        barred = (vehicle_of.get(route.vehicle) for route in (*kept, *baseline.off_road))
        self._barred = {vehicle.number for vehicle in barred if vehicle}
        taken = {stop for duty in self.locked for stop in duty.visits}
        stops = [stop for stop in range(1, instance.size + 1) if stop not in taken]
        self.orders, self.visits = len(stops), visits_for(problem, stops, self._barred)
        self._number_of = {stop: n for n, visit in enumerate(self.visits, 1) for stop in visit}
        usual = usual_vehicles(problem, baseline)
        self._usual = [self._usual_of(visit, usual) for visit in self.visits]
        self.earlier = [
            self._duty(route, vehicle)
            for route in baseline.routes
            if (vehicle := vehicle_of.get(route.vehicle)) and vehicle.number not in self._barred
        ]
        # Without a list of vehicles, the most that may be used is what the firm has.
        used = len(self.locked if fleet.is_listed else self._barred)
        self.most_vehicles = None if fleet.size is None else fleet.size - used
        self._free = [n for n in range(1, fleet.count + 1) if n not in self._barred]
        regulars = sorted({one.number for own in self._usual for one in own})
        numbers = enumerate(self._free if fleet.is_listed else regulars, 1)
        self._in_search = {number: at for at, number in numbers}
        self.has_vehicles = (self.most_vehicles is None or self.most_vehicles > 0) and (
            bool(self._free) or not fleet.is_listed
        )
        self._check_locked()

    @cached_property
    def instance(self) -> Instance:
        """Of the visits that are not locked, of which there must be some, and the free vehicles."""
        day, now = self.problem.instance, self.problem.fleet.now
        opens = day.opens.copy()
        if not day.fleet:  # its vehicles' shift is the depot's
            opens[0] = min(max(opens[0], now), day.closes[0])
        fleet = tuple(kind.not_before(now) for kind in self._free_types())
        rest = joined(replace(day, fleet=fleet, opens=opens), self.visits)
        is_all = len(self.visits) == day.size
        return rest if is_all else with_customers(rest, list(map(min, self.visits)))

    def usual(self, firmness: float) -> Usual | None:
        """For a search of the rest. None where no visit has a usual vehicle that is free."""
        vehicles = (frozenset(self._in_search[one.number] for one in own) for own in self._usual)
        return Usual((frozenset(), *vehicles), firmness) if any(self._usual) else None

    def part_of(self, duties: Sequence[Duty]) -> list[Duty]:
        """The day's duties that are not locked, as duties of the rest."""
        others, seen, part = itertools.count(len(self._in_search) + 1), set[int](), []
        for vehicle, visits, reloads in (d for d in duties if d.vehicle.number not in self._barred):
            numbers, is_first = [self._number_of[stop] for stop in visits], []
            for number in numbers:  # a visit goes where its first order is
                is_first.append(number not in seen)
                seen.add(number)
            own = Vehicle(self._in_search.get(vehicle.number) or next(others))
            part.append(only_at(Duty(own, numbers, reloads), is_first))
        return part

    def times_of(self, plan: Plan) -> list[Departure]:
        """For the duties that `part_of` gives."""
        duties, times = plan.duties, departures_of(plan)
        if visits := visits_of(self.problem, duties, times):
            times = visits.departures
        pairs = zip(duties, times, strict=True)
        return [time for duty, time in pairs if duty.vehicle.number not in self._barred]

    def whole(self, part: Plan | None) -> Plan:
        """With the locked routes, and each other route on the vehicle that is usual for most."""
        duties, times = list(self.locked), list(self._locked_times)
        if part:
            timed = zip(part.duties, departures_of(part), strict=True)
            for vehicle, (duty, time) in zip(self._vehicles_for(part.duties), timed, strict=True):
                visits = [self.visits[number - 1] for number in duty.visits]
                before = list(itertools.accumulate(map(len, visits), initial=0))
                orders = list(itertools.chain(*visits))
                duties.append(Duty(vehicle, orders, tuple(before[at] for at in duty.reloads)))
                times.append(_with_stops_before(duty, time, before))
        order = sorted(range(len(duties)), key=lambda at: duties[at].vehicle.number)
        return self._scorer.plan([duties[at] for at in order], [times[at] for at in order])

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.problem.eased_at(unavoidable(self.problem)))

    def _usual_of(self, visit: list[int], usual: dict[int, frozenset[Vehicle]]) -> list[Vehicle]:
        """Those of the free vehicles that are usual for most of its orders."""
        counts = Counter(
            one for stop in visit for one in usual.get(stop, ()) if one.number not in self._barred
        )
        return sorted(one for one, count in counts.items() if count == max(counts.values()))

    def _vehicles_for(self, duties: Sequence[Duty]) -> list[Vehicle]:
        is_listed = self.problem.fleet.is_listed

        def kind(number: int) -> int:
            return kind_by_number(self.problem)[number] if is_listed else 0

        kinds = [kind(self._free[duty.vehicle.number - 1]) if is_listed else 0 for duty in duties]
        known = {one: 0.4 for own in self._usual for one in own}
        known |= {duty.vehicle: 0.5 if duty.visits else 0.25 for duty in self.earlier}
        vehicles, given = list(known), {}
        if known:
            from scipy.optimize import linear_sum_assignment  # slow to import

            column_of = {vehicle: at for at, vehicle in enumerate(vehicles)}
            fits = np.equal.outer(kinds, [kind(vehicle.number) for vehicle in vehicles])
            shared = np.tile([*known.values()], (len(duties), 1))  # a spare comes last
            for row, duty in enumerate(duties):
                for vehicle in (one for number in duty.visits for one in self._usual[number - 1]):
                    shared[row, column_of[vehicle]] += 1
            pairs = zip(*linear_sum_assignment(shared * fits, maximize=True), strict=True)
            given = {int(row): vehicles[column] for row, column in pairs if fits[row, column]}
        spare = self._spare(len(duties), self._barred | {one.number for one in known})
        return [given.get(row) or next(spare[kinds[row]]) for row in range(len(duties))]

    def _spare(self, most: int, known: set[int]) -> dict[int, Iterator[Vehicle]]:
        """By kind."""
        fleet = self.problem.fleet
        if not fleet.is_listed:
            return {0: (Vehicle(n) for n in range(1, most + len(known) + 1) if n not in known)}
        numbers = defaultdict[int, list[int]](list)
        for number in self._free:
            if number not in known:
                numbers[kind_by_number(self.problem)[number]].append(number)
        return {kind: map(fleet.vehicle, some) for kind, some in numbers.items()}

    def _free_types(self) -> Iterator[VehicleType]:
        """A row that has lost a vehicle becomes a row for each other, so that no name changes."""
        fleet = self.problem.fleet
        for row, kind in enumerate(self.problem.instance.fleet):
            if self._barred.isdisjoint(fleet.numbers(row)):
                yield kind
                continue
            for number in sorted(set(fleet.numbers(row)) - self._barred):
                name, skills = str(fleet.vehicle(number).mark), (*kind.skills, kind.name)
                yield replace(kind, name=name, count=1, skills=skills)

    def _duty(self, route: Route, vehicle: Vehicle) -> Duty:
        """Without the stops that are gone."""
        stops = [self._stop_of.get(order, 0) for order in route.orders]
        may_reload = route.is_locked or self.problem.fleet.type_of(vehicle).reload_time is not None
        return without(Duty(vehicle, stops, route.reloads * may_reload), [0])

    def _departure(self, route: Route, duty: Duty) -> Departure:
        """It follows from a locked route, unless a search with delays chose it or it is past."""
        time, problem = route.departure, self.problem
        if time is None or not (problem.delays or problem.fleet.now):
            return UNPLACED
        kept = (order in self._stop_of for order in route.orders)
        before = list(itertools.accumulate(kept, initial=0))
        leaves, leg = _with_stops_before(Duty(duty.vehicle, (), route.reloads), time, before)
        has_break = leg is not None and problem.fleet.type_of(duty.vehicle).rest
        last = len(duty.visits) + len(duty.reloads)
        return Departure(leaves, min(leg or 0, last) if has_break else None)

    def _check_locked(self) -> None:
        if not self.locked:
            return
        stops = [stop for duty in self.locked for stop in duty.visits]
        alone = with_customers(self.problem.instance, stops)
        places = dict(zip(self.problem.instance.places, alone.places, strict=True))
        types = tuple(
            replace(kind, start=places[kind.start], end=kind.end and places[kind.end])
            for kind in self.problem.fleet.types
        )
        fleet = replace(self.problem.fleet, types=types)
        problem = replace(self.problem, instance=alone, fleet=fleet)
        numbers = itertools.count(1)
        duties = [
            duty._replace(visits=[next(numbers) for _ in duty.visits]) for duty in self.locked
        ]
        if faults := broken_limits(problem, Scorer(problem).plan(duties, self._locked_times)):
            count = counted(len(faults), "limit")
            raise InputError(
                f"The locked routes break {count}. Unlock or correct them, or ease the limits.",
                *faults,
            )


def _with_stops_before(duty: Duty, time: Departure, before: list[int]) -> Departure:
    """Its break stays on its leg, where `before` has how many now come before each position."""
    if time.break_leg is None:
        return time
    reloads = sum(position + at < time.break_leg for at, position in enumerate(duty.reloads))
    return Departure(time.leaves, before[time.break_leg - reloads] + reloads)


def _gone(
    baseline: Baseline, stop_of: dict[Order, int], vehicle_of: dict[Vehicle, Vehicle]
) -> Iterator[str]:
    for route in baseline.locked:
        who = route.vehicle.label
        if route.vehicle not in vehicle_of:
            yield f"{who} is locked, and the fleet no longer has it. Unlock it, or list it again."
        gone = [order.label for order in route.orders if order not in stop_of]
        if gone and not baseline.drops_cancelled:
            yield (
                f"{who} is locked, and the day no longer has {listed(gone)}. Unlock it, or let "
                "locked routes skip cancelled orders."
            )
