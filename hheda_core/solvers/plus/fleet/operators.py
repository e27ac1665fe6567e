"""The operators that a fleet adds: they change a route's direction, vehicle, trips or margin."""

import numpy as np

from hheda_core.kernels.fleet.data import WIDEST_MARGIN, FleetData
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.rng import below, uniform
from hheda_core.model.arrays import Floats, Ints, Tour
from hheda_core.solvers.plus import operators as plain
from hheda_core.solvers.plus.chain import Chain
from hheda_core.solvers.plus.fleet.reloads import NEW_TRIP, relabel
from hheda_core.solvers.plus.fleet.routes import NO_KIND
from hheda_core.solvers.plus.operators import hang, remove_strings
from hheda_core.solvers.plus.solution import (
    UNASSIGNED,
    Solution,
    depot_of,
    empty_route,
    link,
    touch,
)

OPERATORS = plain.OPERATORS | {
    "reversal": 0.5,
    "hand over": 1.0,
    "reload": 1.0,
    "trip": 1.0,
    "margin": 6.0,
}
REVERSAL, HAND_OVER, RELOAD, TRIP, MARGIN = range(len(plain.OPERATORS), len(OPERATORS))


def idle_operators(data: FleetData) -> tuple[str, ...]:
    """Those that have nothing to work on."""
    one_kind, reloads = len(data.kinds) == 1, data.kinds["reloads"].any()
    idle = ("hand over",) * one_kind + (() if reloads else ("reload", "trip"))
    return idle if data.delays is not None and data.kinds["per_time"].any() else (*idle, "margin")


@helper
def perturb(data: FleetData, alone: Floats, chain: Chain, near: Tour, operator: int) -> None:
    """Apply an operator to the first customer of `near`. Touched routes are stale afterwards."""
    solution, episode, rng, seed = chain.solution, chain.episode[0], chain.rng, near[0]
    index = solution.visits[seed].route
    if operator < REVERSAL or index == UNASSIGNED:
        plain.perturb(near, solution, operator, episode.string, rng)
        return
    removed = 4.0 if uniform(rng) < 0.5 else 0.0
    if operator == REVERSAL:
        _reverse_run(solution, seed, near[below(rng, min(len(near), 12))], rng)
    elif operator == HAND_OVER:
        _hand_over(data, near, solution, seed, rng)
        removed = 10 * uniform(rng) ** 2
    elif operator == RELOAD:
        _move_reload(solution, seed, rng)
    elif operator == TRIP:
        free = NO_KIND
        if solution.totals[0].vehicles < episode.vehicles:
            free = _free_kind(data, solution.gaps.used, alone, seed, rng)
        _move_trip(solution, seed, free, rng)
    else:
        touch(solution, index)
        margin = solution.routes[index].margin + (1 + below(rng, 3)) * (2 * below(rng, 2) - 1)
        solution.routes[index].margin, removed = min(max(margin, 0), WIDEST_MARGIN), 0.0
    if removed >= 1:
        remove_strings(near, solution, removed, rng)


@inline
def _reverse_run(solution: Solution, node: int, other: int, rng: Ints) -> None:
    """Reverse the stops between two of one route, or those up to an end, or the whole route."""
    visits, index = solution.visits, solution.visits[node].route
    home = depot_of(solution, index)
    if visits[other].route == index and other != node:
        cursor = node
        while cursor != home and cursor != other:
            cursor = visits[cursor].next
        first, last = (node, other) if cursor == other else (other, node)
        first = visits[first].next
    else:
        kind = below(rng, 3)
        first = node if kind == 0 else visits[home].next
        last = node if kind == 1 else visits[home].previous
    before, after = visits[first].previous, visits[last].next
    cursor = first
    while cursor != after:
        visit = visits[cursor]
        cursor, visit.next, visit.previous = visit.next, visit.previous, visit.next
    link(visits, before, last)
    link(visits, first, after)
    touch(solution, index)


@inline
def _free_kind(data: FleetData, used: Ints, alone: Floats, customer: int, rng: Ints) -> int:
    """Any that has a vehicle to spare and can serve the customer."""
    chosen, count = NO_KIND, 0
    for which in range(len(used)):
        if used[which] < data.kinds[which].count and alone[customer, which] < np.inf:
            count += 1
            chosen = which if below(rng, count) == 0 else chosen
    return chosen


@inline
def _hand_over(data: FleetData, near: Tour, solution: Solution, seed: int, rng: Ints) -> None:
    """To a spare vehicle of another kind, or in exchange with one that is out, likelier nearby."""
    kinds = len(data.kinds)
    routes, index = solution.routes, solution.visits[seed].route
    own = routes[index].kind
    which, other = (own + 1 + below(rng, kinds - 1)) % kinds, UNASSIGNED
    if len(data.surcharges) and uniform(rng) < 0.7:  # to the first that is usual for the seed
        for _ in range(kinds):
            if which != own and data.surcharges[seed, which] == 0:
                break
            which = (which + 1) % kinds
    if solution.gaps.used[which] >= data.kinds[which].count or uniform(rng) < 0.3:
        count = 0
        for slot in range(solution.totals[0].slots):
            if routes[slot].counted == which:
                count += 1
                other = slot if below(rng, count) == 0 else other
        for customer in near[: below(rng, 60)]:
            slot = solution.visits[customer].route
            if slot != UNASSIGNED and routes[slot].kind == which:
                other = slot
                break
    if other != UNASSIGNED:
        touch(solution, other)
        routes[other].kind = own
    touch(solution, index)
    routes[index].kind = which


@inline
def _ends_of_trip(solution: Solution, node: int) -> tuple[int, int]:
    visits, first, last = solution.visits, node, node
    trip = visits[node].trip
    while visits[visits[first].previous].stop != 0 and visits[visits[first].previous].trip == trip:
        first = visits[first].previous
    while visits[visits[last].next].stop != 0 and visits[visits[last].next].trip == trip:
        last = visits[last].next
    return first, last


@inline
def _move_reload(solution: Solution, seed: int, rng: Ints) -> None:
    """The next reload or the last comes to stand before `seed`, or a new one does, or one goes."""
    visits, trip = solution.visits, solution.visits[seed].trip
    first, choice = _ends_of_trip(solution, seed)[0], below(rng, 4)
    touch(solution, visits[seed].route)
    relabel(visits, seed, trip + 1 if choice < 2 else NEW_TRIP - 1)
    if first != seed and choice % 2 == 1:
        relabel(visits, first, trip + 1 if choice == 1 else trip - 1)


@inline
def _move_trip(solution: Solution, seed: int, free: int, rng: Ints) -> None:
    """To the start of any duty or the end of any trip, or to a spare vehicle."""
    visits, (first, last) = solution.visits, _ends_of_trip(solution, seed)
    other = 1 + below(rng, len(solution.routes) - 1)
    index = visits[other].route
    if index == UNASSIGNED:
        return
    after = depot_of(solution, index) if uniform(rng) < 0.3 else _ends_of_trip(solution, other)[1]
    if free != NO_KIND and uniform(rng) < 0.2:
        index = empty_route(solution)
        solution.routes[index].kind, after = free, depot_of(solution, index)
    if after != last:
        relabel(visits, first, NEW_TRIP)
        touch(solution, visits[seed].route)
        link(visits, visits[first].previous, visits[last].next)
        hang(solution, after, first, last, visits[after].next)
