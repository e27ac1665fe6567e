"""What every rival works with: scoring a plan, trying a move, and the scale of the front."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import drive_tour
from hheda_core.kernels.front import Front, dominates, offer, would_enter
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import new_rng, uniform
from hheda_core.kernels.tally import Tally, count_plan
from hheda_core.model.arrays import Flags, Ints, Records, Tour, new_tour, record_type
from hheda_core.solvers.algorithm import Algorithm, Engine, MakeEngine, Task
from hheda_core.solvers.common.incumbent import (
    Incumbent,
    new_incumbent,
    take_up,
    try_move,
    write_result,
)

SCALE = record_type(
    shortest=np.float64,
    top=np.float64,
    # The front's two ranges over the number of customers: about what one move changes.
    distance_step=np.float64,
    on_time_step=np.float64,
)
LEAST_RANGE = 0.1
"""Of the shortest distance and of the customers, for a front of few plans."""


class Kit(NamedTuple):
    problem: ProblemData
    front: Front
    tally: Tally
    rng: Ints
    incumbent: Incumbent
    scale: Records
    child: Tour
    """The plan that is being built."""
    served: Flags
    """By `child`."""
    by_opening: Tour
    """The customers, by when their windows open."""

    @property
    def customers(self) -> int:
        return len(self.served) - 1


def new_kit(task: Task, front: Front) -> Kit:
    size = len(task.data.stops) - 1
    parts = new_incumbent(size), np.ones(1, SCALE), new_tour(size), np.zeros(size + 1, np.bool_)
    by_opening = np.argsort(task.data.stops["opens"][1:], stable=True).astype(np.uint16) + 1
    return Kit(task.data, front, task.tally, new_rng(task.seed), *parts, by_opening)


def rival(search: Callable[[Kit], Engine], *, label: str, idea: str) -> Algorithm:
    def prepare(task: Task) -> MakeEngine:
        return lambda front, _thread: search(new_kit(task, front))

    return Algorithm(label=label, idea=idea, prepare=prepare, parameters=(), counts_plans=True)


@inline
def score(kit: Kit, tour: Tour) -> tuple[bool, float, int]:
    """Whether a plan fits, its distance and its on-time count."""
    count_plan(kit.tally)
    distance, on_time, fits = drive_tour(kit.problem, tour)
    return fits, distance, on_time


@inline
def submit(kit: Kit, tour: Tour) -> None:
    """Score a plan and offer it to the front."""
    count_plan(kit.tally)
    offer(kit.problem, kit.front, tour)


@inline
def vary(kit: Kit, move: int) -> tuple[bool, float, int]:
    """As `score`, for a move's result on the plan in hand. That is offered to the front."""
    fits, distance, on_time = try_move(kit.problem, kit.incumbent, move, kit.rng, kit.tally)
    if fits and would_enter(kit.front, on_time, distance):
        write_result(kit.incumbent)
        offer(kit.problem, kit.front, kit.incumbent.result)
    return fits, distance, on_time


@inline
def keep_result(kit: Kit) -> None:
    write_result(kit.incumbent)
    take_up(kit.problem, kit.incumbent, kit.incumbent.result)


@helper
def measure_front(kit: Kit) -> None:
    price, customers, scale = kit.front.price, len(kit.served) - 1, kit.scale[0]
    lowest = top = -1
    for level in range(len(price)):
        if price[level] < math.inf:
            lowest, top = level if lowest < 0 else lowest, level
    if top >= 0:
        scale.shortest, scale.top = price[lowest], top
        extent = max(price[top] - price[lowest], LEAST_RANGE * price[lowest], 1e-9)
        scale.distance_step = extent / customers
        scale.on_time_step = max((top - lowest) / customers, LEAST_RANGE)


@inline
def price_of_a_miss(kit: Kit, weight: float) -> float:
    """In distance, to one who gives punctuality a `weight` below 1."""
    scale = kit.scale[0]
    return float(weight / (1 - weight) * scale.distance_step / scale.on_time_step)


@inline
def accepts(kit: Kit, old: tuple[float, int], new: tuple[float, int], temperature: float) -> bool:
    """Annealing on (distance, on-time count).

    A plan that dominates passes, and any other with the chance exp(-gap / temperature), where
    the gap is the Euclidean distance between the two.
    """
    if dominates(new[0], new[1], old[0], old[1]):
        return True
    across = (new[0] - old[0]) / kit.scale[0].distance_step
    up = (new[1] - old[1]) / kit.scale[0].on_time_step
    return uniform(kit.rng) < math.exp(-math.sqrt(across * across + up * up) / temperature)
