"""MMOEASA, after Baños, Ortega, Gil et al. (2013): a population whose members each anneal.

One of its own generations takes microseconds, so a generation here is `ROUNDS` of them.
"""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import DEPOT, drive_to, set_out
from hheda_core.kernels.front import offer
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.rng import below, uniform
from hheda_core.kernels.tours import copy_tour, route_end
from hheda_core.model.arrays import Records, Tour, new_tours, record_type
from hheda_core.solvers.common.construction import cut_into_routes
from hheda_core.solvers.rivals.editing import (
    adopt_routes,
    best_place,
    end_of,
    keep_half,
    place_the_rest,
    put,
    route_start,
    take_out,
)
from hheda_core.solvers.rivals.kit import Kit, accepts, measure_front, price_of_a_miss, rival, score

MEMBERS, CROSSING_CHANCE, MUTATIONS, MUTATION_CHANCE = 20, 0.25, 3, 0.25
ROUNDS = 10
MEMBER = record_type(distance=np.float64, on_time=np.int64)
SWAP, CUT, EMPTY, OWN_ROUTE, ANY_HERE, ANY_PLACE, BEST_HERE, BEST_PLACE, SAME_TIME = range(9)


class Tuning(NamedTuple):
    hottest: float = 18.0
    cooling: float = 0.05
    """The temperature at which all end, over the hottest member's first."""
    generations_to_cool: int = 270


TUNED = Tuning()


class Search:
    def __init__(self, kit: Kit, tuning: Tuning = TUNED) -> None:
        self.kit, self.tuning, self.generation = kit, tuning, 0
        self.plans, self.members = new_tours(MEMBERS, kit.customers), np.zeros(MEMBERS, MEMBER)
        cut_into_routes(kit.problem, kit.by_opening, kit.child, True)
        self.plans[:], self.members[:] = kit.child, score(kit, kit.child)[1:]
        offer(kit.problem, kit.front, kit.child)

    def run_generation(self) -> None:
        tuning = self.tuning
        cooled = self.generation % tuning.generations_to_cool / tuning.generations_to_cool
        self.generation += 1
        _breed(self.kit, self.plans, self.members, tuning, cooled)


@kernel
def _breed(kit: Kit, plans: Tour, members: Records, tuning: Tuning, cooled: float) -> None:
    measure_front(kit)
    for turn in range(ROUNDS * MEMBERS):
        index = turn % MEMBERS
        parent, price = members[index], price_of_a_miss(kit, (index + 0.5) / MEMBERS)
        is_new = uniform(kit.rng) < CROSSING_CHANCE
        if is_new:
            keep_half(kit, plans[index])
            adopt_routes(kit, plans[below(kit.rng, MEMBERS)], 1)
            place_the_rest(kit, price)
        else:
            copy_tour(plans[index], kit.child)
        for _ in range(MUTATIONS):
            if uniform(kit.rng) < MUTATION_CHANCE and not kit.tally.halt[0]:
                mutate(kit, below(kit.rng, SAME_TIME + 1), price)
                is_new = True
        if kit.tally.halt[0]:
            return
        if not is_new:
            continue
        # Seven apart, so that a member's heat does not follow its price of a miss.
        heat = (1 - cooled) * (1 + index * 7 % MEMBERS) / MEMBERS
        temperature = tuning.hottest * tuning.cooling ** (1 - heat)
        fits, distance, on_time = score(kit, kit.child)
        old, new = (parent.distance, parent.on_time), (distance, on_time)
        if fits and accepts(kit, old, new, temperature):
            parent.distance, parent.on_time = new
            copy_tour(kit.child, plans[index])
            offer(kit.problem, kit.front, kit.child)


@helper
def mutate(kit: Kit, kind: int, price: float) -> None:
    """Changes `kit.child` at a random customer."""
    tour, index = kit.child, _any_customer(kit)
    customer, start = tour[index], route_start(tour, index)
    if kind == SWAP:
        other = _any_customer(kit)
        tour[index], tour[other] = tour[other], customer
    elif kind == CUT:
        if index > start:
            put(tour, index, DEPOT)
    elif kind == EMPTY:
        for stop in range(len(kit.served)):
            kit.served[stop] = True
        for _ in range(route_end(tour, start) - start):
            kit.served[tour[start]] = False
            take_out(tour, start)
        place_the_rest(kit, price)
    else:
        take_out(tour, index)
        put(tour, _new_place(kit, kind, customer, start, price), customer)


@inline
def _new_place(kit: Kit, kind: int, customer: int, start: int, price: float) -> int:
    """For a customer taken from the route at `start`."""
    tour = kit.child
    if kind == OWN_ROUTE:
        return end_of(tour)
    if kind == ANY_HERE:
        return start + below(kit.rng, route_end(tour, start) + 1 - start)
    if kind == ANY_PLACE:
        return below(kit.rng, end_of(tour))
    if kind == BEST_HERE:
        return best_place(kit, customer, price, start, start)
    if kind == BEST_PLACE:
        return best_place(kit, customer, price, 0, len(tour))
    # On a random route, before the first stop that it reaches once the customer's window is open.
    place, stage = route_start(tour, below(kit.rng, end_of(tour))), set_out(kit.problem.shift_start)
    while tour[place] != 0:
        stage = drive_to(kit.problem, stage, tour[place])
        if stage.start >= kit.problem.stops[customer].opens:
            break
        place += 1
    return place


@inline
def _any_customer(kit: Kit) -> int:
    """Its index in `kit.child`."""
    customer, index = 1 + below(kit.rng, len(kit.served) - 1), 0
    while kit.child[index] != customer:
        index += 1
    return index


ALGORITHM = rival(
    Search,
    label="MMOEASA (after Baños et al.)",
    idea="anneals twenty plans, which exchange routes and put stops in their best places",
)
