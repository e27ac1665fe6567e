"""PyVRP on a day with a fleet, in kilometres and minutes. It knows no breaks."""

import math
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from hheda_core import Plan
from hheda_core.kernels.fleet.data import Kind, kinds_of
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.plan import Duty
from hheda_core.model.problem import Problem

METRES, SECONDS, MONEY, LOAD = 1000, 60, 10**5, 1000
"""PyVRP works in whole numbers."""
_NO_LIMIT = 10**9


def all_on_time(problem: Problem, seconds: float, seed: int) -> Plan | None:
    """Its plan is timed and scored as ours are."""
    instance, kinds = problem.instance, kinds_of(problem)
    copies = [(c, window) for c in range(1, instance.size + 1) for window in instance.windows(c)]
    model = _model(problem, kinds, copies)
    best = pyvrp.solve(model, MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return None
    free, duties = [iter(kind.numbers) for kind in kinds], []
    for route in best.routes():
        visits: list[int] = []
        depots = set()
        for visit in route:
            if visit.is_client():
                visits.append(copies[visit.idx][0])
            else:
                depots.add(len(visits))
        vehicle = problem.fleet.vehicle(next(free[route.vehicle_type()]))
        duties.append(Duty(vehicle, visits, tuple(sorted(depots - {0, len(visits)}))))
    return Scorer(problem).plan(duties)


def _whole(value: float, scale: int) -> int:
    return int(min(value * scale, _NO_LIMIT))


def _model(
    problem: Problem, kinds: list[Kind], copies: list[tuple[int, tuple[float, float]]]
) -> pyvrp.ProblemData:
    """A need is a kind of load, and each window a copy of its stop. An open end lies everywhere."""
    instance, (delivery, pickup) = problem.instance, problem.instance.loads()
    nowhere = len(instance.ids)
    depots = [pyvrp.Depot(place) for place in (*instance.places, nowhere)]
    at = {place: index for index, place in enumerate((*instance.places, None))}
    types = []
    for kind in kinds:
        vehicle, reloads = kind.type, []
        if vehicle.reload_time is not None:
            depot = vehicle.depot(instance)
            opens, closes = (_whole(end, SECONDS) for end in instance.windows(depot)[0])
            reloads = [len(depots)]
            depots.append(pyvrp.Depot(depot, opens, closes, _whole(vehicle.reload_time, SECONDS)))
        capacity = [_whole(vehicle.holds(load), LOAD) for load in range(delivery.shape[1])]
        types.append(
            pyvrp.VehicleType(
                len(kind.numbers),
                capacity + [0 if other is kind else _NO_LIMIT for other in kinds],
                at[vehicle.start],
                at[vehicle.end],
                _whole(vehicle.rates.per_vehicle, MONEY),
                _whole(vehicle.shift_start, SECONDS),
                _whole(vehicle.shift_end, SECONDS),
                _whole(vehicle.max_duration, SECONDS),
                _whole(vehicle.max_distance, METRES),
                round(vehicle.rates.per_distance * MONEY / METRES),
                round(vehicle.rates.per_hour * MONEY / 3600),
                reload_depots=reloads,
            )
        )
    groups: dict[int, list[int]] = {}
    for index, (stop, _) in enumerate(copies):
        if len(instance.windows(stop)) > 1:
            groups.setdefault(stop, []).append(index)
    clients = [
        pyvrp.Client(
            stop,
            [math.ceil(load * LOAD) for load in delivery[stop]]
            + [0 if kind.allowed[stop] else 100 * LOAD for kind in kinds],
            [math.ceil(load * LOAD) for load in pickup[stop]] + [0] * len(kinds),
            math.ceil(instance.service[stop] * SECONDS),
            _whole(opens, SECONDS),
            _whole(closes, SECONDS),
            required=stop not in groups,
            group=list(groups).index(stop) if stop in groups else None,
        )
        for stop, (opens, closes) in copies
    ]
    tables: list[Any] = [
        np.ceil(np.pad(table, (0, 1)) * scale).astype(np.int64)
        for table, scale in zip(instance.matrices(), (METRES, SECONDS), strict=True)
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in range(nowhere + 1)],
        clients,
        depots,
        types,
        tables[:1],
        tables[1:],
        [pyvrp.ClientGroup(members) for members in groups.values()],
    )
