"""The steps of `anneal` on a plain day."""

import math

import numpy as np

from hheda_core.kernels.drive import drive_to, is_late, orders_at, set_out
from hheda_core.kernels.front import Front
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import distance_of
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below, uniform
from hheda_core.model.arrays import Flags, Ints, Records, Tour, new_tour
from hheda_core.solvers.plus.chain import (
    BLINK,
    Chain,
    Standing,
    may_write,
    new_chain,
    offer_solution,
    orders_of,
    sort_in,
)
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.operators import perturb
from hheda_core.solvers.plus.plain.insertion import STRETCH, insert
from hheda_core.solvers.plus.plain.positions import TERMS
from hheda_core.solvers.plus.plain.routes import (
    DEVIATION_STEPS,
    new_routes,
    refresh,
    refresh_touched,
)
from hheda_core.solvers.plus.solution import (
    UNASSIGNED,
    Solution,
    commit_or_undo,
    depot_of,
    load,
    remove_stop,
)

_TIMELY, _TIMELY_AMONG = 8, 60
_MOST_EJECTED = 3


def plain_chain(
    problem: ProblemData, deviation_per_minute: float, rng: Ints, matrices: Records
) -> Chain:
    count, solution = len(problem.stops), new_routes(problem, deviation_per_minute)
    stretches = np.zeros(count + matrices[0].size + 1, STRETCH)
    return new_chain(solution, TERMS, rng, matrices, new_tour(count - 1), stretches)


@helper
def take_up(problem: ProblemData, _neighbourhood: Neighbourhood, chain: Chain) -> None:
    """It counts as no work. A strict episode begins without those who are needlessly missed."""
    solution, work = chain.solution, chain.solution.counters[0].work
    load(solution, chain.tour, problem.vehicles, None)
    refresh_touched(problem, solution)
    solution.totals[0].price = 0.0
    for route in solution.routes:
        solution.totals[0].price += route.distance  # afresh, so that rounding errors do not add up
    for customer in range(1, len(problem.stops) * chain.episode[0].strict):
        visit = solution.visits[customer]
        if visit.route != UNASSIGNED and not visit.on_time and can_be_on_time(problem, customer):
            remove_stop(solution, customer)
    if chain.episode[0].strict:
        refresh_touched(problem, solution)
    commit_or_undo(solution, chain.checkpoint, True)
    solution.counters[0].work = work


@inline
def narrow(_problem: ProblemData, chain: Chain, nearest: Tour) -> int:
    """To the first of `nearest` and those who could be served about then. Returns how many, or 0.

    Where nobody waits, neighbours who are served hours apart have nothing to trade.
    """
    if chain.solution.totals[0].unassigned or uniform(chain.rng) >= chain.episode[0].timely:
        return 0
    visits, timely = chain.solution.visits, chain.narrowed
    seed, timely[0], count = visits[nearest[0]], nearest[0], 1
    span = visits[seed.next].arrival - visits[seed.previous].departure
    latest = max(seed.latest, seed.departure) + span
    for customer in nearest[1:_TIMELY_AMONG]:
        other, timely[count] = visits[customer], customer
        can_follow = seed.departure <= max(other.latest, other.departure) + span
        count += can_follow & (other.departure <= latest)
        if count == _TIMELY:
            break
    return count


@inline
def standing(_problem: ProblemData, chain: Chain) -> Standing:
    totals, absence = chain.solution.totals[0], 0.0
    for customer in chain.solution.unassigned[: totals.unassigned]:
        absence += chain.absences[customer]
    return Standing(
        math.inf if absence else _cost(chain.episode[0], totals), totals.unassigned, absence
    )


@inline
def ruin(
    problem: ProblemData, _neighbourhood: Neighbourhood, chain: Chain, near: Tour, operator: int
) -> bool:
    solution, episode, totals = chain.solution, chain.episode[0], chain.solution.totals[0]
    perturb(near, solution, operator, episode.string, chain.rng)
    refresh_touched(problem, solution)
    is_later = totals.on_time + totals.unassigned < chain.checkpoint.totals[0].on_time
    if is_later and uniform(chain.rng) < episode.ejection:
        _eject_newly_missed(problem, solution, chain.checkpoint)
    return True


@inline
def recreate(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    chain: Chain,
    _near: Tour,
    bar: float,
    halt: Flags,
) -> bool:
    """Put the unassigned customers back. Gives up once the cost is unlikely to end below `bar`."""
    solution, episode, terms = chain.solution, chain.episode[0], chain.terms[0]
    totals, rng = solution.totals[0], chain.rng
    _order_unassigned(problem, chain)
    terms.blink, terms.miss, terms.breach = BLINK, episode.price, episode.breach
    # A stop can lie on the way of a route that serves none of its neighbours.
    terms.reach = 0 if uniform(rng) < episode.wide else episode.reach
    terms.deviation = episode.price * episode.grading / DEVIATION_STEPS
    waiting, totals.unassigned = totals.unassigned, 0
    to_come = waiting
    if problem.joined is not None:
        to_come = orders_of(problem.stops, solution.unassigned[:waiting])
    for slot in range(waiting):
        customer, hoped = solution.unassigned[slot], totals.on_time + to_come
        orders = orders_at(problem, problem.stops[customer])
        to_come -= orders
        strict = episode.strict and can_be_on_time(problem, customer)
        terms.cost = episode.price / 2 if strict else math.inf
        if problem.waits:  # then no insertion makes up for another
            least = totals.price - episode.price * hoped
            terms.cost = min(terms.cost, bar - least - episode.breach * totals.broken)
        elif slot == waiting - 1 and not totals.broken:
            terms.cost = min(terms.cost, bar - _cost(episode, totals) + episode.price * orders)
        if (
            (terms.cost < 0 and problem.waits)
            or halt[0]
            or not insert(problem, neighbourhood, chain, customer)
        ):
            solution.unassigned[totals.unassigned] = customer
            totals.unassigned += 1
            if bar < math.inf:
                return False
    return True


@inline
def record(
    _problem: ProblemData, _neighbourhood: Neighbourhood, chain: Chain, front: Front
) -> None:
    totals = chain.solution.totals[0]
    if totals.unassigned + totals.broken == 0 and may_write(chain.episode[0], chain.solution):
        offer_solution(chain, front, 0)


@inline
def accepts(problem: ProblemData, chain: Chain, before: Standing, bar: float) -> bool:
    now, broken = standing(problem, chain), chain.solution.totals[0].broken
    if before.left_out == 0:
        return now.cost < bar
    is_nearer = now.left_out < before.left_out or now.absence < before.absence
    return is_nearer and bool(broken <= chain.checkpoint.totals[0].broken)


@inline
def conclude(_problem: ProblemData, chain: Chain, keep: bool) -> None:
    commit_or_undo(chain.solution, chain.checkpoint, keep)
    chain.solution.counters[0].work += 40


@helper
def _eject_newly_missed(problem: ProblemData, solution: Solution, checkpoint: Solution) -> None:
    """The first few of each changed route, which mostly makes the others punctual again."""
    visits = solution.visits
    for index in solution.touched[: solution.totals[0].touched]:
        node, removed = visits[depot_of(solution, index)].next, 0
        while visits[node].stop != 0 and removed < _MOST_EJECTED:
            if checkpoint.visits[node].on_time and not visits[node].on_time:
                remove_stop(solution, node)
                removed += 1
            node = visits[node].next
        if removed:
            refresh(problem, solution, index)


@inline
def _cost(episode: np.record, totals: np.record) -> float:
    punctuality = totals.on_time - episode.grading * totals.deviation / DEVIATION_STEPS
    return float(totals.price - episode.price * punctuality + episode.breach * totals.broken)


@inline
def _order_unassigned(problem: ProblemData, chain: Chain) -> None:
    """At random, or by window start, load, distance from the depot or window width."""
    unassigned, keys, rng = chain.solution.unassigned, chain.keys, chain.rng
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
    stage = drive_to(problem, set_out(problem.shift_start), customer)
    return not is_late(problem.stops[customer], stage.arrival)
