"""The three matrices that learn from the front (eqs 13 to 23)."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import DEPOT, drive_to, set_out
from hheda_core.kernels.jit import helper, kernel, matrix_kernel
from hheda_core.kernels.network import distance_of, minutes_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.model.arrays import Flags, Tour, Weights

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


def new_matrices(problem: ProblemData) -> Matrices:
    bound = np.zeros((len(problem.stops),) * 2, np.bool_)
    _mark_bound_pairs(problem, bound)
    position, nearness = np.zeros(bound.shape, np.float32), np.zeros(bound.shape, np.float32)
    binding = bound.astype(np.float32)  # eq 14
    return Matrices(position, nearness, binding, bound, max(mean_leg(problem) / 100, 1e-9))


@kernel
def mean_leg(problem: ProblemData) -> float:
    count, total = len(problem.stops), 0.0
    for i in range(count):
        for j in range(count):
            total += distance_of(problem.network, i, j) * (i != j)
    return total / (count * (count - 1))


@kernel
def _mark_bound_pairs(problem: ProblemData, bound: Flags) -> None:
    """Eq 13: i and j are bound when some on-time arrival at i leads to one at j."""
    for i in range(1, len(bound)):
        for j in range(1, len(bound)):
            first, second = problem.stops[i], problem.stops[j]
            onward = first.service + minutes_of(problem.network, i, j)
            in_time = first.opens + onward <= second.late_after
            bound[i, j] = in_time & (first.closes + onward >= second.early_before) & (i != j)


@kernel
def learn(problem: ProblemData, matrices: Matrices, tour: Tour) -> None:
    """Add a plan that has entered the front."""
    last, position = set_out(problem.shift_start), 0
    for customer in tour:
        if customer == DEPOT:
            if last.here == DEPOT:
                return
            last, position = set_out(problem.shift_start), 0
            continue
        stage = drive_to(problem, last, customer)
        matrices.position[position, customer] += 1  # eqs 15, 16
        if last.here != DEPOT:
            leg = max(stage.leg, matrices.shortest_leg)
            matrices.nearness[last.here, customer] += 1 / leg  # eqs 17, 18
            if last.on_time and stage.on_time and matrices.bound[last.here, customer]:
                matrices.binding[last.here, customer] += 1  # eqs 19, 20
        last, position = stage, position + 1


@matrix_kernel
def forget(matrices: Matrices, alpha: float) -> None:
    fade(matrices.position, alpha)  # eq 21
    fade(matrices.nearness, alpha)  # eq 22
    fade(matrices.binding, alpha)  # eq 23


@helper
def fade(matrix: Weights, alpha: float) -> None:
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            weight = matrix[row, column] * alpha
            matrix[row, column] = weight if weight > FORGOTTEN else 0.0
