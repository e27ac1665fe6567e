"""Annealed ruin and recreate: perturb the solution, put it together again, keep it or undo."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import drive_to, is_late, set_out
from hheda_core.kernels.front import Front, claim, would_enter
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.network import distance_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below, roulette, uniform
from hheda_core.model.arrays import Flags, Floats, Ints, Records, Tour, record_type
from hheda_core.solvers.plus.episode import (
    EPISODE_FIELDS,
    cool,
    may_write,
    pick_seed,
    sort_in,
)
from hheda_core.solvers.plus.insertion import Inserter, insert, new_inserter
from hheda_core.solvers.plus.matrices import learn_places
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.operators import perturb
from hheda_core.solvers.plus.solution import (
    DEVIATION_STEPS,
    UNASSIGNED,
    Checkpoint,
    Solution,
    depot_of,
    new_solution,
    refresh,
    refresh_touched,
    remove_stop,
    settle,
    write_tour,
)

EPISODE = record_type(
    **EPISODE_FIELDS,
    grading=np.float64,  # the price of the farthest miss's deviation, as a share of `price`
    timely=np.float64,  # the share of steps that keep to neighbours who are served about then
    easing=np.float64,  # the share that take out the stops which an operator made late
)
_TIMELY, _TIMELY_AMONG = 8, 60
_MOST_EASED = 3


class Chain(NamedTuple):
    """One chain of solutions."""

    solution: Solution
    checkpoint: Checkpoint
    inserter: Inserter
    episode: Records
    matrices: Records
    absences: Floats
    """How often each customer has been left unassigned. The often absent go first."""
    keys: Floats
    timely: Tour


def new_chain(
    problem: ProblemData, deviation_per_minute: float, rng: Ints, matrices: Records
) -> Chain:
    count = len(problem.stops)
    return Chain(
        *new_solution(problem, deviation_per_minute),
        inserter=new_inserter(count, rng, matrices),
        episode=np.zeros(1, EPISODE),
        matrices=matrices,
        absences=np.ones(count),
        keys=np.zeros(count),
        timely=np.zeros(_TIMELY, np.uint16),
    )


@kernel
def anneal(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    chain: Chain,
    front: Front,
    odds: Floats,
    work: int,
    halt: Flags,
) -> None:
    """Go on with the chain's episode for about `work`, or to its end."""
    solution, episode, rng = chain.solution, chain.episode[0], chain.inserter.rng
    counters, totals, terms = solution.counters[0], solution.totals[0], chain.inserter.terms[0]
    until = min(episode.done + work, episode.length)
    while episode.done < until and not halt[0]:
        heat, operator = cool(episode), roulette(rng, odds)
        near = neighbourhood.neighbours[pick_seed(neighbourhood, solution, episode, rng)]
        if not totals.unassigned and uniform(rng) < episode.timely:
            near = chain.timely[: _keep_timely(solution.visits, near, chain.timely)]
        for _ in range(episode.repeats):
            began, cost, absent = counters.work, cost_of(episode, totals), _absence(chain)
            bar = math.inf if absent else cost - heat * math.log(1 - uniform(rng))
            was_unassigned = totals.unassigned
            perturb(near, solution, operator, episode.string, rng)
            refresh_touched(problem, solution)
            is_later = totals.on_time + totals.unassigned < chain.checkpoint.totals[0].on_time
            if is_later and uniform(rng) < episode.easing:
                _remove_newly_missed(problem, solution, chain.checkpoint)
            removed = solution.unassigned[: totals.unassigned]
            terms.by_matrices = below(rng, episode.theta) > 0 and not absent
            whole = recreate(problem, neighbourhood, chain, bar, halt)
            if whole and not terms.by_matrices and episode.theta > 1:
                learn_places(chain.matrices, solution.visits, removed)
            keep = whole and cost_of(episode, totals) < bar
            if absent:
                keep = totals.unassigned < was_unassigned or _absence(chain) < absent
                keep = keep and totals.broken <= chain.checkpoint.totals[0].broken
            if whole and totals.broken == 0:
                _offer(solution, episode, front)
            settle(solution, chain.checkpoint, keep)
            for customer in solution.unassigned[: totals.unassigned]:
                chain.absences[customer] += 1
            counters.work += 40
            episode.done += counters.work - began


@inline
def _keep_timely(visits: Records, nearest: Tour, timely: Tour) -> int:
    """The first of `nearest`, and those who could be served about when it is. Returns how many.

    Where nobody waits, neighbours who are served hours apart have nothing to trade.
    """
    seed, timely[0], count = visits[nearest[0]], nearest[0], 1
    span = visits[seed.next].arrival - visits[seed.previous].departure
    latest = max(seed.harmless, seed.departure) + span
    for customer in nearest[1:_TIMELY_AMONG]:
        other, timely[count] = visits[customer], customer
        can_follow = seed.departure <= max(other.harmless, other.departure) + span
        count += can_follow & (other.departure <= latest)
        if count == len(timely):
            break
    return count


@inline
def _offer(solution: Solution, episode: np.record, front: Front) -> None:
    totals = solution.totals[0]
    if may_write(episode, solution) and would_enter(front, totals.on_time, totals.distance):
        claim(front, totals.on_time, max(totals.distance, 0.0))
        write_tour(solution, front.tours[totals.on_time])
        episode.written += 1


@helper
def _remove_newly_missed(problem: ProblemData, solution: Solution, checkpoint: Checkpoint) -> None:
    """The first few of each changed route, which mostly makes the others punctual again."""
    visits = solution.visits
    for index in solution.touched[: solution.totals[0].touched]:
        node, removed = visits[depot_of(solution, index)].next, 0
        while visits[node].stop != 0 and removed < _MOST_EASED:
            if checkpoint.visits[node].on_time and not visits[node].on_time:
                remove_stop(solution, node)
                removed += 1
            node = visits[node].next
        if removed:
            refresh(problem, solution, index)


@inline
def cost_of(episode: np.record, totals: np.record) -> float:
    punctuality = totals.on_time - episode.grading * totals.deviation / DEVIATION_STEPS
    return float(totals.distance - episode.price * punctuality + episode.breach * totals.broken)


@inline
def _absence(chain: Chain) -> float:
    total = 0.0
    for customer in chain.solution.unassigned[: chain.solution.totals[0].unassigned]:
        total += chain.absences[customer]
    return total


@inline
def recreate(
    problem: ProblemData, neighbourhood: Neighbourhood, chain: Chain, bar: float, halt: Flags
) -> bool:
    """Put the unassigned customers back. Gives up once the cost is unlikely to end below `bar`."""
    solution, episode, terms = chain.solution, chain.episode[0], chain.inserter.terms[0]
    totals, rng = solution.totals[0], chain.inserter.rng
    _order_unassigned(problem, chain)
    terms.blink, terms.miss, terms.breach = 0.01, episode.price, episode.breach
    # A stop can lie on the way of a route that serves none of its neighbours.
    terms.reach = 0 if uniform(rng) < episode.wide else episode.reach
    terms.deviation = episode.price * episode.grading / DEVIATION_STEPS
    waiting, totals.unassigned = totals.unassigned, 0
    for slot in range(waiting):
        customer, hoped = solution.unassigned[slot], totals.on_time + waiting - slot
        strict = episode.strict and can_be_on_time(problem, customer)
        terms.cost = episode.price / 2 if strict else math.inf
        if problem.waits:  # then no insertion makes up for another
            least = totals.distance - episode.price * hoped
            terms.cost = min(terms.cost, bar - least - episode.breach * totals.broken)
        elif slot == waiting - 1 and not totals.broken:
            terms.cost = min(terms.cost, bar - cost_of(episode, totals) + episode.price)
        if (
            (terms.cost < 0 and problem.waits)
            or halt[0]
            or not insert(problem, neighbourhood, solution, chain.inserter, customer)
        ):
            solution.unassigned[totals.unassigned] = customer
            totals.unassigned += 1
            if bar < math.inf:
                return False
    return bool(totals.unassigned == 0)


@inline
def _order_unassigned(problem: ProblemData, chain: Chain) -> None:
    """At random, or by window start, load, distance from the depot or window width."""
    unassigned, keys, rng = chain.solution.unassigned, chain.keys, chain.inserter.rng
    order = below(rng, 12)
    for slot in range(chain.solution.totals[0].unassigned):
        customer = unassigned[slot]
        stop = problem.stops[customer]
        if order < 5:
            key = uniform(rng)
        elif order < 7:
            key = stop.opens
        elif order < 9:
            key = -max(stop.delivery, stop.pickup)
        elif order < 11:
            key = -distance_of(problem.network, 0, customer)
        else:
            key = stop.closes - stop.opens
        sort_in(unassigned, keys, slot, key)


@inline
def can_be_on_time(problem: ProblemData, customer: int) -> bool:
    """Whether a vehicle that drives straight there is not late."""
    stage = drive_to(problem, set_out(problem.shift_start), np.uint16(customer))
    return not is_late(problem.stops[customer], stage.arrival)


@kernel
def count_reachable(problem: ProblemData) -> int:
    count = 0
    for customer in range(1, len(problem.stops)):
        count += can_be_on_time(problem, customer)
    return count


@kernel
def remove_missed(problem: ProblemData, solution: Solution, checkpoint: Checkpoint) -> None:
    """Remove every customer who is missed and need not be."""
    for customer in range(1, len(problem.stops)):
        visit = solution.visits[customer]
        if visit.route != UNASSIGNED and not visit.on_time and can_be_on_time(problem, customer):
            remove_stop(solution, customer)
    refresh_touched(problem, solution)
    settle(solution, checkpoint, True)
