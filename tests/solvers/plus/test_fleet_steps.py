"""What HHEDA+ believes and foresees about a fleet's plan, against the naive twin."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings

from hheda_core.kernels.fleet.tours import ENTRY, kind_of, reloads_before
from hheda_core.kernels.scoring import front_for
from hheda_core.kernels.tours import stop_of, trimmed
from hheda_core.model.arrays import new_tour
from hheda_core.model.plan import routes_of
from hheda_core.solvers.plus.anneal import anneal
from hheda_core.solvers.plus.fleet.insertion import insert
from hheda_core.solvers.plus.fleet.operators import OPERATORS, idle_operators
from hheda_core.solvers.plus.schedule import Episode
from hheda_core.solvers.plus.search import prepare
from hheda_core.solvers.plus.solution import write_tour
from tests.fleets import best_timed, random_day
from tests.support import seeds

SIZE = 9


class Walk:
    """A chain on a random day, after its first plan. It is so hot that most steps are kept."""

    def __init__(self, seed, without=()):
        self.instance, self.options = random_day(seed, SIZE, without, allow_unserved=True)
        task = self.options.task(self.instance)
        self.search = prepare(task)(front_for(task.problem), seed)
        self.chain, self.lookups = self.search.near, self.search.shared.lookups
        self.search.begin(self.chain, Episode(0, 20, 50, 50, 10**9), new_tour(SIZE, ENTRY))
        self.chain.episode[0].within = 1
        self.solution = self.chain.solution
        self.step("long strings")

    def step(self, name):
        search, odds = self.search, np.array([name == other for other in OPERATORS], float)
        anneal(search.data, self.lookups, self.chain, search.front, odds, 1, search.halt)

    def duties(self):
        tour = new_tour(SIZE, ENTRY)
        write_tour(self.solution, tour)
        return [
            (
                self.instance.fleet[kind_of(route[0])],
                tuple(map(stop_of, route)),
                tuple(at for at, entry in enumerate(route) if reloads_before(entry)),
            )
            for route in routes_of(trimmed(tour))
            if route
        ]

    def truth(self):
        driven = [best_timed(self.instance, self.options, *duty) for duty in self.duties()]
        assert None not in driven
        return sum(one.price(self.options) for one in driven), sum(one.on_time for one in driven)


@pytest.mark.parametrize("name", OPERATORS)
@settings(max_examples=settings().max_examples // 3)
@given(seed=seeds)
def test_after_any_step_kept_or_undone_the_totals_are_true(name, seed):
    walk = Walk(seed)
    for _ in range(0 if name in idle_operators(walk.search.data) else 4):
        walk.step(name)
        totals, duties = walk.solution.totals[0], walk.duties()
        waiting = [
            *walk.solution.unassigned[: totals.unassigned],
            *np.flatnonzero(walk.lookups.hopeless),
        ]
        assert sorted([*waiting, *(stop for duty in duties for stop in duty[1])]) == list(
            range(1, SIZE + 1)
        )
        assert all(used <= kind.count for kind, used in Counter(d[0] for d in duties).items())
        assert (totals.price, totals.on_time) == pytest.approx(walk.truth(), abs=1e-4)


@given(seeds)
def test_an_insertion_costs_what_was_foreseen_and_no_place_costs_less(seed):
    """With a break or a second window the scan only estimates, and the drive decides."""
    walk, miss = Walk(seed, without=("break", "windows", "shortcuts", "hours")), 1000
    served = [stop for duty in walk.duties() for stop in duty[1]]
    if len(served) < 2:
        return
    customer, chain = served[seed % len(served)], walk.chain
    tour = new_tour(SIZE, ENTRY)
    write_tour(walk.solution, tour)
    routes = [[e for e in route if stop_of(e) != customer] for route in routes_of(trimmed(tour))]
    entries = [entry for route in routes if route for entry in (*route, 0)]
    tour[:] = entries + [0] * (len(tour) - len(entries))
    walk.search.begin(chain, Episode(0, miss, 1, 1, -1), tour)
    walk.step("long strings")  # an episode of no length only takes up its tour
    (price, on_time), duties, terms = walk.truth(), walk.duties(), chain.terms[0]
    terms.miss, terms.cost, terms.blink, terms.reach, terms.time_penalty = miss, math.inf, 0, 0, 0
    terms.excess = math.inf
    terms.by_matrices = False
    placed = insert(walk.search.data, walk.lookups, chain, customer)
    for vehicle, visits, reloads in duties:
        before = best_timed(walk.instance, walk.options, vehicle, visits, reloads)
        for at in range(len(visits) + 1):
            longer, moved = (*visits[:at], customer, *visits[at:]), [r + (r >= at) for r in reloads]
            if one := best_timed(walk.instance, walk.options, vehicle, longer, moved):
                extra = one.price(walk.options) - before.price(walk.options)
                assert terms.cost <= extra + miss * (before.on_time + 1 - one.on_time) + 1e-4
    if placed:
        new_price, new_on_time = walk.truth()
        change = new_price - price + miss * (on_time + 1 - new_on_time)
        assert terms.cost == pytest.approx(change, abs=1e-4)
