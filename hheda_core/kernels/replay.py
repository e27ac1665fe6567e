"""Driving plans on random days. Vehicles leave as planned, and keep their order."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from cachetools import LRUCache

from hheda_core.kernels.drive import set_out, step
from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CUSTOMER, Drive, drive_duty
from hheda_core.kernels.fleet.scoring import FleetScorer
from hheda_core.kernels.jit import kernel
from hheda_core.kernels.problem_data import stop_records
from hheda_core.kernels.random_days import (
    DAYS,
    WAY_IN,
    WAY_OUT,
    RandomDays,
    Replayed,
    leg_factor,
    note,
    random_days,
    service_factor,
)
from hheda_core.kernels.visits import visits_of
from hheda_core.model.arrays import Floats, Records, Tour
from hheda_core.model.delays import Delays
from hheda_core.model.plan import Departure, Duty, Plan, departures_of
from hheda_core.model.problem import Problem


@kernel
def replay_tour(
    stops: Records,
    waits: bool,
    days: RandomDays,
    tour: Tour,
    minutes: Floats,
    leaves: Floats,
    clocks: Floats,
    replayed: Replayed,
) -> None:
    """`minutes` are those of the legs to the tour's entries. `clocks` is room, one for each day."""
    route = 0
    for index in range(len(tour)):
        customer, stop = tour[index], stops[tour[index]]
        if customer == 0:
            route += 1
            continue
        is_first = index == 0 or tour[index - 1] == 0
        for day in range(DAYS):
            driven = minutes[index] * leg_factor(days, customer, WAY_IN, day)
            there = set_out(leaves[route] if is_first else clocks[day])
            there = step(there, stop, customer, 0.0, driven, waits)
            clocks[day] = there.start + stop.service * service_factor(days, customer, day)
            note(replayed, customer, day, there.arrival, there.on_time * stop.orders)


@kernel
def replay_duties(
    data: FleetData,
    days: RandomDays,
    duties: Records,
    calls: Records,
    minutes: Floats,
    replayed: Replayed,
) -> None:
    """`minutes` are those of the calls' legs as planned. The calls are written over."""
    for duty in duties:
        own = calls[duty.first : duty.beyond]
        drive = Drive(data.windows, data.traffic, data.kinds[duty.kind], own, data.spells)
        for day in range(DAYS):
            customer = 0
            for index in range(len(own)):
                call, way = own[index], WAY_OUT
                if call.role == CUSTOMER:
                    customer, way = call.stop, WAY_IN
                    factor = service_factor(days, customer, day)
                    call.service = data.stops[customer].service * factor
                call.minutes = minutes[duty.first + index] * leg_factor(days, customer, way, day)
            drive_duty(drive, duty.leaves, duty.break_leg)
            for call in own:
                if call.role == CUSTOMER:
                    note(replayed, call.stop, day, call.arrival, call.on_time * call.orders)


class Replayer:
    """It needs no matrices. The plans of a front share most duties, and each is driven once."""

    def __init__(self, problem: Problem, delays: Delays) -> None:
        self._problem, self._size = problem, problem.instance.size
        self._days = random_days(self._size, delays)
        self._known: LRUCache[Any, int] = LRUCache(50_000)

    def replay(self, plan: Plan, *, arrivals: bool = False) -> Replayed:
        return self.drive(plan.duties, departures_of(plan), arrivals)

    def expected_on_time(self, plan: Plan) -> float:
        """The mean number of stops."""
        timed = zip(plan.duties, departures_of(plan), strict=True)
        work = {(*self._key(duty), leaves): (duty, leaves) for duty, leaves in timed}
        found = {key: self._known.get(key) for key in work}
        if new := [key for key, count in found.items() if count is None]:
            counts = self.drive(*zip(*map(work.get, new), strict=True)).by_customer
            counts = counts * stop_records(self._problem)["orders"][: len(counts)]
            for key in new:
                found[key] = self._known[key] = int(counts[list(work[key][0].visits)].sum())
        return sum(filter(None, found.values())) / DAYS

    def _key(self, duty: Duty) -> tuple[Any, ...]:
        return self._problem.fleet.row_of(duty.vehicle.number), tuple(duty.visits), duty.reloads

    def drive(
        self, duties: Sequence[Duty], departures: Sequence[Departure], arrivals: bool = False
    ) -> Replayed:
        if not (visits := visits_of(self._problem, duties, departures)):
            return self._drive(self._problem, duties, departures, arrivals)
        days, by_day, times = self._drive(
            visits.problem, visits.duties, visits.departures, arrivals
        )
        leads = visits.leads
        return Replayed(days[leads], by_day, times[leads] if arrivals else times)

    def _drive(
        self, problem: Problem, duties: Sequence[Duty], times: Sequence[Departure], arrivals: bool
    ) -> Replayed:
        rows = self._size + 1
        counts = np.zeros(rows, np.int64), np.zeros(DAYS, np.int64)
        replayed = Replayed(*counts, np.zeros((rows * arrivals, DAYS)))
        if not problem.is_plain:
            records, calls = (scorer := FleetScorer(problem)).drive(duties, times)
            minutes = calls["minutes"].copy()
            replay_duties(scorer.data, self._days, records, calls, minutes, replayed)
            return replayed
        visited = np.array([stop for duty in duties for stop in (*duty.visits, 0)])
        minutes = problem.instance.legs(np.roll(visited, 1), visited)[1]
        route = visited.astype(np.uint16), minutes, np.array([one.leaves for one in times])
        stops, waits = stop_records(problem), problem.rules.waits
        replay_tour(stops, waits, self._days, *route, np.zeros(DAYS), replayed)
        return replayed
