"""Which orders a search is to treat as one visit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hheda_core.analysis.fleet_proofs import why_hopeless
from hheda_core.kernels.fleet.data import fleet_data, kinds_of
from hheda_core.kernels.visits import door_of
from hheda_core.model.doors import joined
from hheda_core.model.problem import Problem


def visits_for(problem: Problem, stops: Sequence[int], barred: set[int]) -> list[list[int]]:
    """Those of a door go together as far as some vehicle, but for the barred, can serve them so.

    A visit's deliveries come before its pickups.
    """
    doors, at_door = door_of(problem), defaultdict[int, list[int]](list)
    for stop in stops:
        at_door[doors.get(stop, stop)].append(stop)
    if len(at_door) == len(stops):
        return list(at_door.values())
    data = fleet_data(problem, searched=False)
    is_free = np.array([not barred.issuperset(kind.numbers) for kind in kinds_of(problem)])
    is_free |= not problem.fleet.is_listed

    def fits(orders: list[int]) -> bool:
        most = np.maximum(data.delivery[orders].sum(axis=0), data.pickup[orders].sum(axis=0))
        has_room = (most <= data.capacity).all(axis=1)
        return bool((is_free & has_room & data.allowed[orders].all(axis=0)).any())

    visits = []
    sizes = np.maximum(data.delivery, data.pickup) @ data.weights
    for orders in at_door.values():
        own: list[list[int]] = []
        for order in sorted(orders, key=lambda order: -sizes[order]):
            if visit := next((visit for visit in own if fits([*visit, order])), None):
                visit.append(order)
            else:
                own.append([order])
        visits += own
    too_long = why_hopeless(replace(problem, instance=joined(problem.instance, visits)))
    parted = (
        sorted(part, key=lambda order: (data.pickup[order, 0] > data.delivery[order, 0], order))
        for visit in visits
        for part in ([[order] for order in visit] if min(visit) in too_long else [visit])
    )
    return sorted(parted, key=min)
