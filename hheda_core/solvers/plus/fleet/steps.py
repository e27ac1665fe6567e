"""Annealed ruin and recreate for a fleet, and the search for a place for every stop."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.tours import ENTRY, kind_of, level_of, margin_of, reloads_before
from hheda_core.kernels.front import Front, admit, claim
from hheda_core.kernels.jit import helper, inline, kernel, widened
from hheda_core.kernels.network import distance_of
from hheda_core.kernels.rng import below, roulette, uniform
from hheda_core.kernels.tours import stop_of
from hheda_core.model.arrays import Flags, Floats, Ints, Records, Tour, new_tour, record_type
from hheda_core.solvers.plus.episode import (
    EPISODE_FIELDS,
    cool,
    may_write,
    pick_seed,
    sort_in,
)
from hheda_core.solvers.plus.fleet.insertion import TERMS, Alone, insert
from hheda_core.solvers.plus.fleet.operators import perturb
from hheda_core.solvers.plus.fleet.reloads import drop_needless_reload, ease
from hheda_core.solvers.plus.fleet.roster import (
    Roster,
    new_roster,
    refresh,
    settle_roster,
    write_tour,
)
from hheda_core.solvers.plus.matrices import learn_places
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.solution import UNASSIGNED, depot_of, link, touch

_EASINGS = 5
_ADAPTING = 1e-3
_RETRIED = 6
"""Of the stops that a plan leaves out, so many get another try in a step."""

EPISODE = record_type(
    **EPISODE_FIELDS,
    best=np.float64,  # the lowest cost so far
    best_on_time=np.float64,
    haste=np.float64,  # see `TERMS`
    excess=np.float64,  # likewise. It adapts, so that the chain keeps the capacities now and then
    within=np.float64,  # that share of its steps. At 1 it always does
    vehicles=np.int64,
    is_new=np.bool_,  # it has yet to take up `Chain.best`
    mends=np.bool_,  # it seeks a place for every stop, at any price, and then ends
)


class Ground(NamedTuple):
    """What is worked out about a problem once, and every thread then reads."""

    neighbourhood: Neighbourhood
    alone: Alone
    punctual: Flags
    """For each customer, whether a duty of its own is on time."""
    hopeless: Flags
    """No plan serves these."""
    lost: int
    """Their worth."""
    sizes: Floats
    """Each customer's share of the largest vehicle."""


class Chain(NamedTuple):
    roster: Roster
    episode: Records
    terms: Records
    rng: Ints
    best: Tour
    absences: Floats
    """How often each customer has been left unassigned. The often absent go first."""
    keys: Floats
    matrices: Records


def new_chain(data: FleetData, rng: Ints, matrices: Records) -> Chain:
    count, best = data.customers + 1, new_tour(data.customers, ENTRY)
    records = np.zeros(1, EPISODE), np.zeros(1, TERMS)
    return Chain(new_roster(data), *records, rng, best, np.ones(count), np.zeros(count), matrices)


@kernel
def anneal(
    data: FleetData,
    ground: Ground,
    chain: Chain,
    front: Front,
    odds: Floats,
    work: int,
    halt: Flags,
) -> None:
    """Go on with the chain's episode for about `work`, or to its end."""
    roster, episode, rng, terms = chain.roster, chain.episode[0], chain.rng, chain.terms[0]
    solution = roster.solution
    counters, totals = solution.counters[0], solution.totals[0]
    if episode.is_new:
        _take_up(data, ground, roster, chain.best, rng)
        episode.is_new = False
    until, operator, turn = min(episode.done + work, episode.length), 0, 0
    neighbours, near = ground.neighbourhood.neighbours, ground.neighbourhood.neighbours[0]
    while episode.done < until and not halt[0]:
        progress = episode.done / episode.length
        heat = cool(episode)
        if turn % episode.repeats == 0:
            operator = roulette(rng, odds)
            near = neighbours[pick_seed(ground.neighbourhood, solution, episode, rng)]
        began, (left_out, absence) = counters.work, _left_out(data, chain)
        cost, misses = _cost_of(episode, totals, left_out), totals.served - totals.on_time
        bar = math.inf if episode.mends else cost - heat * math.log(1 - uniform(rng))
        waiting, seed = totals.unassigned, widened(near[0])
        if totals.served > 0:
            perturb(data, near, roster, ground.alone.price, episode, operator, rng)
        unload = episode.within == 1 or uniform(rng) < 0.2
        keep = _put_right(data, roster, uniform(rng) < 0.5, unload, rng)
        keep &= episode.within < 1 or totals.overloaded == 0
        removed = solution.unassigned[: totals.unassigned]
        terms.by_matrices = below(rng, episode.theta) > 0 and not waiting
        keep = keep and _recreate(data, ground, chain, waiting, seed, bar, halt)
        if keep and not (terms.by_matrices or totals.unassigned) and episode.theta > 1:
            learn_places(chain.matrices, solution.visits, removed)
        if keep:
            for index in solution.touched[: totals.touched]:
                while drop_needless_reload(data, roster, index):
                    refresh(data, roster, index)
            new_left_out, new_absence = _left_out(data, chain)
            new_cost, keep = _cost_of(episode, totals, new_left_out), totals.broken == 0
            is_plan = keep and totals.overloaded == 0 and totals.served > 0
            keep &= episode.within < 1 or totals.overloaded == 0
            is_plan &= episode.mends or may_write(episode, solution)
            if is_plan and (data.may_leave_out or new_left_out == 0):
                level = level_of(data, totals.on_time)
                if admit(front, level, totals.price, new_left_out + ground.lost):
                    claim(front, level, totals.price)
                    write_tour(solution, front.tours[level])
                    episode.written += 1
                # Early on, the best is the plan that it began with.
                if progress > 0.5 and new_cost < episode.best - 1e-7:
                    episode.best, episode.best_on_time = new_cost, totals.on_time
                    write_tour(solution, chain.best)
                    episode.written += 1
            if episode.mends:
                keep &= new_left_out < left_out or new_absence < absence or absence == 0
                keep &= not episode.strict or totals.served - totals.on_time <= misses
            else:
                keep &= new_cost < bar
        settle_roster(roster, keep)
        if episode.within < 1:
            excess = episode.excess * (1 + _ADAPTING * (episode.within - (totals.overloaded == 0)))
            episode.excess = min(max(excess, episode.cold), episode.breach)
        for customer in solution.unassigned[: totals.unassigned]:
            chain.absences[customer] += 1
        counters.work += 60 + totals.unassigned
        episode.done, turn = episode.done + counters.work - began, turn + 1
        if episode.mends and totals.unassigned == 0:
            write_tour(solution, chain.best)
            episode.done = episode.length


@inline
def _cost_of(episode: np.record, totals: np.record, left_out: int) -> float:
    paid = totals.price + episode.excess * totals.excess
    return float(paid - episode.price * totals.on_time + episode.breach * left_out)


@helper
def _left_out(data: FleetData, chain: Chain) -> tuple[int, float]:
    """The worth of the unassigned customers, and the same weighed by their absences."""
    solution, worth, absence = chain.roster.solution, 0, 0.0
    for customer in solution.unassigned[: solution.totals[0].unassigned]:
        worth += data.stops[customer].worth
        absence += data.stops[customer].worth * chain.absences[customer]
    return worth, absence


@helper
def _put_right(data: FleetData, roster: Roster, tidy: bool, unload: bool, rng: Ints) -> bool:
    """Refresh the touched routes, and ease those that break a limit. Returns whether none does.

    Too much load breaks none, and is eased only with `unload`.
    """
    solution = roster.solution
    for index in solution.touched[: solution.totals[0].touched]:
        route, easings = solution.routes[index], 0
        while True:
            refresh(data, roster, index)
            if (route.broken or (unload and route.excess > 0)) and easings < _EASINGS:
                ease(data, roster, index, rng)
                easings += 1
            elif not (tidy and drop_needless_reload(data, roster, index)):
                break
    return bool(solution.totals[0].broken == 0)


@helper
def _take_up(data: FleetData, ground: Ground, roster: Roster, tour: Tour, rng: Ints) -> None:
    """Start from a tour. The customers that it lacks are unassigned."""
    solution, at = roster.solution, 0
    visits, totals = solution.visits, solution.totals[0]
    for customer in range(1, data.customers + 1):
        visits[customer].route = UNASSIGNED
    for index in range(len(solution.routes)):
        home = last = depot_of(solution, index)
        trip = 0
        while tour[at] != 0:
            customer, trip = stop_of(tour[at]), trip + reloads_before(tour[at])
            link(visits, last, customer)
            visits[customer].trip, visits[customer].route = trip, index
            solution.routes[index].margin = margin_of(tour[at])
            solution.routes[index].kind, last, at = kind_of(tour[at]), customer, at + 1
        link(visits, last, home)
        touch(solution, index)
        if last != home:
            at, totals.slots = at + 1, max(totals.slots, index + 1)
    totals.unassigned = 0
    for customer in range(1, data.customers + 1):
        if visits[customer].route == UNASSIGNED and not ground.hopeless[customer]:
            solution.unassigned[totals.unassigned] = customer
            totals.unassigned += 1
    while not _put_right(data, roster, False, True, rng) or totals.overloaded:
        pass
    totals.price = totals.excess = 0.0
    for route in solution.routes:
        totals.price += route.price  # afresh, so that rounding errors do not add up
    settle_roster(roster, True)


@helper
def _recreate(
    data: FleetData, ground: Ground, chain: Chain, old: int, seed: int, bar: float, halt: Flags
) -> bool:
    """Put back the removed, and some of the `old` who were unassigned before.

    Gives up once the cost is unlikely to end below `bar`.
    """
    solution, episode, terms, rng = (
        chain.roster.solution,
        chain.episode[0],
        chain.terms[0],
        chain.rng,
    )
    totals, unassigned = solution.totals[0], solution.unassigned
    skipped = max(old - _RETRIED, 0) if totals.served > 0 else 0
    for slot in range(old - 1, max(skipped, 1) - 1, -1):
        other = below(rng, slot + 1)
        unassigned[slot], unassigned[other] = unassigned[other], unassigned[slot]
    left_out = 0
    for slot in range(skipped):
        if unassigned[slot] == seed:
            unassigned[slot], unassigned[skipped] = unassigned[skipped], seed
        left_out += data.stops[unassigned[slot]].worth
    waiting, totals.unassigned = totals.unassigned, skipped
    _order(data, ground, chain, unassigned[skipped:waiting], old > 0)
    terms.excess = episode.excess if episode.within < 1 else math.inf
    terms.blink, terms.miss, terms.vehicles = 0.01, episode.price, episode.vehicles
    terms.haste = episode.haste if old > 0 and uniform(rng) < 0.5 else 0.0
    terms.reach = 0 if uniform(rng) < episode.wide else episode.reach
    for slot in range(skipped, waiting):
        customer, hoped = unassigned[slot], totals.on_time + waiting - slot
        least = totals.price + episode.excess * totals.excess - episode.price * hoped
        if least + episode.breach * left_out > bar or halt[0]:
            return False
        terms.cost = bar - least - episode.breach * left_out
        if episode.strict and ground.punctual[customer]:
            terms.cost = episode.price / 2
        near, learnt = ground.neighbourhood, chain.matrices[customer]
        if not insert(data, near, learnt, ground.alone, chain.roster, terms, rng, customer):
            unassigned[totals.unassigned] = customer
            totals.unassigned += 1
            left_out += data.stops[customer].worth
            if episode.breach * left_out > bar:
                return False
    return True


@inline
def _order(data: FleetData, ground: Ground, chain: Chain, customers: Ints, tight: bool) -> None:
    """At random, or by window, size or remoteness. Where room is tight, also the smallest first."""
    order = below(chain.rng, 16 if tight else 12)
    for slot in range(len(customers)):
        customer = customers[slot]
        stop = data.stops[customer]
        if order < 4:
            key = uniform(chain.rng)
        elif order < 6:
            key = stop.opens
        elif order < 9:
            key = -ground.sizes[customer]
        elif order < 11:
            key = -distance_of(data.network, 0, customer)
        elif order < 12:
            key = stop.missed_after - stop.opens
        elif chain.episode[0].mends:
            key = -chain.absences[customer]
        else:
            key = ground.sizes[customer] if order < 14 else stop.service
        sort_in(customers, chain.keys, slot, -math.inf if tight and stop.worth > 1 else key)
