"""How fronts compare: the paper's R_N and N_N (eqs 30, 31), hypervolume, and extra mileage."""

from collections.abc import Sequence

import moocore
import numpy as np

from hheda_core.model.arrays import Floats
from hheda_core.model.plan import SAME_DISTANCE

Points = Sequence[tuple[int, float]]
"""A front as (on-time count, distance)."""


def staircase(points: Points, customers: int) -> Floats:
    """For each level, the distance or cost that it takes to be at least that punctual."""
    shortest = np.full(customers + 1, np.inf)
    for level, distance in points:
        shortest[level] = min(shortest[level], distance)
    return np.minimum.accumulate(shortest[::-1])[::-1]


def undominated_counts(fronts: Sequence[Points]) -> list[int]:
    """N_N of each front: its plans that no plan of any front dominates. R_N divides by its size."""
    pooled = [point for front in fronts for point in front]
    highest = max((level for level, _ in pooled), default=0)
    to_beat = staircase(pooled, highest + 1) * (1 + SAME_DISTANCE)
    above = np.append(to_beat[1:] / (1 + SAME_DISTANCE) * (1 - SAME_DISTANCE), np.inf)
    return [
        sum(
            bool(distance <= to_beat[level] and distance < above[level])
            for level, distance in front
        )
        for front in fronts
    ]


def hypervolume(front: Points, customers: int, reference_distance: float) -> float:
    """The share that a front dominates of the box from 0 to the reference distance, 0 to 100%."""
    if not front:
        return 0.0
    points = np.array(
        [(distance / reference_distance, -level / customers) for level, distance in front]
    )
    return float(moocore.hypervolume(points, ref=[1.0, 0.0]))


def shortest_at(front: Points, level: int) -> float:
    """The distance that it takes to be at least that punctual."""
    return min((distance for held, distance in front if held >= level), default=np.inf)


def gap(front: Points, reference: Points) -> float:
    """Mean extra mileage in percent over the levels of a reference; one level costs at most 100."""
    spanned = range(min(reference)[0], max(reference)[0] + 1)
    extra = [min(shortest_at(front, k) / shortest_at(reference, k) - 1, 1.0) for k in spanned]
    return 100 * sum(extra) / len(extra)
