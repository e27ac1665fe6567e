"""Adding and dropping reloads, and lightening a route that breaks a limit."""

import math

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CUSTOMER, RELOAD
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import distance_of
from hheda_core.kernels.rng import below, uniform
from hheda_core.model.arrays import Ints, Records
from hheda_core.solvers.plus.fleet.routes import NO_GAP
from hheda_core.solvers.plus.solution import Solution, depot_of, remove_stop

NEW_TRIP = -1
"""A label that no trip of a refreshed route has."""


@helper
def relabel(visits: Records, node: int, label: int) -> None:
    """From a customer to the end of its trip."""
    old = visits[node].trip
    while visits[node].stop != 0 and visits[node].trip == old:
        visits[node].trip = label
        node = visits[node].next


@inline
def drop_needless_reload(data: FleetData, solution: Solution, index: int) -> bool:
    """Join two trips whose loads fit as one. The route is then stale."""
    route, visits = solution.routes[index], solution.visits
    legs, loads = solution.gaps.legs, solution.gaps.loads
    gap = route.first_gap if data.kinds[route.kind].reloads else NO_GAP
    while gap != NO_GAP:
        after = legs[gap].following
        fits = legs[gap].head_role == RELOAD
        for load in range(loads.shape[1] if fits else 0):
            first = loads[gap, load].most_before + loads[after, load].undelivered
            second = loads[after, load].most_after + loads[gap, load].picked_up
            fits &= max(first, second) <= data.capacity[route.kind, load]
        if fits:
            relabel(visits, after, visits[legs[gap].node].trip)
            return True
        gap = after
    return False


@inline
def lighten(data: FleetData, solution: Solution, index: int, rng: Ints) -> None:
    """Take a step towards a route that keeps its limits. It is then stale."""
    route, visits, home = solution.routes[index], solution.visits, depot_of(solution, index)
    waiting, node = solution.totals[0].unassigned, visits[home].next
    gap = solution.gaps.legs[route.first_gap if route.overloaded == NO_GAP else route.overloaded]
    trip = visits[gap.head if gap.head_role == CUSTOMER else gap.node].trip
    picked = candidates = 0
    while node != home:
        following = visits[node].next
        if not data.allowed[node, route.kind]:
            remove_stop(solution, node)
        elif route.overloaded == NO_GAP or visits[node].trip == trip:
            candidates += 1
            picked = node if below(rng, candidates) == 0 else picked
        node = following
    if solution.totals[0].unassigned > waiting:
        return
    may_reload = (
        route.overloaded != NO_GAP and data.kinds[route.kind].reloads and uniform(rng) < 0.6
    )
    split = _best_split(data, solution, index, trip) if may_reload else 0
    if split:
        relabel(visits, split, NEW_TRIP)
        return
    for _ in range(1 + below(rng, 2 + candidates // 4)):
        if visits[picked].stop != 0:
            remove_stop(solution, picked)
            picked = visits[picked].next


@inline
def _best_split(data: FleetData, solution: Solution, index: int, trip: int) -> int:
    """The customer before whom a reload makes a trip fit, at the least detour. 0 for none."""
    route, legs, loads = solution.routes[index], solution.gaps.legs, solution.gaps.loads
    depot, number, best, least = data.kinds[route.kind].depot, route.first_gap, 0, math.inf
    while number != NO_GAP:
        gap = legs[number]
        is_inside = gap.head_role == CUSTOMER and gap.tail_role == CUSTOMER
        if is_inside and solution.visits[number].trip == trip:
            detour = (
                distance_of(data.network, gap.tail, depot)
                + distance_of(data.network, depot, gap.head)
                - gap.leg
            )
            for load in range(loads.shape[1]):
                first = loads[number, load].most_before - loads[number, load].undelivered
                second = loads[number, load].most_after - loads[number, load].picked_up
                if max(first, second) > data.capacity[route.kind, load]:
                    detour = math.inf
            if detour < least:
                best, least = number, detour
        number = gap.following
    return best
