"""What is left to plan beside the locked routes, and its plans as plans of the whole day."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.duty_text import order_text
from hheda_core.analysis.lateness import unavoidable
from hheda_core.errors import InputError
from hheda_core.kernels.fleet.data import kinds_of
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.baseline import Baseline, Order, Route
from hheda_core.model.fleet import VehicleType
from hheda_core.model.instance import Instance, with_customers
from hheda_core.model.plan import UNPLACED, Departure, Duty, Plan, Vehicle, departures_of
from hheda_core.model.problem import Problem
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
        if faults := list(_gone(baseline, self._stop_of, vehicle_of)):
            raise InputError(*faults)
        kept = [one for one in baseline.locked if any(map(self._stop_of.get, one.orders))]
        self.locked = [self._duty(route, vehicle_of[route.vehicle]) for route in kept]
        # With delays a departure was chosen by the search. Otherwise it follows from the route.
        self._locked_times = [
            route.departure if problem.delays and route.departure else UNPLACED for route in kept
        ]
        taken = {stop for duty in self.locked for stop in duty.visits}
        self.stops = [stop for stop in range(1, instance.size + 1) if stop not in taken]
        self._number_of = {stop: number for number, stop in enumerate(self.stops, 1)}
        barred = (vehicle_of.get(route.vehicle) for route in (*kept, *baseline.off_road))
        self._barred = {vehicle.number for vehicle in barred if vehicle}
        self.earlier = [
            self._duty(route, vehicle)
            for route in baseline.routes
            if (vehicle := vehicle_of.get(route.vehicle)) and vehicle.number not in self._barred
        ]
        # Without a list of vehicles, the most that may be used is what the firm has.
        used = len(self.locked if fleet.is_listed else self._barred)
        self.most_vehicles = None if fleet.size is None else fleet.size - used
        self._free = [n for n in range(1, fleet.count + 1) if n not in self._barred]
        self.has_vehicles = (self.most_vehicles is None or self.most_vehicles > 0) and (
            bool(self._free) or not fleet.is_listed
        )
        self._check_locked()

    @cached_property
    def instance(self) -> Instance:
        """Of the stops that are not locked, of which there must be some, and the free vehicles."""
        rest = replace(self.problem.instance, fleet=tuple(self._free_types()))
        return with_customers(rest, self.stops)

    def part_of(self, duties: Sequence[Duty]) -> list[Duty]:
        """The day's duties that are not locked, as duties of the rest."""
        is_listed = self.problem.fleet.is_listed
        number_of = {number: at for at, number in enumerate(self._free, 1)}
        return [
            Duty(
                Vehicle(number_of[vehicle.number]) if is_listed else vehicle,
                [self._number_of[stop] for stop in visits],
                reloads,
            )
            for vehicle, visits, reloads in duties
            if vehicle.number not in self._barred
        ]

    def times_of(self, plan: Plan) -> list[Departure]:
        """For the duties that `part_of` gives."""
        pairs = zip(plan.duties, departures_of(plan), strict=True)
        return [time for duty, time in pairs if duty.vehicle.number not in self._barred]

    def whole(self, part: Plan | None) -> Plan:
        """With the locked routes, and each other route on the vehicle that had most of it."""
        duties, times = list(self.locked), list(self._locked_times)
        if part:
            routes = [[self.stops[number - 1] for number in route] for route in part.routes]
            vehicles = self._vehicles_for(part.duties, routes)
            duties += map(Duty, vehicles, routes, (duty.reloads for duty in part.duties))
            times += departures_of(part)
        order = sorted(range(len(duties)), key=lambda at: duties[at].vehicle.number)
        return self._scorer.plan([duties[at] for at in order], [times[at] for at in order])

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.problem.eased_at(unavoidable(self.problem)))

    @cached_property
    def _kind_of(self) -> dict[int, int]:
        """Vehicles of one kind differ only in their names, so they may swap routes."""
        return {n: at for at, kind in enumerate(kinds_of(self.problem)) for n in kind.numbers}

    def _vehicles_for(self, duties: Sequence[Duty], routes: list[list[int]]) -> list[Vehicle]:
        from scipy.optimize import linear_sum_assignment  # slow to import

        is_listed = self.problem.fleet.is_listed

        def kind(number: int) -> int:
            return self._kind_of[number] if is_listed else 0

        kinds = [kind(self._free[duty.vehicle.number - 1]) if is_listed else 0 for duty in duties]
        had = {stop: at for at, duty in enumerate(self.earlier) for stop in duty.visits}
        fits = np.equal.outer(kinds, [kind(duty.vehicle.number) for duty in self.earlier])
        shared = np.zeros(fits.shape)
        for row, route in enumerate(routes):
            for column, count in Counter(had[stop] for stop in route if stop in had).items():
                shared[row, column] = count
        shared += [0.5 if duty.visits else 0.25 for duty in self.earlier]  # a spare comes last
        pairs = zip(*linear_sum_assignment(shared * fits, maximize=True), strict=True)
        given = {
            int(row): self.earlier[column].vehicle for row, column in pairs if fits[row, column]
        }
        spare = self._spare(len(duties))
        return [given.get(row) or next(spare[kinds[row]]) for row in range(len(duties))]

    def _spare(self, most: int) -> dict[int, Iterator[Vehicle]]:
        """By kind, those that the earlier plan did not use."""
        fleet = self.problem.fleet
        known = self._barred | {duty.vehicle.number for duty in self.earlier}
        if not fleet.is_listed:
            return {0: (Vehicle(n) for n in range(1, most + len(known) + 1) if n not in known)}
        numbers = defaultdict[int, list[int]](list)
        for number in self._free:
            if number not in known:
                numbers[self._kind_of[number]].append(number)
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
        kept = [order in self._stop_of for order in route.orders]
        visits = [self._stop_of[order] for order in itertools.compress(route.orders, kept)]
        reloads = {sum(kept[:position]) for position in route.reloads} - {0, len(visits)}
        if not (route.is_locked or self.problem.fleet.type_of(vehicle).reload_time is not None):
            reloads = set()
        return Duty(vehicle, visits, tuple(sorted(reloads)))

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
