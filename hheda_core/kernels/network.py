"""Distances and travel times, as kernels read them.

A large day with coordinates has no matrices: at 5,000 stops they would take 400 MB and seconds to
fill, and a square root is quicker than a read from so much memory.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.jit import inline
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance, shared_matrices
from hheda_core.model.travel import EARTH_RADIUS_KM, Estimate, PlaneAtSpeed, Tables, on_sphere

MOST_TABULATED = 400
"""Up to so many stops, matrices fit the processor's cache."""
_SMALL_SINE = 0.01
"""Below it (127 km), four terms of the arc sine's series are exact to the last digit."""


class Network(NamedTuple):
    distance: Floats
    """[from, to], or empty where `points` take its place."""
    duration: Floats
    points: Floats
    """(x, y, z) rows: on a plane, or on a sphere with a radius of 1."""
    diameter: float
    """Of the sphere, with the detour. 0 on a plane."""
    pace: float
    """Time for a unit of distance."""


def network_of(instance: Instance, *, searched: bool = True) -> Network:
    """Only a search looks at legs often enough for matrices to pay."""
    travel, empty = instance.travel, np.zeros((0, 0))
    if isinstance(travel, Tables) or (searched and instance.size <= MOST_TABULATED):
        return Network(*shared_matrices(instance), empty, 0.0, 0.0)
    assert instance.coordinates is not None
    if isinstance(travel, Estimate):
        points = np.column_stack(on_sphere(instance.coordinates))
        diameter = 2 * EARTH_RADIUS_KM * travel.detour
        return Network(empty, empty, points, diameter, 60 / travel.speed)
    points = np.zeros((len(instance.ids), 3))
    points[:, :2] = instance.coordinates
    pace = travel.hour / travel.speed if isinstance(travel, PlaneAtSpeed) else 1.0
    return Network(empty, empty, points, 0.0, pace)


@inline
def leg_of(network: Network, start: int, end: int) -> tuple[float, float]:
    """Its distance and its time."""
    if len(network.points) == 0:
        return network.distance[start, end], network.duration[start, end]
    points = network.points
    x, y = points[start, 0] - points[end, 0], points[start, 1] - points[end, 1]
    z = points[start, 2] - points[end, 2]
    length = math.sqrt(x * x + y * y + z * z)
    if network.diameter > 0:
        length = network.diameter * _arc_sine(length / 2)
    return length, length * network.pace


@inline
def distance_of(network: Network, start: int, end: int) -> float:
    return leg_of(network, start, end)[0]


@inline
def minutes_of(network: Network, start: int, end: int) -> float:
    return leg_of(network, start, end)[1]


@inline
def _arc_sine(sine: float) -> float:
    if sine > _SMALL_SINE:
        return math.asin(min(sine, 1.0))
    square = sine * sine
    return sine + sine * square * (1 / 6 + square * (3 / 40 + square * (15 / 336)))
