"""What HHEDA+ works out about an instance once, and every thread then reads."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.model.arrays import Floats, Tour

NEIGHBOURS = 100


class Neighbourhood(NamedTuple):
    distance_to: Floats
    """[to, from]: insertion then reads along rows, which stay in the processor's cache."""
    duration_to: Floats
    neighbours: Tour
    """For each customer itself, then the nearest others."""
    shortcuts: bool
    """Whether calling at a stop can be quicker than driving past it."""


def new_neighbourhood(
    problem: ProblemData | FleetData, shortcuts: bool, customers: int
) -> Neighbourhood:
    distance_to = _transposed(problem.distance) if shortcuts else problem.distance
    if problem.duration is problem.distance:
        duration_to = distance_to
    else:
        duration_to = _transposed(problem.duration) if shortcuts else problem.duration
    count = customers + 1
    kept = min(NEIGHBOURS, count - 1)
    neighbours = np.zeros((count, kept), np.uint16)
    for customer in range(1, count):
        round_trip = problem.distance[customer, 1:count] + distance_to[customer, 1:count]
        round_trip[customer - 1] = -1
        nearest = np.flatnonzero(round_trip <= np.partition(round_trip, kept - 1)[kept - 1])
        # Ties go by distance in the file, so that stops at one address do not all share one list.
        order = np.lexsort((np.abs(nearest - customer), round_trip[nearest]))
        neighbours[customer] = nearest[order[:kept]] + 1
    return Neighbourhood(distance_to, duration_to, neighbours, shortcuts)


def _transposed(matrix: Floats) -> Floats:
    return np.ascontiguousarray(matrix.T)
