"""The front while it is being searched: the shortest plan for each on-time count."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import drive_tour
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.scoring import plan_from_tour
from hheda_core.kernels.tours import copy_tour
from hheda_core.model.arrays import Floats, Ints, Tour, new_tours
from hheda_core.model.plan import SAME_DISTANCE, Plan


class Front(NamedTuple):
    """Each array is indexed by level, the number of customers on time."""

    distance: Floats
    """Infinite where the level has no plan, or a dominated one."""
    to_beat: Floats
    """The shortest distance at this level or any higher."""
    tours: Tour


def new_front(customers: int) -> Front:
    empty = np.full(customers + 1, math.inf)
    return Front(empty, empty.copy(), new_tours(customers + 1, customers))


def levels(front: Front) -> Ints:
    """The levels that hold a plan, rising."""
    return np.flatnonzero(front.distance < math.inf)


@inline
def is_shorter(distance: float, other: float) -> bool:
    return distance < other * (1 - SAME_DISTANCE)


@inline
def would_enter(front: Front, level: int, distance: float) -> bool:
    return is_shorter(distance, front.to_beat[level])


@helper
def claim(front: Front, level: int, distance: float) -> None:
    """Make room for a plan that `would_enter`. The caller then writes `front.tours[level]`."""
    lower = level
    while lower >= 0 and not is_shorter(front.to_beat[lower], distance):
        front.distance[lower] = math.inf
        front.to_beat[lower] = distance
        lower -= 1
    front.distance[level] = distance


@kernel
def offer(problem: ProblemData, front: Front, tour: Tour) -> bool:
    """Put a plan on the front if it fits and no plan there is as good."""
    distance, level, fits, _ = drive_tour(problem, tour)
    if not (fits and would_enter(front, level, distance)):
        return False
    claim(front, level, distance)
    copy_tour(tour, front.tours[level])
    return True


@kernel
def merge(source: Front, target: Front) -> None:
    for level in range(len(source.distance) - 1, -1, -1):
        if would_enter(target, level, source.distance[level]):
            claim(target, level, source.distance[level])
            copy_tour(source.tours[level], target.tours[level])


class PlanReader:
    """Turns a changing front into `Plan`s, scoring only those that are new."""

    def __init__(self, problem: ProblemData) -> None:
        self._problem = problem
        self._known: dict[tuple[int, float], Plan] = {}

    def read(self, front: Front) -> tuple[Plan, ...]:
        """The front must not change during the call."""
        held = levels(front)
        self._known = {
            point: self._known.get(point) or plan_from_tour(self._problem, front.tours[point[0]])
            for point in zip(held.tolist(), front.distance[held].tolist(), strict=True)
        }
        return tuple(self._known.values())
