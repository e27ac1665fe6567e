"""The three matrices that learn from the front (eqs 13 to 23)."""

from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, kernel
from hheda_core.model.arrays import Flags, Tour, Weights
from hheda_core.model.rules import TOLERANCE, Problem, is_on_time, service_start

FORGOTTEN = 1e-35
"""Smaller weights become 0, since denormal numbers are slow."""


class Matrices(NamedTuple):
    position: Weights
    """ρ[position in the route from 0, customer]"""
    nearness: Weights
    """λ[customer, next customer]"""
    binding: Weights
    """τ[customer, next customer]"""
    bound: Flags
    """Eq 13, kept apart from τ, which forgetting drives to 0."""
    shortest_leg: float
    """The floor under the distance in eq 18: two stops can share an address."""


def new_matrices(problem: Problem) -> Matrices:
    bound = _bound_pairs(problem)
    position, nearness = np.zeros(bound.shape, np.float32), np.zeros(bound.shape, np.float32)
    binding = bound.astype(np.float32)  # eq 14
    return Matrices(position, nearness, binding, bound, max(mean_leg(problem) / 100, 1e-9))


def mean_leg(problem: Problem) -> float:
    count = len(problem.stops)
    return float(problem.distance.sum() - problem.distance.trace()) / (count * (count - 1))


def _bound_pairs(problem: Problem) -> Flags:
    """Eq 13: i and j are bound when some on-time arrival at i leads to one at j."""
    opens, closes, service = (problem.stops[name].copy() for name in ("opens", "closes", "service"))
    bound = np.zeros(problem.duration.shape, np.bool_)
    for i in range(1, len(bound)):
        onward = service[i] + problem.duration[i]
        bound[i] = opens[i] + onward <= closes + TOLERANCE
        bound[i] &= closes[i] + onward >= opens - TOLERANCE
        bound[i, 0] = bound[i, i] = False
    return bound


@kernel
def learn(problem: Problem, matrices: Matrices, tour: Tour) -> None:
    """Add a plan that has entered the front."""
    clock, here, position, was_on_time = problem.stops[0].opens, 0, 0, False
    for customer in tour:
        if customer == 0:
            if here == 0:
                return
            clock, here, position = problem.stops[0].opens, 0, 0
            continue
        stop = problem.stops[customer]
        start = service_start(stop, clock + problem.duration[here, customer], problem.waits)
        on_time = is_on_time(stop, start)
        matrices.position[position, customer] += 1  # eqs 15, 16
        if here != 0:
            leg = max(problem.distance[here, customer], matrices.shortest_leg)
            matrices.nearness[here, customer] += 1 / leg  # eqs 17, 18
            if was_on_time and on_time and matrices.bound[here, customer]:
                matrices.binding[here, customer] += 1  # eqs 19, 20
        clock, here, position, was_on_time = start + stop.service, customer, position + 1, on_time


@kernel
def forget(matrices: Matrices, alpha: float) -> None:
    _fade(matrices.position, alpha)  # eq 21
    _fade(matrices.nearness, alpha)  # eq 22
    _fade(matrices.binding, alpha)  # eq 23


@helper
def _fade(matrix: Weights, alpha: float) -> None:
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            weight = matrix[row, column] * alpha
            matrix[row, column] = weight if weight > FORGOTTEN else 0.0
