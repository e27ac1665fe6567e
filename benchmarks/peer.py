"""PyVRP, which has hard windows and one objective, made to answer the same questions."""

import math

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from hheda_core import Instance, Plan, evaluate
from hheda_core.model.plan import non_dominated

MEAN_LEG = 30_000
"""PyVRP works in whole numbers; everything is scaled to about this size."""

Routes = list[list[int]]


def all_on_time(instance: Instance, seconds: float, seed: int) -> tuple[Plan, ...]:
    """All the time on the one plan that PyVRP is made for."""
    return _kept(instance, [_solve(instance, math.inf, seconds, seed, None)])


def front(
    instance: Instance, seconds: float, seed: int, prizes: int, warm: bool
) -> tuple[Plan, ...]:
    """One solve for each prize on being on time, in mean legs, from all to nothing."""
    found: list[Routes] = []
    for prize in (math.inf, *np.geomspace(1.0, 0.01, prizes - 2).tolist(), 0.0):
        # The first solve has no start to lean on, so with warm starts it gets a larger share.
        share = (0.15 if not found else 0.85 / (prizes - 1)) if warm else 1 / prizes
        found.append(
            _solve(instance, prize, seconds * share, seed, found[-1] if warm and found else None)
        )
    return _kept(instance, found)


def _kept(instance: Instance, found: list[Routes]) -> tuple[Plan, ...]:
    whole = [routes for routes in found if sum(map(len, routes)) == instance.size]
    plans = [evaluate(instance, routes).plans[0] for routes in whole]
    return non_dominated(plan for plan in plans if plan.feasible)


def _solve(
    instance: Instance, prize: float, seconds: float, seed: int, start: Routes | None
) -> Routes:
    data = _model(instance, prize)
    copies = data.num_clients // instance.size
    initial = None
    if start:
        run = evaluate(instance, start)
        table = run.timetable(run.plans[0])
        late = set(table.customer[table.late > 0]) if copies == 2 else set()
        initial = pyvrp.Solution(
            data, [[(stop - 1) * copies + (stop in late) for stop in route] for route in start]
        )
    best = pyvrp.solve(
        data, MaxRuntime(seconds), seed, collect_stats=False, initial_solution=initial
    ).best
    return [
        [visit.idx // copies + 1 for visit in route if visit.is_client()] for route in best.routes()
    ]


def _model(instance: Instance, prize: float) -> pyvrp.ProblemData:
    """With a finite prize, each customer is a group: a punctual copy, and one with no deadline."""
    distance, duration = instance.matrices()
    per_distance = MEAN_LEG / distance.mean()
    per_time, per_load = (
        10 ** round(math.log10(MEAN_LEG / duration.mean())),
        1e6 / instance.capacity,
    )
    day = int(instance.opens[0] * per_time), int(instance.closes[0] * per_time)
    grouped = 0 < prize < math.inf
    clients = [
        pyvrp.Client(
            stop,
            delivery=[math.ceil(instance.delivery[stop] * per_load - 1e-6)],
            pickup=[math.ceil(instance.pickup[stop] * per_load - 1e-6)],
            service_duration=math.ceil(instance.service[stop] * per_time),
            tw_early=int(instance.opens[stop] * per_time),
            tw_late=int(instance.closes[stop] * per_time) if punctual else day[1],
            prize=round(prize * MEAN_LEG) if grouped and punctual else 0,
            required=not grouped,
            group=stop - 1 if grouped else None,
        )
        for stop in range(1, instance.size + 1)
        for punctual in ((True, False) if grouped else (prize > 0,))
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in instance.ids],
        clients,
        [pyvrp.Depot(0, *day)],
        [pyvrp.VehicleType(instance.size, [10**6], tw_early=day[0], tw_late=day[1])],
        [np.round(distance * per_distance).astype(np.int64)],
        [np.ceil(duration * per_time).astype(np.int64)],
        [pyvrp.ClientGroup([2 * i, 2 * i + 1]) for i in range(instance.size)] if grouped else [],
    )
