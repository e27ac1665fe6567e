"""The front while it is being searched: the shortest or cheapest plan for each on-time count."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from hheda_core.kernels.drive import drive_tour
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.tours import copy_tour
from hheda_core.model.arrays import Floats, Ints, Tour, new_tours
from hheda_core.model.plan import SAME_DISTANCE


class Front(NamedTuple):
    """Each array is indexed by level, the number of orders on time. With delays see `grades`."""

    price: Floats
    """Distance or cost. Infinite where the level has no plan, or a dominated one."""
    to_beat: Floats
    """The lowest price at this level or any higher."""
    tours: Tour
    left_out: Ints
    """Its one number is the worth of the stops that each plan leaves out."""
    grades: Any
    """With delays the stops expected on time at each level, and otherwise None."""


def new_front(
    customers: int,
    entry: DTypeLike = np.uint16,
    grades: Any = None,
    left_out: int = 0,
    orders: int = 0,
) -> Front:
    """No plan that leaves out more than `left_out` will enter it."""
    empty = np.full(max(customers, orders) + 1 if grades is None else len(grades), math.inf)
    tours = new_tours(len(empty), customers, entry)
    return Front(empty, empty.copy(), tours, np.full(1, left_out, np.int64), grades)


@inline
def level_of(front: Front, on_time: float) -> int:
    if front.grades is None:
        return int(on_time)
    return max(int(np.searchsorted(front.grades, on_time, side="right")) - 1, 0)


def levels(front: Front) -> Ints:
    """The levels that hold a plan, rising."""
    return np.flatnonzero(front.price < math.inf)


@inline
def is_shorter(price: float, other: float) -> bool:
    return price < other * (1 - SAME_DISTANCE)


@helper
def dominates(distance: float, on_time: int, other_distance: float, other_on_time: int) -> bool:
    if on_time == other_on_time:
        return is_shorter(distance, other_distance)
    return on_time > other_on_time and not is_shorter(other_distance, distance)


@inline
def would_enter(front: Front, level: int, price: float) -> bool:
    return is_shorter(price, front.to_beat[level])


@inline
def admit(front: Front, level: int, price: float, left_out: int) -> bool:
    """As `would_enter`, where stops may be left out. A plan that leaves out less ousts all."""
    if left_out < front.left_out[0]:
        front.left_out[0] = left_out
        for held in range(len(front.price)):
            front.price[held] = front.to_beat[held] = math.inf
    return left_out == front.left_out[0] and would_enter(front, level, price)


@helper
def claim(front: Front, level: int, price: float) -> None:
    """Make room for a plan that `would_enter`. The caller then writes `front.tours[level]`."""
    lower = level
    while lower >= 0 and not is_shorter(front.to_beat[lower], price):
        front.price[lower] = math.inf
        front.to_beat[lower] = price
        lower -= 1
    front.price[level] = price


@helper
def enter(front: Front, level: int, price: float, left_out: int, tour: Tour) -> bool:
    """Put a plan on the front, unless one there is as good."""
    if not admit(front, level, price, left_out):
        return False
    claim(front, level, price)
    copy_tour(tour, front.tours[level])
    return True


@kernel
def offer(problem: ProblemData, front: Front, tour: Tour) -> bool:
    """As `enter`, for a tour that may break a limit."""
    price, level, fits = drive_tour(problem, tour)
    return fits and enter(front, level, price, 0, tour)


@kernel
def merge(source: Front, target: Front) -> None:
    for level in range(len(source.price) - 1, -1, -1):
        enter(target, level, source.price[level], source.left_out[0], source.tours[level])
