"""Each customer's nearest others, which every thread of a search reads."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.jit import kernel
from hheda_core.kernels.network import Network, distance_of
from hheda_core.model.arrays import Floats, Tour
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Tables

NEIGHBOURS = 100


class Neighbourhood(NamedTuple):
    neighbours: Tour
    """For each customer itself, then the nearest others."""
    shortcuts: bool
    """Whether calling at a stop can be quicker than driving past it."""


def new_neighbourhood(instance: Instance, network: Network) -> Neighbourhood:
    shortcuts, customers = isinstance(instance.travel, Tables), instance.size
    neighbours = np.zeros((customers + 1, min(NEIGHBOURS, customers)), np.uint16)
    _find_nearest(network, shortcuts, neighbours, np.zeros(neighbours.shape[1]))
    return Neighbourhood(neighbours, shortcuts)


@kernel
def _find_nearest(network: Network, both_ways: bool, neighbours: Tour, ways: Floats) -> None:
    customers, last = len(neighbours) - 1, len(ways) - 1
    for customer in range(1, customers + 1):
        nearest = neighbours[customer]
        for place in range(last + 1):
            ways[place] = math.inf
        nearest[0], ways[0] = customer, -1.0
        # Ties go to those who follow in the file, so that stops at one address differ in theirs.
        for ahead in range(customer + 1, customer + customers):
            other = ahead - customers * (ahead > customers)
            way, place = distance_of(network, customer, other), last
            if both_ways and way < ways[last]:
                way += distance_of(network, other, customer)
            if way < ways[last]:
                while ways[place - 1] > way:
                    ways[place], nearest[place] = ways[place - 1], nearest[place - 1]
                    place -= 1
                ways[place], nearest[place] = way, other
