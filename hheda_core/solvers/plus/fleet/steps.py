"""The steps of `anneal` under the rules of a fleet."""

import math

import numpy as np

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.front import Front
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import distance_of, minutes_of
from hheda_core.kernels.rng import below, uniform
from hheda_core.model.arrays import Flags, Ints, Tour
from hheda_core.solvers.plus.chain import (
    BLINK,
    Chain,
    Standing,
    may_write,
    offer_solution,
    orders_of,
    sort_in,
)
from hheda_core.solvers.plus.fleet.insertion import insert
from hheda_core.solvers.plus.fleet.lookups import Lookups
from hheda_core.solvers.plus.fleet.operators import perturb
from hheda_core.solvers.plus.fleet.reloads import drop_needless_reload, lighten
from hheda_core.solvers.plus.fleet.routes import copy_gaps, refresh
from hheda_core.solvers.plus.solution import Solution, commit_or_undo, load, write_tour

_LIGHTENINGS = 5
_AT_GOAL = 0.4
"""The share of steps that should end with enough stops on time."""
_MANY = 300
"""More stops than this are put in patch by patch, or each route would roam the whole region."""
_RETRIED = 6
"""Of the stops that a plan leaves out, so many get another try in a step."""
_FIRST_LOYALTY = 1000.0
"""A first plan keeps every usual driver that it can. Single steps would hardly find them again."""


@helper
def take_up(data: FleetData, lookups: Lookups, chain: Chain) -> None:
    solution, totals = chain.solution, chain.solution.totals[0]
    load(solution, chain.tour, data.vehicles, lookups.hopeless)
    while not _restore_limits(data, solution, False, True, chain.rng) or totals.overloaded:
        pass
    totals.price = totals.excess = 0.0
    for route in solution.routes:
        totals.price += route.price  # afresh, so that rounding errors do not add up
    _commit_or_undo(solution, chain.checkpoint, True)


@inline
def narrow(data: FleetData, chain: Chain, nearest: Tour) -> int:
    """To the first of `nearest` and those who are served in about its hours. Returns how many."""
    if uniform(chain.rng) >= chain.episode[0].timely:
        return 0
    stop, legs, count = data.stops[nearest[0]], chain.solution.gaps.legs, 0
    leg = minutes_of(data.network, nearest[0], nearest[min(10, len(nearest) - 1)])
    slack = 4 * uniform(chain.rng) * (stop.service + leg)
    for customer in nearest:
        if count == 0 or stop.opens - slack <= legs[customer].set_off <= stop.missed_after + slack:
            chain.narrowed[count], count = customer, count + 1
            if count == len(chain.narrowed):
                break
    return count


@inline
def standing(data: FleetData, chain: Chain) -> Standing:
    episode, totals, left_out, absence = chain.episode[0], chain.solution.totals[0], 0, 0.0
    for customer in chain.solution.unassigned[: totals.unassigned]:
        left_out += data.stops[customer].worth
        absence += data.stops[customer].worth * chain.absences[customer]
    return Standing(
        math.inf if episode.repairs else _cost(episode, totals, left_out, episode.price),
        left_out,
        absence,
    )


@inline
def ruin(data: FleetData, lookups: Lookups, chain: Chain, near: Tour, operator: int) -> bool:
    """Returns whether the routes that are left keep their limits."""
    solution, episode, rng = chain.solution, chain.episode[0], chain.rng
    if solution.totals[0].served > 0:
        perturb(data, lookups.alone, chain, near, operator)
    unload = episode.within == 1 or uniform(rng) < 0.3
    _restore_limits(data, solution, uniform(rng) < 0.5, unload, rng)
    return _keeps_limits(episode, solution.totals[0])


@inline
def recreate(
    data: FleetData, lookups: Lookups, chain: Chain, near: Tour, bar: float, halt: Flags
) -> bool:
    """Put back the removed, and some of those who were unassigned before.

    Gives up once the cost is unlikely to end below `bar`.
    """
    solution, episode, terms, rng = chain.solution, chain.episode[0], chain.terms[0], chain.rng
    old, seed = chain.checkpoint.totals[0].unassigned, near[0]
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
    _order(data, lookups, chain, unassigned[skipped:waiting], old > 0)
    terms.excess = episode.excess if episode.within < 1 else math.inf
    terms.blink, terms.miss, terms.vehicles = BLINK, episode.price, episode.vehicles
    terms.time_penalty = episode.time_penalty if old > 0 and uniform(rng) < 0.5 else 0.0
    terms.reach = 0 if uniform(rng) < episode.wide else episode.reach
    terms.loyalty, terms.must_place = 0.0, old > 0
    if len(data.surcharges) and totals.served == solution.counters[0].scan == 0:
        terms.loyalty, terms.reach = _FIRST_LOYALTY, 0
    elif len(data.surcharges) and episode.repairs and (totals.served == 0 or uniform(rng) < 0.3):
        terms.loyalty = -1.0  # a preference must not stand in the way of a plan
    to_come = orders_of(data.stops, unassigned[skipped:waiting])
    for slot in range(skipped, waiting):
        customer, hoped = unassigned[slot], totals.on_time + to_come
        to_come -= data.stops[customer].orders
        least = totals.price + episode.excess * totals.excess - episode.price * hoped
        if least + episode.breach * left_out > bar or halt[0]:
            return False
        terms.cost = bar - least - episode.breach * left_out
        if episode.strict and lookups.punctual[customer]:
            terms.cost = episode.price / 2
        if not insert(data, lookups, chain, customer):
            unassigned[totals.unassigned] = customer
            totals.unassigned += 1
            left_out += data.stops[customer].worth
            if episode.breach * left_out > bar:
                return False
    for index in solution.touched[: totals.touched]:
        while drop_needless_reload(data, solution, index):
            refresh(data, solution, index)
    if totals.broken and episode.repairs:  # one route must not cost a whole first plan
        _restore_limits(data, solution, False, False, rng)
    return True


@inline
def record(data: FleetData, lookups: Lookups, chain: Chain, front: Front) -> None:
    """On the front, and as the episode's best."""
    episode, totals = chain.episode[0], chain.solution.totals[0]
    is_plan = totals.broken + totals.overloaded == 0 and totals.served > 0
    is_plan &= data.may_leave_out or totals.unassigned == 0
    if is_plan and (episode.repairs or may_write(episode, chain.solution)):
        left_out = standing(data, chain).left_out
        offer_solution(chain, front, left_out + lookups.lost)
        cost = _cost(episode, totals, left_out, episode.first_price)
        # Early on, the best is the plan that it began with.
        if 2 * episode.done > episode.length and cost < episode.best - 1e-7:
            episode.best, episode.best_on_time = cost, totals.on_time
            write_tour(chain.solution, chain.tour)
            episode.written += 1


@inline
def accepts(data: FleetData, chain: Chain, before: Standing, bar: float) -> bool:
    episode, totals, kept = chain.episode[0], chain.solution.totals[0], chain.checkpoint.totals[0]
    now, keep = standing(data, chain), _keeps_limits(episode, totals)
    if not episode.repairs:
        return keep and now.cost < bar
    keep &= now.left_out < before.left_out or now.absence < before.absence or before.absence == 0
    is_no_later = totals.served - totals.on_time <= kept.served - kept.on_time
    return keep and bool(is_no_later or not episode.strict)


@inline
def conclude(_data: FleetData, chain: Chain, keep: bool) -> None:
    solution, episode, totals = chain.solution, chain.episode[0], chain.solution.totals[0]
    _commit_or_undo(solution, chain.checkpoint, keep)
    if episode.goal > 0:
        short = _AT_GOAL - (totals.on_time >= episode.goal)
        price = episode.price * (1 + episode.adapting * short)
        episode.price = min(max(price, episode.cold / 20), episode.most_price)
    if episode.within < 1:
        short = episode.within - (totals.overloaded == 0)
        excess = episode.excess * (1 + episode.adapting * short)
        episode.excess = min(max(excess, episode.cold), episode.breach)
    solution.counters[0].work += 60 + totals.unassigned
    if episode.repairs and totals.unassigned == 0:
        write_tour(solution, chain.tour)
        episode.done = episode.length


@helper
def _commit_or_undo(solution: Solution, checkpoint: Solution, keep: bool) -> None:
    source, target = (solution, checkpoint) if keep else (checkpoint, solution)
    copy_gaps(source, target, solution.touched[: solution.totals[0].touched])
    commit_or_undo(solution, checkpoint, keep)


@inline
def _keeps_limits(episode: np.record, totals: np.record) -> bool:
    return bool(totals.broken == 0 and (episode.within < 1 or totals.overloaded == 0))


@inline
def _cost(episode: np.record, totals: np.record, left_out: int, miss: float) -> float:
    paid = totals.price + episode.excess * totals.excess
    return float(paid - miss * totals.on_time + episode.breach * left_out)


@helper
def _restore_limits(
    data: FleetData, solution: Solution, tidy: bool, unload: bool, rng: Ints
) -> bool:
    """Refresh the touched routes, and lighten any that break a limit. Returns whether none does.

    Too much load breaks none, and is lightened only with `unload`.
    """
    for index in solution.touched[: solution.totals[0].touched]:
        route, tries = solution.routes[index], 0
        while True:
            refresh(data, solution, index)
            if (route.broken or (unload and route.excess > 0)) and tries < _LIGHTENINGS:
                lighten(data, solution, index, rng)
                tries += 1
            elif not (tidy and drop_needless_reload(data, solution, index)):
                break
    return bool(solution.totals[0].broken == 0)


@inline
def _order(data: FleetData, lookups: Lookups, chain: Chain, customers: Ints, tight: bool) -> None:
    """At random, or by window, size or remoteness. Where room is tight, also the smallest first."""
    order = below(chain.rng, 16 if tight else 12)
    for slot in range(len(customers)):
        customer = customers[slot]
        stop = data.stops[customer]
        if len(customers) > _MANY:
            key = lookups.patches[customer] + uniform(chain.rng)
        elif order < 4:
            key = uniform(chain.rng)
        elif order < 6:
            key = stop.opens
        elif order < 9:
            key = -lookups.sizes[customer]
        elif order < 11:
            key = -distance_of(data.network, 0, customer)
        elif order < 12:
            key = stop.missed_after - stop.opens
        elif chain.episode[0].repairs:
            key = -chain.absences[customer]
        else:
            key = lookups.sizes[customer] if order < 14 else stop.service
        sort_in(
            customers, chain.keys, slot, -math.inf if tight and stop.worth > stop.orders else key
        )
