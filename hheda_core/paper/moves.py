"""The eleven moves, the paper's low-level heuristics.

A move takes two routes with room to grow, and returns their new sizes, or `NOTHING` when it has
nothing to work on. The first five leave the second route alone.
"""

from typing import NamedTuple

from hheda_core.jit import helper, inline
from hheda_core.model.arrays import Ints, Tour
from hheda_core.model.chance import below
from hheda_core.model.rules import Problem, is_early, is_late, service_start

MOVES = (
    "Reverse a run of stops",
    "Swap two stops that are not neighbours",
    "Swap two neighbours",
    "Move one stop within its route",
    "Swap a late stop with an early one",
    "Move one stop to another route",
    "Swap one stop for one",
    "Move two consecutive stops",
    "Swap two consecutive stops for two",
    "Swap two consecutive stops for one",
    "Swap a late stop with another route's early one",
)
MOVE_COUNT = len(MOVES)
WITHIN_A_ROUTE = 5
NOTHING = (-1, -1)


class RoutePair(NamedTuple):
    first: Tour
    second: Tour


@helper
def make_move(
    problem: Problem, move: int, pair: RoutePair, sizes: tuple[int, int], dice: Ints
) -> tuple[int, int]:
    """Apply `MOVES[move]`, which the paper numbers `move + 1`."""
    route, other = pair.first[: sizes[0]], pair.second[: sizes[1]]
    if move == 0:
        done = reverse_run(route, dice)
    elif move == 1:
        done = swap_distant(route, dice)
    elif move == 2:
        done = swap_neighbours(route, dice)
    elif move == 3:
        done = shift_stop(route, dice)
    elif move == 4 or move == 10:
        done = swap_late_with_early(problem, route, route if move == 4 else other, dice)
    else:
        given, taken = ((1, 0), (1, 1), (2, 0), (2, 2), (2, 1))[move - WITHIN_A_ROUTE]
        return exchange(pair, sizes, given, taken, dice)
    return sizes if done else NOTHING


@inline
def reverse_run(route: Tour, dice: Ints) -> bool:
    if len(route) < 2:
        return False
    one, other = _two_of(len(route), dice)
    low, high = min(one, other), max(one, other)
    while low < high:
        route[low], route[high] = route[high], route[low]
        low, high = low + 1, high - 1
    return True


@inline
def swap_distant(route: Tour, dice: Ints) -> bool:
    if len(route) < 3:
        return False
    one, other = _two_of(len(route) - 1, dice)
    low, high = min(one, other), max(one, other) + 1
    route[low], route[high] = route[high], route[low]
    return True


@inline
def swap_neighbours(route: Tour, dice: Ints) -> bool:
    if len(route) < 2:
        return False
    low = below(dice, len(route) - 1)
    route[low], route[low + 1] = route[low + 1], route[low]
    return True


@inline
def shift_stop(route: Tour, dice: Ints) -> bool:
    if len(route) < 2:
        return False
    source, target = _two_of(len(route), dice)
    customer, step = route[source], 1 if target > source else -1
    while source != target:
        route[source] = route[source + step]
        source += step
    route[target] = customer
    return True


@inline
def swap_late_with_early(problem: Problem, route: Tour, other: Tour, dice: Ints) -> bool:
    late = _draw_mistimed(problem, route, True, dice)
    early = _draw_mistimed(problem, other, False, dice) if late >= 0 else -1
    if early < 0:
        return False
    route[late], other[early] = other[early], route[late]
    return True


@inline
def exchange(
    pair: RoutePair, sizes: tuple[int, int], given: int, taken: int, dice: Ints
) -> tuple[int, int]:
    """Moves 6 to 10: `given` consecutive stops of the first route for `taken` of the second."""
    size, other_size = sizes
    if size < given or other_size < taken:
        return NOTHING
    route, other = pair
    here, there = below(dice, size - given + 1), below(dice, other_size - taken + 1)
    for offset in range(taken):
        route[here + offset], other[there + offset] = other[there + offset], route[here + offset]
    moved = given - taken
    for index in range(other_size - 1, there + taken - 1, -1):
        other[index + moved] = other[index]
    for offset in range(taken, given):
        other[there + offset] = route[here + offset]
    for index in range(here + given, size):
        route[index - moved] = route[index]
    return size - moved, other_size + moved


@inline
def _two_of(count: int, dice: Ints) -> tuple[int, int]:
    one = below(dice, count)
    return one, (one + 1 + below(dice, count - 1)) % count


@helper
def _draw_mistimed(problem: Problem, route: Tour, late: bool, dice: Ints) -> int:
    """The position of a random stop whose arrival is late (or else early), or -1."""
    clock, here, chosen, seen = problem.stops[0].opens, 0, -1, 0
    for position in range(len(route)):
        stop = problem.stops[route[position]]
        arrival = clock + problem.duration[here, route[position]]
        if is_late(stop, arrival) if late else is_early(stop, arrival):
            seen += 1
            if below(dice, seen) == 0:
                chosen = position
        clock, here = service_start(stop, arrival, problem.waits) + stop.service, route[position]
    return chosen
