"""The eleven moves, the paper's low-level heuristics.

A move takes two routes with room to grow, and returns their new sizes, or `NOTHING` when it has
nothing to work on. The first five leave the second route alone.
"""

from typing import NamedTuple

from hheda_core.kernels.drive import drive_to, is_early, is_late, set_out
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below
from hheda_core.model.arrays import Ints, Tour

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
REVERSE, SWAP_DISTANT, SWAP_NEIGHBOURS, SHIFT, SWAP_MISTIMED, RELOCATE, SWAP_ACROSS = range(7)
SWAP_MISTIMED_ACROSS = 10
NOTHING = (-1, -1)


class RoutePair(NamedTuple):
    first: Tour
    second: Tour


@helper
def make_move(
    problem: ProblemData, move: int, pair: RoutePair, sizes: tuple[int, int], rng: Ints
) -> tuple[int, int]:
    """Apply `MOVES[move]`, which the paper numbers `move + 1`."""
    route, other = pair.first[: sizes[0]], pair.second[: sizes[1]]
    if move == REVERSE:
        done = reverse_run(route, rng)
    elif move == SWAP_DISTANT:
        done = swap_distant(route, rng)
    elif move == SWAP_NEIGHBOURS:
        done = swap_neighbours(route, rng)
    elif move == SHIFT:
        done = shift_stop(route, rng)
    elif move in (SWAP_MISTIMED, SWAP_MISTIMED_ACROSS):
        done = swap_late_with_early(problem, route, route if move == SWAP_MISTIMED else other, rng)
    else:
        given, taken = ((1, 0), (1, 1), (2, 0), (2, 2), (2, 1))[move - WITHIN_A_ROUTE]
        return exchange(pair, sizes, given, taken, rng)
    return sizes if done else NOTHING


@inline
def reverse_run(route: Tour, rng: Ints) -> bool:
    if len(route) < 2:
        return False
    one, other = _two_of(len(route), rng)
    low, high = min(one, other), max(one, other)
    while low < high:
        route[low], route[high] = route[high], route[low]
        low, high = low + 1, high - 1
    return True


@inline
def swap_distant(route: Tour, rng: Ints) -> bool:
    if len(route) < 3:
        return False
    one, other = _two_of(len(route) - 1, rng)
    low, high = min(one, other), max(one, other) + 1
    route[low], route[high] = route[high], route[low]
    return True


@inline
def swap_neighbours(route: Tour, rng: Ints) -> bool:
    if len(route) < 2:
        return False
    low = below(rng, len(route) - 1)
    route[low], route[low + 1] = route[low + 1], route[low]
    return True


@inline
def shift_stop(route: Tour, rng: Ints) -> bool:
    if len(route) < 2:
        return False
    source, target = _two_of(len(route), rng)
    customer, step = route[source], 1 if target > source else -1
    while source != target:
        route[source] = route[source + step]
        source += step
    route[target] = customer
    return True


@inline
def swap_late_with_early(problem: ProblemData, route: Tour, other: Tour, rng: Ints) -> bool:
    late = _draw_mistimed(problem, route, True, rng)
    early = _draw_mistimed(problem, other, False, rng) if late >= 0 else -1
    if early < 0:
        return False
    route[late], other[early] = other[early], route[late]
    return True


@inline
def exchange(
    pair: RoutePair, sizes: tuple[int, int], given: int, taken: int, rng: Ints
) -> tuple[int, int]:
    """Moves 6 to 10: `given` consecutive stops of the first route for `taken` of the second."""
    size, other_size = sizes
    if size < given or other_size < taken:
        return NOTHING
    route, other = pair
    here, there = below(rng, size - given + 1), below(rng, other_size - taken + 1)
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
def _two_of(count: int, rng: Ints) -> tuple[int, int]:
    one = below(rng, count)
    return one, (one + 1 + below(rng, count - 1)) % count


@helper
def _draw_mistimed(problem: ProblemData, route: Tour, late: bool, rng: Ints) -> int:
    """The position of a random stop whose arrival is late (or else early), or -1."""
    stage, chosen, seen = set_out(problem.shift_start), -1, 0
    for position in range(len(route)):
        stage, stop = drive_to(problem, stage, route[position]), problem.stops[route[position]]
        if is_late(stop, stage.arrival) if late else is_early(stop, stage.arrival):
            seen += 1
            if below(rng, seen) == 0:
                chosen = position
    return chosen
