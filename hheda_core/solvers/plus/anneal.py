"""Annealed ruin and recreate: perturb the solution, put it together again, keep it or undo."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import drive_to, is_late, set_out
from hheda_core.kernels.front import Front, claim, would_enter
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below, roulette, uniform
from hheda_core.model.arrays import Flags, Floats, Ints, Records, Tour, new_tour, record_type
from hheda_core.solvers.plus.insertion import Inserter, insert, new_inserter
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.operators import perturb
from hheda_core.solvers.plus.solution import (
    DEVIATION_STEPS,
    UNASSIGNED,
    Checkpoint,
    Solution,
    new_solution,
    refresh_touched,
    remove_stop,
    settle,
    write_tour,
)

EPISODE = record_type(
    price=np.float64,  # of a miss, in distance
    target=np.int64,  # on-time stops beyond this earn nothing
    grading=np.float64,  # the price of the farthest miss's deviation, as a share of `price`
    hot=np.float64,
    cold=np.float64,
    length=np.int64,  # in units of work
    done=np.int64,
    strict=np.bool_,  # a customer stays unassigned rather than cause a miss
    breach=np.float64,  # the price of a broken limit
    reach=np.int64,  # see `TERMS`
    wide=np.float64,  # the share of steps that try every route
    repeats=np.int64,
    focus=np.float64,  # the share of steps aimed at an unassigned or missed customer
    centre=np.int64,  # steps stay among this customer's nearest neighbours; 0 for anywhere
    span=np.int64,  # and among how many
    best=np.float64,  # the lowest cost so far
)


class Chain(NamedTuple):
    """One chain of solutions."""

    solution: Solution
    checkpoint: Checkpoint
    inserter: Inserter
    episode: Records
    best: Tour
    absences: Floats
    """How often each customer has been left unassigned. The often absent go first."""
    keys: Floats


def new_chain(problem: ProblemData, deviation_per_minute: float, rng: Ints) -> Chain:
    count = len(problem.stops)
    return Chain(
        *new_solution(problem, deviation_per_minute),
        inserter=new_inserter(count, rng),
        episode=np.zeros(1, EPISODE),
        best=new_tour(count - 1),
        absences=np.ones(count),
        keys=np.zeros(count),
    )


@kernel
def anneal(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    chain: Chain,
    front: Front,
    odds: Floats,
    tally: Records,
    work: int,
    halt: Flags,
) -> None:
    """Go on with the chain's episode for about `work`, or to its end."""
    solution, episode, rng = chain.solution, chain.episode[0], chain.inserter.rng
    counters, totals = solution.counters[0], solution.totals[0]
    until = min(episode.done + work, episode.length)
    while episode.done < until and not halt[0]:
        heat = episode.hot * (episode.cold / episode.hot) ** (episode.done / episode.length)
        operator = roulette(rng, odds)
        for _ in range(episode.repeats):
            began, cost, absent = counters.work, cost_of(episode, totals), _absence(chain)
            bar = math.inf if absent else cost - heat * math.log(1 - uniform(rng))
            was_unassigned = totals.unassigned
            seed = pick_seed(neighbourhood, solution, episode, rng)
            perturb(problem, neighbourhood, solution, operator, seed, rng)
            refresh_touched(problem, solution)
            whole = recreate(problem, neighbourhood, chain, bar, halt)
            new_cost = cost_of(episode, totals)
            keep = whole and new_cost < bar
            if absent:
                keep = totals.unassigned < was_unassigned or _absence(chain) < absent
                keep = keep and totals.broken <= chain.checkpoint.totals[0].broken
            if whole and totals.broken == 0:
                if would_enter(front, totals.on_time, totals.distance):
                    claim(front, totals.on_time, max(totals.distance, 0.0))
                    write_tour(solution, front.tours[totals.on_time])
                if new_cost < episode.best - 1e-7:
                    episode.best = new_cost
                    write_tour(solution, chain.best)
            if keep and not absent and new_cost < cost - 1e-7:
                tally[operator].gain += min((cost - new_cost) / heat, 3.0)
            settle(solution, chain.checkpoint, keep)
            for customer in solution.unassigned[: totals.unassigned]:
                chain.absences[customer] += 1
            counters.work += 40
            tally[operator].work += counters.work - began
            tally[operator].steps += 1
            episode.done += counters.work - began


@inline
def cost_of(episode: np.record, totals: np.record) -> float:
    misses = (
        max(episode.target - totals.on_time, 0)
        + episode.grading * totals.deviation / DEVIATION_STEPS
    )
    return float(totals.distance + episode.price * misses + episode.breach * totals.broken)


@inline
def _absence(chain: Chain) -> float:
    total = 0.0
    for customer in chain.solution.unassigned[: chain.solution.totals[0].unassigned]:
        total += chain.absences[customer]
    return total


@inline
def pick_seed(
    neighbourhood: Neighbourhood, solution: Solution, episode: np.record, rng: Ints
) -> int:
    """Where to perturb: anywhere in the region, more often at an unassigned or missed customer."""
    aimed, seed = uniform(rng) < episode.focus, 0
    if aimed and solution.totals[0].unassigned > 0:
        return int(solution.unassigned[below(rng, solution.totals[0].unassigned)])
    for _ in range(20 if aimed else 1):
        if episode.centre:
            seed = neighbourhood.neighbours[episode.centre, below(rng, episode.span)]
        else:
            seed = 1 + below(rng, len(solution.routes) - 1)
        if not solution.visits[seed].on_time:
            break
    return seed


@helper
def recreate(
    problem: ProblemData, neighbourhood: Neighbourhood, chain: Chain, bar: float, halt: Flags
) -> bool:
    """Put the unassigned customers back. Gives up once the cost is unlikely to end below `bar`."""
    solution, episode, terms = chain.solution, chain.episode[0], chain.inserter.terms[0]
    totals, rng = solution.totals[0], chain.inserter.rng
    _order_unassigned(problem, chain)
    terms.blink, terms.breach = 0.01, episode.breach
    # A stop can lie on the way of a route that serves none of its neighbours.
    terms.reach = 0 if uniform(rng) < episode.wide else episode.reach
    terms.deviation = episode.price * episode.grading / DEVIATION_STEPS
    waiting, totals.unassigned = totals.unassigned, 0
    thrift = uniform(rng) < 0.5  # whether to spend the misses that the target allows
    for slot in range(waiting):
        customer, hoped = solution.unassigned[slot], totals.on_time + waiting - slot
        terms.miss = episode.price
        if thrift and hoped > episode.target:
            terms.miss = 0.0
        strict = episode.strict and can_be_on_time(problem, customer)
        terms.cost = episode.price / 2 if strict else math.inf
        hopeless = problem.waits and (
            totals.distance + episode.price * max(episode.target - hoped, 0) > bar
        )
        if (
            hopeless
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
            key = -problem.distance[0, customer]
        else:
            key = stop.closes - stop.opens
        sort_in(unassigned, keys, slot, key)


@inline
def sort_in(customers: Ints, keys: Floats, place: int, key: float) -> None:
    """Move the customer at `place` among those before it, which are in the order of their keys."""
    customer = customers[place]
    while place > 0 and keys[place - 1] > key:
        keys[place], customers[place] = keys[place - 1], customers[place - 1]
        place -= 1
    keys[place], customers[place] = key, customer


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
