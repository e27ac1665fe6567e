"""The operators of HHEDA+. Each disturbs the draft; the customers it sets loose are put back."""

from hheda_core.jit import helper, inline
from hheda_core.model.arrays import Ints
from hheda_core.model.chance import below, uniform
from hheda_core.model.rules import Problem
from hheda_core.plus.draft import LOOSE, Draft, depot_of, empty_route, link, take_out, touch
from hheda_core.plus.ground import Ground

OPERATORS = ("long strings", "short strings", "tails", "reversal", "related", "segments", "split")
LONG_STRINGS, SHORT_STRINGS, TAILS, REVERSAL, RELATED, SEGMENTS, SPLIT = range(len(OPERATORS))


@helper
def disturb(
    problem: Problem, ground: Ground, draft: Draft, operator: int, seed: int, dice: Ints
) -> None:
    """Apply an operator around customer `seed`. Touched routes are stale afterwards."""
    removed = 0.0
    if operator == LONG_STRINGS:
        removed = 10.0
    elif operator == SHORT_STRINGS:
        removed = 3.0
    elif draft.visits[seed].route == LOOSE:
        removed = 6.0
    elif operator == RELATED:
        remove_related(problem, ground, draft, seed, dice)
    else:
        other = _near(ground, seed, dice)
        if operator == TAILS:
            exchange_tails(draft, seed, _in_another_route(ground, draft, seed, dice))
        elif operator == REVERSAL:
            reverse_run(draft, seed, other, dice)
        elif operator == SEGMENTS:
            swap_segments(draft, seed, _in_another_route(ground, draft, seed, dice), dice)
        elif draft.totals[0].vehicles < problem.vehicles:
            exchange_tails(draft, seed, depot_of(draft, empty_route(draft)))
        if uniform(dice) < 0.5:
            removed = 4.0
    if removed > 0:
        remove_strings(ground, draft, seed, removed, dice)


@helper
def remove_strings(ground: Ground, draft: Draft, seed: int, mean: float, dice: Ints) -> None:
    """Cut a string out of each of a few routes near `seed` (Christiaens and Vanden Berghe)."""
    visits = draft.visits
    mean_size = (len(draft.routes) - 1) / max(draft.totals[0].vehicles, 1)
    longest = min(mean, mean_size)
    strings = int(1 + uniform(dice) * (4 * mean / (1 + longest) - 1))
    for centre in ground.neighbours[seed]:
        index = visits[centre].route
        if index == LOOSE or draft.routes[index].ruined:
            continue
        draft.routes[index].ruined = True
        size = max(draft.routes[index].length, 1)
        length = int(1 + uniform(dice) * min(size, longest))
        spared = 0  # a run inside the string that stays
        if 1 < length < size and uniform(dice) < 0.5:
            spared = 1 + below(dice, size - length)
        first = last = centre
        to_the_left = below(dice, length + spared)
        for grown in range(length + spared - 1):
            room_left, room_right = (
                visits[visits[first].previous].stop,
                visits[visits[last].next].stop,
            )
            if room_left and (grown < to_the_left or not room_right):
                first = visits[first].previous
            elif room_right:
                last = visits[last].next
        spared_from = 1 + below(dice, length - 1)
        for offset in range(length + spared):
            if visits[first].stop == 0:
                break
            following = visits[first].next
            if not spared_from <= offset < spared_from + spared:
                take_out(draft, first)
            first = following
        strings -= 1
        if strings == 0:
            return


@inline
def remove_related(problem: Problem, ground: Ground, draft: Draft, seed: int, dice: Ints) -> None:
    """Set loose `seed` and a few neighbours who are served when it is, or when it should be."""
    stop, visit = problem.stops[seed], draft.visits[seed]
    moment = min(max(visit.arrival, stop.opens), stop.closes)
    span = 2 * (visit.departure - draft.visits[visit.previous].departure)
    wanted = 2 + below(dice, 6)
    for customer in ground.neighbours[seed]:
        other = draft.visits[customer]
        if other.route == LOOSE:
            continue
        close = abs(other.arrival - moment) <= span or abs(other.arrival - visit.arrival) <= span
        if customer == seed or (close and uniform(dice) < 0.7):
            take_out(draft, customer)
            wanted -= 1
            if wanted == 0:
                return


@helper
def exchange_tails(draft: Draft, node: int, other: int) -> None:
    """After `node` comes `other` and the rest of its route; that route gets `node`'s old tail."""
    visits = draft.visits
    if other == 0:
        return
    mine, theirs = visits[node].route, visits[other].route
    home, other_home = depot_of(draft, mine), depot_of(draft, theirs)
    tail, last = visits[node].next, visits[home].previous
    cut, other_last = visits[other].previous, visits[other_home].previous
    _hang(draft, node, other, other_last, home)
    _hang(draft, cut, tail, last, other_home)


@inline
def _hang(draft: Draft, after: int, first: int, last: int, before: int) -> None:
    """Put the chain `first`..`last` between two nodes. It is empty if `first` is a depot."""
    visits, route = draft.visits, draft.visits[before].route
    touch(draft, route)
    if visits[first].stop == 0:
        link(visits, after, before)
        return
    link(visits, after, first)
    link(visits, last, before)
    while first != before:
        visits[first].route = route
        first = visits[first].next


@inline
def swap_segments(draft: Draft, node: int, other: int, dice: Ints) -> None:
    """A run that starts at `other` comes after `node`, for the run, maybe empty, that was there."""
    visits = draft.visits
    if other == 0:
        return
    given = below(dice, 6)
    last, other_last = _ahead(draft, node, given), _ahead(draft, other, below(dice, 6))
    first = visits[node].next if last != node else depot_of(draft, 0)
    resume, cut, other_resume = visits[last].next, visits[other].previous, visits[other_last].next
    _hang(draft, node, other, other_last, resume)
    _hang(draft, cut, first, last, other_resume)


@inline
def reverse_run(draft: Draft, node: int, other: int, dice: Ints) -> None:
    """Reverse the stops between two of one route, or those up to an end, or the whole route."""
    visits, index = draft.visits, draft.visits[node].route
    home = depot_of(draft, index)
    if visits[other].route == index and other != node:
        walker = node
        while walker != home and walker != other:
            walker = visits[walker].next
        first, last = (node, other) if walker == other else (other, node)
        first = visits[first].next
    else:
        kind = below(dice, 3)
        first = node if kind == 0 else visits[home].next
        last = node if kind == 1 else visits[home].previous
    before, after = visits[first].previous, visits[last].next
    walker = first
    while walker != after:
        visit = visits[walker]
        walker, visit.next, visit.previous = visit.next, visit.previous, visit.next
    link(visits, before, last)
    link(visits, first, after)
    touch(draft, index)


@inline
def _ahead(draft: Draft, node: int, steps: int) -> int:
    for _ in range(steps):
        if draft.visits[draft.visits[node].next].stop != 0:
            node = draft.visits[node].next
    return node


@inline
def _near(ground: Ground, seed: int, dice: Ints) -> int:
    return int(ground.neighbours[seed, below(dice, min(ground.neighbours.shape[1], 12))])


@helper
def _in_another_route(ground: Ground, draft: Draft, seed: int, dice: Ints) -> int:
    """A customer near `seed`, the nearer the likelier, or 0."""
    for customer in ground.neighbours[seed]:
        route = draft.visits[customer].route
        if route != LOOSE and route != draft.visits[seed].route and uniform(dice) < 0.2:
            return int(customer)
    return 0
