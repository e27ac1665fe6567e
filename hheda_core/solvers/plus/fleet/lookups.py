"""What is worked out about a fleet's problem once, and every thread then reads."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.fleet_proofs import why_hopeless
from hheda_core.kernels.fleet.data import USUAL_MARGIN, FleetData
from hheda_core.kernels.fleet.tours import ENTRY, Pricing, entry_of, new_pricing, price_route
from hheda_core.kernels.jit import kernel
from hheda_core.model.arrays import Flags, Floats, Tour
from hheda_core.model.problem import Problem
from hheda_core.solvers.plus.neighbourhood import new_neighbourhood


class Lookups(NamedTuple):
    neighbours: Tour
    alone: Floats
    """[customer, kind]: the price of a duty with that one stop."""
    on_time_alone: Floats
    punctual: Flags
    """For each customer, whether any such duty is on time."""
    hopeless: Flags
    """No plan serves these."""
    lost: int
    """Their worth."""
    sizes: Floats
    """Each customer's share of the largest vehicle."""
    patches: Floats
    """Customers with one number lie together, and the numbers rise towards the first depot."""


def lookups_of(problem: Problem, data: FleetData) -> Lookups:
    alone, on_time = np.full(data.allowed.shape, math.inf), np.zeros(data.allowed.shape)
    _price_alone(new_pricing(data), np.zeros(1, ENTRY), alone, on_time)
    hopeless = np.zeros(len(data.stops), np.bool_)
    hopeless[list(why_hopeless(problem)) if data.may_leave_out else []] = True
    lost, loads = int(data.stops["worth"][hopeless].sum()), np.maximum(data.delivery, data.pickup)
    sizes = (loads / np.minimum(data.capacity.max(axis=0), loads.sum(axis=0) + 1)).max(axis=1)
    neighbours = new_neighbourhood(problem.instance, data.network).neighbours
    punctual, patches = on_time.max(axis=1) > 0, _patches(problem, neighbours)
    return Lookups(neighbours, alone, on_time, punctual, hopeless, lost, sizes, patches)


def _patches(problem: Problem, neighbours: Tour) -> Floats:
    patches, customers = np.zeros(len(neighbours)), np.arange(1, len(neighbours))
    for customer in customers[np.argsort(-problem.instance.legs(0 * customers, customers)[0])]:
        if not patches[customer]:
            near = neighbours[customer]
            patches[near[patches[near] == 0]] = patches.max() + 1
    return patches


@kernel
def _price_alone(pricing: Pricing, route: Tour, prices: Floats, on_time: Floats) -> None:
    for customer in range(1, pricing.data.customers + 1):
        for which in range(len(pricing.data.kinds)):
            route[0] = entry_of(customer, which, USUAL_MARGIN, False)
            prices[customer, which], punctual = price_route(pricing, route)
            on_time[customer, which] = punctual if prices[customer, which] < math.inf else 0.0
