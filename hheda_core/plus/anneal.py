"""Annealed ruin and recreate: disturb the draft, put it together again, keep it or undo."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, inline, kernel
from hheda_core.model.arrays import Flags, Floats, Ints, Records, Tour, new_tour, record_type
from hheda_core.model.chance import below, roulette, uniform
from hheda_core.model.front import Front, claim, would_enter
from hheda_core.model.rules import Problem, is_late
from hheda_core.plus.draft import (
    LOOSE,
    STRAIN_STEPS,
    Draft,
    Saved,
    new_draft,
    refresh_touched,
    settle,
    take_out,
    write_tour,
)
from hheda_core.plus.ground import Ground
from hheda_core.plus.insertion import Inserter, insert, new_inserter
from hheda_core.plus.operators import disturb

EPISODE = record_type(
    price=np.float64,  # of a miss, in distance
    target=np.int64,  # on-time stops beyond this earn nothing
    grading=np.float64,  # the price of the farthest miss's strain, as a share of `price`
    hot=np.float64,
    cold=np.float64,
    length=np.int64,  # in units of work
    done=np.int64,
    strict=np.bool_,  # a customer stays loose rather than cause a miss
    breach=np.float64,  # the price of a broken limit
    reach=np.int64,  # see `TERMS`
    wide=np.float64,  # the share of steps that try every route
    repeats=np.int64,
    focus=np.float64,  # the share of steps aimed at a loose or missed customer
    centre=np.int64,  # steps stay among this customer's nearest neighbours; 0 for anywhere
    span=np.int64,  # and among how many
    best=np.float64,  # the lowest cost so far
)


class Walker(NamedTuple):
    """One chain of drafts."""

    draft: Draft
    saved: Saved
    inserter: Inserter
    episode: Records
    best: Tour
    absences: Floats
    """How often each customer has been left loose. The often absent go first."""
    keys: Floats


def new_walker(problem: Problem, strain_per_minute: float, dice: Ints) -> Walker:
    count = len(problem.stops)
    return Walker(
        *new_draft(problem, strain_per_minute),
        inserter=new_inserter(count, dice),
        episode=np.zeros(1, EPISODE),
        best=new_tour(count - 1),
        absences=np.ones(count),
        keys=np.zeros(count),
    )


@kernel
def anneal(
    problem: Problem,
    ground: Ground,
    walker: Walker,
    front: Front,
    odds: Floats,
    tally: Records,
    work: int,
    halt: Flags,
) -> None:
    """Go on with the walker's episode for about `work`, or to its end."""
    draft, episode, dice = walker.draft, walker.episode[0], walker.inserter.dice
    gauge, totals = draft.gauge[0], draft.totals[0]
    until = min(episode.done + work, episode.length)
    while episode.done < until and not halt[0]:
        heat = episode.hot * (episode.cold / episode.hot) ** (episode.done / episode.length)
        operator = roulette(dice, odds)
        for _ in range(episode.repeats):
            began, cost, absent = gauge.work, cost_of(episode, totals), _absence(walker)
            bar = math.inf if absent else cost - heat * math.log(1 - uniform(dice))
            was_loose = totals.loose
            disturb(problem, ground, draft, operator, _seed(ground, walker), dice)
            refresh_touched(problem, draft)
            whole = recreate(problem, ground, walker, bar, halt)
            new_cost = cost_of(episode, totals)
            keep = whole and new_cost < bar
            if absent:
                keep = totals.loose < was_loose or _absence(walker) < absent
                keep = keep and totals.broken <= walker.saved.totals[0].broken
            if whole and totals.broken == 0:
                if would_enter(front, totals.on_time, totals.distance):
                    claim(front, totals.on_time, max(totals.distance, 0.0))
                    write_tour(draft, front.tours[totals.on_time])
                if new_cost < episode.best - 1e-7:
                    episode.best = new_cost
                    write_tour(draft, walker.best)
            if keep and not absent and new_cost < cost - 1e-7:
                tally[operator].gain += min((cost - new_cost) / heat, 3.0)
            settle(draft, walker.saved, keep)
            for customer in draft.loose[: totals.loose]:
                walker.absences[customer] += 1
            gauge.work += 40
            tally[operator].work += gauge.work - began
            tally[operator].steps += 1
            episode.done += gauge.work - began


@inline
def cost_of(episode: np.record, totals: np.record) -> float:
    misses = (
        max(episode.target - totals.on_time, 0) + episode.grading * totals.strain / STRAIN_STEPS
    )
    return float(totals.distance + episode.price * misses + episode.breach * totals.broken)


@inline
def _absence(walker: Walker) -> float:
    total = 0.0
    for customer in walker.draft.loose[: walker.draft.totals[0].loose]:
        total += walker.absences[customer]
    return total


@inline
def _seed(ground: Ground, walker: Walker) -> int:
    """Where to disturb: anywhere in the region, more often at a loose or missed customer."""
    draft, episode, dice = walker.draft, walker.episode[0], walker.inserter.dice
    aimed, seed = uniform(dice) < episode.focus, 0
    if aimed and draft.totals[0].loose > 0:
        return int(draft.loose[below(dice, draft.totals[0].loose)])
    for _ in range(20 if aimed else 1):
        if episode.centre:
            seed = ground.neighbours[episode.centre, below(dice, episode.span)]
        else:
            seed = 1 + below(dice, len(draft.routes) - 1)
        if not draft.visits[seed].on_time:
            break
    return seed


@helper
def recreate(problem: Problem, ground: Ground, walker: Walker, bar: float, halt: Flags) -> bool:
    """Put the loose customers back. Gives up once the cost is unlikely to end below `bar`."""
    draft, episode, terms = walker.draft, walker.episode[0], walker.inserter.terms[0]
    totals, dice = draft.totals[0], walker.inserter.dice
    _order_loose(problem, walker)
    terms.blink, terms.breach = 0.01, episode.breach
    # A stop can lie on the way of a route that serves none of its neighbours.
    terms.reach = 0 if uniform(dice) < episode.wide else episode.reach
    terms.strain = episode.price * episode.grading / STRAIN_STEPS
    waiting, totals.loose = totals.loose, 0
    thrift = uniform(dice) < 0.5  # whether to spend the misses that the target allows
    for slot in range(waiting):
        customer, hoped = draft.loose[slot], totals.on_time + waiting - slot
        terms.miss = episode.price
        if thrift and hoped > episode.target:
            terms.miss = 0.0
        strict = episode.strict and is_within_reach(problem, customer)
        terms.cost = episode.price / 2 if strict else math.inf
        hopeless = problem.waits and (
            totals.distance + episode.price * max(episode.target - hoped, 0) > bar
        )
        if hopeless or halt[0] or not insert(problem, ground, draft, walker.inserter, customer):
            draft.loose[totals.loose] = customer
            totals.loose += 1
            if bar < math.inf:
                return False
    return bool(totals.loose == 0)


@inline
def _order_loose(problem: Problem, walker: Walker) -> None:
    """At random, or by window start, load, distance from the depot or window width."""
    loose, keys, dice = walker.draft.loose, walker.keys, walker.inserter.dice
    order = below(dice, 12)
    for slot in range(walker.draft.totals[0].loose):
        customer = loose[slot]
        stop = problem.stops[customer]
        if order < 5:
            key = uniform(dice)
        elif order < 7:
            key = stop.opens
        elif order < 9:
            key = -max(stop.delivery, stop.pickup)
        elif order < 11:
            key = -problem.distance[0, customer]
        else:
            key = stop.closes - stop.opens
        place = slot
        while place > 0 and keys[place - 1] > key:
            keys[place], loose[place] = keys[place - 1], loose[place - 1]
            place -= 1
        keys[place], loose[place] = key, customer


@inline
def is_within_reach(problem: Problem, customer: int) -> bool:
    """Whether a vehicle that drives straight there is not late."""
    return not is_late(
        problem.stops[customer], problem.stops[0].opens + problem.duration[0, customer]
    )


@kernel
def loosen_missed(problem: Problem, draft: Draft, saved: Saved) -> None:
    """Set loose every customer who is missed and need not be."""
    for customer in range(1, len(problem.stops)):
        visit = draft.visits[customer]
        if visit.route != LOOSE and not visit.on_time and is_within_reach(problem, customer):
            take_out(draft, customer)
    refresh_touched(problem, draft)
    settle(draft, saved, True)
