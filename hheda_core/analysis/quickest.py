"""The least that it takes to get from a place to each stop, and back."""

import math

import numpy as np

from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Tables


def least_ways(
    instance: Instance, place: int, *, outward: bool, exact: bool
) -> tuple[Floats, Floats]:
    """Distances and times. On roads, `exact` also tries the ways by other stops, which is slow."""
    if exact and isinstance(instance.travel, Tables):
        tables = instance.travel.distance, instance.travel.duration
        distance, duration = (table if outward else table.T for table in tables)
        service = instance.service.copy()
        service[list(instance.places)] = 0
        # It would be slowed, or counted, as if it were driving.
        service *= not (instance.traffic or any(kind.counts_driving for kind in instance.fleet))
        return _dijkstra(distance, 0 * service, place), _dijkstra(duration, service, place)
    stops, one = np.arange(len(instance.ids)), np.array([place])
    return instance.legs(one, stops) if outward else instance.legs(stops, one)


def _dijkstra(table: Floats, stay: Floats, source: int) -> Floats:
    """SciPy's takes a zero for a missing road, and would copy the matrix."""
    best, settled = np.array(table[source]), np.zeros(len(table), np.bool_)
    settled[source] = True
    for _ in range(len(table) - 1):
        stop = np.where(settled, math.inf, best).argmin()
        settled[stop] = True
        np.minimum(best, best[stop] + stay[stop] + table[stop], out=best)
    return best
