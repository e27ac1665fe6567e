"""Building a plan stop by stop: the three rules of the first population, or by sampling."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, inline, kernel
from hheda_core.model.arrays import Floats, Ints, Tour
from hheda_core.model.chance import below
from hheda_core.model.rules import (
    Problem,
    is_on_time,
    keeps_time_limits,
    load_fits,
    service_start,
)
from hheda_core.paper.matrices import Matrices
from hheda_core.paper.sampling import draw, guiding_rows

NEAREST, PUNCTUAL, RANDOM, SAMPLED = range(4)
GO_HOME = -1


class Builder(NamedTuple):
    dice: Ints
    unserved: Tour
    running: Floats
    refused: Tour
    """For each route, the customer who did not fit and so ended it, or 0."""


def new_builder(customers: int, dice: Ints) -> Builder:
    unserved = np.zeros(customers, np.uint16)
    return Builder(dice, unserved, np.zeros(customers), unserved.copy())


@kernel
def build_plan(
    problem: Problem, matrices: Matrices, builder: Builder, rule: int, tour: Tour
) -> None:
    for index in range(len(builder.unserved)):
        builder.unserved[index] = index + 1
    build_routes(problem, matrices, builder, rule, len(builder.unserved), tour)


@helper
def build_routes(
    problem: Problem, matrices: Matrices, builder: Builder, rule: int, left: int, tour: Tour
) -> None:
    """Algorithm 1. Write routes into `tour` for the first `left` of `builder.unserved`."""
    depot, written, vehicle = problem.stops[0], 0, 0
    while left > 0:
        clock, here, position, on_time = depot.opens, 0, 0, False
        delivered = net = rise = 0.0
        builder.refused[vehicle] = 0
        while left > 0:
            unserved = builder.unserved[:left]
            if rule == SAMPLED:
                rows = guiding_rows(matrices, position, here, on_time)
                index = draw(rows, unserved, builder.running, builder.dice)
            else:
                index = _choose(problem, rule, here, clock, unserved, builder.dice)
            if index == GO_HOME:
                break
            customer = unserved[index]
            stop = problem.stops[customer]
            start = service_start(stop, clock + problem.duration[here, customer], problem.waits)
            delivered += stop.delivery
            net += stop.pickup - stop.delivery
            rise = max(rise, net)
            fits = (
                load_fits(delivered + rise, problem.capacity)
                and keeps_time_limits(stop, start)
                and keeps_time_limits(depot, start + stop.service + problem.duration[customer, 0])
            )
            # An empty vehicle takes whoever was chosen, or the plan would never be finished.
            if not fits and position > 0:
                builder.refused[vehicle] = customer
                break
            tour[written] = customer
            unserved[index] = unserved[left - 1]
            written, left, position = written + 1, left - 1, position + 1
            clock, here, on_time = start + stop.service, customer, is_on_time(stop, start)
        tour[written] = 0
        written, vehicle = written + 1, vehicle + 1
    tour[written] = 0


@inline
def _choose(
    problem: Problem, rule: int, here: int, clock: float, unserved: Tour, dice: Ints
) -> int:
    if rule == RANDOM:
        return below(dice, len(unserved))  # rule 3
    index = _nearest(problem, here, clock, unserved, rule == PUNCTUAL, dice)  # rules 1 and 2
    if index == GO_HOME and here == 0:
        return _nearest(problem, here, clock, unserved, False, dice)
    return index


@helper
def _nearest(
    problem: Problem, here: int, clock: float, unserved: Tour, only_on_time: bool, dice: Ints
) -> int:
    nearest, shortest, ties = GO_HOME, math.inf, 0
    for index in range(len(unserved)):
        customer = unserved[index]
        distance = problem.distance[here, customer]
        if distance > shortest:
            continue
        if only_on_time:
            stop = problem.stops[customer]
            arrival = clock + problem.duration[here, customer]
            if not is_on_time(stop, service_start(stop, arrival, problem.waits)):
                continue
        ties = 1 if distance < shortest else ties + 1
        shortest = distance
        if below(dice, ties) == 0:
            nearest = index
    return nearest
