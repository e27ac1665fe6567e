"""The operators of HHEDA+. Each disturbs the solution; the customers it removes are put back."""

from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.rng import below, uniform
from hheda_core.model.arrays import Ints, Tour
from hheda_core.solvers.plus.solution import (
    UNASSIGNED,
    Solution,
    depot_of,
    link,
    remove_stop,
    touch,
)

OPERATORS = {"long strings": 0.5, "short strings": 1.3, "tails": 2.2}
"""With the odds of each, which give them about equal time."""
LONG_STRINGS, SHORT_STRINGS, TAILS = range(len(OPERATORS))


@inline
def perturb(
    near: Tour,
    solution: Solution,
    operator: int,
    string: float,
    rng: Ints,
) -> None:
    """Apply an operator to the first customer of `near`. Touched routes are stale afterwards."""
    removed, seed = 0.0, near[0]
    if operator == LONG_STRINGS:
        removed = string + 6
    elif operator == SHORT_STRINGS:
        removed = string
    elif solution.visits[seed].route == UNASSIGNED:
        removed = 6.0
    else:
        exchange_tails(solution, seed, _in_another_route(near, solution, rng))
        if uniform(rng) < 0.5:
            removed = 4.0
    if removed > 0:
        remove_strings(near, solution, removed, rng)


@helper
def remove_strings(near: Tour, solution: Solution, mean: float, rng: Ints) -> None:
    """Cut a string out of each of the first few routes met (Christiaens and Vanden Berghe)."""
    visits = solution.visits
    mean_size = (len(solution.routes) - 1) / max(solution.totals[0].vehicles, 1)
    longest = min(mean, mean_size)
    strings = int(1 + uniform(rng) * (4 * mean / (1 + longest) - 1))
    for centre in near:
        index = visits[centre].route
        if index == UNASSIGNED or solution.routes[index].ruined:
            continue
        solution.routes[index].ruined = True
        size = max(solution.routes[index].length, 1)
        length = int(1 + uniform(rng) * min(size, longest))
        spared = 0  # a run inside the string that stays
        if 1 < length < size and uniform(rng) < 0.5:
            spared = 1 + below(rng, size - length)
        first = last = centre
        to_the_left = below(rng, length + spared)
        for grown in range(length + spared - 1):
            room_left, room_right = (
                visits[visits[first].previous].stop,
                visits[visits[last].next].stop,
            )
            if room_left and (grown < to_the_left or not room_right):
                first = visits[first].previous
            elif room_right:
                last = visits[last].next
        spared_from = 1 + below(rng, length - 1)
        for offset in range(length + spared):
            if visits[first].stop == 0:
                break
            following = visits[first].next
            if not spared_from <= offset < spared_from + spared:
                remove_stop(solution, first)
            first = following
        strings -= 1
        if strings == 0:
            return


@helper
def exchange_tails(solution: Solution, node: int, other: int) -> None:
    """After `node` comes `other` and the rest of its route; that route gets `node`'s old tail."""
    visits = solution.visits
    if other == 0:
        return
    mine, theirs = visits[node].route, visits[other].route
    home, other_home = depot_of(solution, mine), depot_of(solution, theirs)
    tail, last = visits[node].next, visits[home].previous
    cut, other_last = visits[other].previous, visits[other_home].previous
    hang(solution, node, other, other_last, home)
    hang(solution, cut, tail, last, other_home)


@inline
def hang(solution: Solution, after: int, first: int, last: int, before: int) -> None:
    """Put the chain `first`..`last` between two nodes. It is empty if `first` is a depot."""
    visits, route = solution.visits, solution.visits[before].route
    touch(solution, route)
    if visits[first].stop == 0:
        link(visits, after, before)
        return
    link(visits, after, first)
    link(visits, last, before)
    while first != before:
        visits[first].route = route
        first = visits[first].next


@inline
def _in_another_route(near: Tour, solution: Solution, rng: Ints) -> int:
    """Than the first's; the nearer the likelier. Or 0."""
    for customer in near:
        route = solution.visits[customer].route
        if route != UNASSIGNED and route != solution.visits[near[0]].route and uniform(rng) < 0.2:
            return int(customer)
    return 0
