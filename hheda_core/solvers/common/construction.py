"""Building a plan stop by stop: the three rules of the first population, or by sampling."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import DEPOT, Stage, drive_to, is_late, load_fits, set_out
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.network import distance_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below
from hheda_core.model.arrays import Floats, Ints, Tour
from hheda_core.solvers.common.matrices import Matrices
from hheda_core.solvers.common.sampling import draw, guiding_rows

NEAREST, PUNCTUAL, RANDOM, SAMPLED = range(4)
GO_HOME = -1


class Builder(NamedTuple):
    rng: Ints
    unserved: Tour
    running: Floats
    refused: Tour
    """For each route, the customer who did not fit and so ended it, or 0."""


def new_builder(customers: int, rng: Ints) -> Builder:
    unserved = np.zeros(customers, np.uint16)
    return Builder(rng, unserved, np.zeros(customers), unserved.copy())


@kernel
def build_plan(
    problem: ProblemData, matrices: Matrices | None, builder: Builder, rule: int, tour: Tour
) -> None:
    """Algorithm 1. Writes the plan into `tour`."""
    left, written, vehicle = len(builder.unserved), 0, 0
    for index in range(left):
        builder.unserved[index] = index + 1
    while left > 0:
        stage, position = set_out(problem.shift_start), 0
        builder.refused[vehicle] = 0
        while left > 0:
            unserved = builder.unserved[:left]
            if matrices is not None and rule == SAMPLED:
                rows = guiding_rows(matrices, position, int(stage.here), stage.on_time)
                index = draw(rows, unserved, builder.running, builder.rng)
            else:
                index = _choose(problem, rule, stage, unserved, builder.rng)
            if index == GO_HOME:
                break
            customer = unserved[index]
            stage = drive_to(problem, stage, customer)
            # An empty vehicle takes whoever was chosen, or the plan would never be finished.
            if position > 0 and not can_end_at(problem, stage):
                builder.refused[vehicle] = customer
                break
            tour[written] = customer
            unserved[index] = unserved[left - 1]
            written, left, position = written + 1, left - 1, position + 1
        tour[written] = 0
        written, vehicle = written + 1, vehicle + 1
    tour[written] = 0


@kernel
def cut_into_routes(problem: ProblemData, order: Tour, tour: Tour, shuns_lateness: bool) -> None:
    """Serve the customers in this order, with a new vehicle whenever the next does not fit.

    One that `shuns_lateness` also goes home before a stop where it would be late.
    """
    stage, written = set_out(problem.shift_start), 0
    for customer in order:
        stage = drive_to(problem, stage, customer)
        turns_back = shuns_lateness and is_late(problem.stops[customer], stage.start)
        if written > 0 and (turns_back or not can_end_at(problem, stage)):
            stage = drive_to(problem, set_out(problem.shift_start), customer)
            tour[written] = 0
            written += 1
        tour[written] = customer
        written += 1
    tour[written] = tour[written + 1] = 0


@inline
def can_end_at(problem: ProblemData, stage: Stage) -> bool:
    """Whether the stop just served keeps the limits, with the way home from it."""
    return (
        load_fits(problem, stage) and stage.in_limits and drive_to(problem, stage, DEPOT).in_limits
    )


@inline
def _choose(problem: ProblemData, rule: int, stage: Stage, unserved: Tour, rng: Ints) -> int:
    if rule == RANDOM:
        return below(rng, len(unserved))  # rule 3
    index = _nearest(problem, stage, unserved, rule == PUNCTUAL, rng)  # rules 1 and 2
    if index == GO_HOME and stage.here == DEPOT:
        return _nearest(problem, stage, unserved, False, rng)
    return index


@helper
def _nearest(
    problem: ProblemData, stage: Stage, unserved: Tour, only_on_time: bool, rng: Ints
) -> int:
    nearest, shortest, ties = GO_HOME, math.inf, 0
    for index in range(len(unserved)):
        customer = unserved[index]
        distance = distance_of(problem.network, stage.here, customer)
        if distance > shortest:
            continue
        if only_on_time and not drive_to(problem, stage, customer).on_time:
            continue
        ties = 1 if distance < shortest else ties + 1
        shortest = distance
        if below(rng, ties) == 0:
            nearest = index
    return nearest
