"""What HHEDA+ believes about a solution, against the naive evaluator."""

import itertools
import math
from dataclasses import replace

import pytest
from hypothesis import given

from hheda_core import Options
from hheda_core.kernels.front import levels, new_front, offer
from hheda_core.kernels.rng import new_rng
from hheda_core.solvers.plus import generation
from hheda_core.solvers.plus.matrices import new_matrices
from hheda_core.solvers.plus.neighbourhood import new_neighbourhood
from hheda_core.solvers.plus.operators import OPERATORS, perturb
from hheda_core.solvers.plus.plain.insertion import insert
from hheda_core.solvers.plus.plain.routes import refresh_touched
from hheda_core.solvers.plus.plain.steps import plain_chain, take_up
from hheda_core.solvers.plus.recombine import new_crossover, recombine
from hheda_core.solvers.plus.search import prepare
from hheda_core.solvers.plus.solution import commit_or_undo, write_tour
from hheda_core.solvers.plus.tuning import tuning_for
from tests.support import (
    kernel_problem,
    make_instance,
    naive,
    random_instance,
    random_routes,
    routes_in,
    rule_names,
    seeds,
    tour_array,
)

SIZE = 10


def prepared(instance, options, routes, seed):
    problem = kernel_problem(instance, options)
    chain = plain_chain(problem, 1.0, new_rng(seed), new_matrices(SIZE, SIZE))
    chain.tour[:], neighbourhood = (
        tour_array(routes, SIZE),
        new_neighbourhood(instance, problem.network),
    )
    take_up(problem, neighbourhood, chain)
    return problem, neighbourhood, chain


def routes_of(solution):
    tour = tour_array([], len(solution.routes) - 1)
    write_tour(solution, tour)
    return routes_in(tour)


def assert_believes_the_truth(instance, options, solution):
    routes, totals = routes_of(solution), solution.totals[0]
    everybody = [*itertools.chain(*routes), *solution.unassigned[: totals.unassigned]]
    assert sorted(everybody) == list(range(1, instance.size + 1))
    believed = (totals.price, totals.on_time, totals.broken == 0)
    assert believed == pytest.approx(naive(instance, routes, options), abs=1e-7)
    assert totals.vehicles == len(routes)


@pytest.mark.parametrize("name", OPERATORS)
@given(seed=seeds, rules=rule_names)
def test_an_operator_predicts_its_change_and_can_be_undone(name, seed, rules):
    instance, routes = random_instance(seed, SIZE, musts=seed % 3 == 0), random_routes(seed, SIZE)
    options = Options(rules=rules, max_late=[None, 50][seed % 5 == 0])
    problem, neighbourhood, chain = prepared(instance, options, routes, seed)
    near = neighbourhood.neighbours[1 + seed % SIZE]
    perturb(near, chain.solution, list(OPERATORS).index(name), 4.0, chain.rng)
    refresh_touched(problem, chain.solution)
    assert_believes_the_truth(instance, options, chain.solution)
    commit_or_undo(chain.solution, chain.checkpoint, False)
    assert routes_of(chain.solution) == routes
    assert_believes_the_truth(instance, options, chain.solution)


@given(seed=seeds, rules=rule_names)
def test_insertion_finds_the_cheapest_place_and_predicts_its_cost(seed, rules):
    instance, price = random_instance(seed, SIZE), 25
    options = Options(rules=rules, max_late=[None, 50][seed % 5 == 0])
    problem, neighbourhood, chain = prepared(instance, options, [], seed)
    terms = chain.terms[0]
    terms.miss = price

    def cost(routes):
        distance, on_time, fits = naive(instance, routes, options)
        return distance + price * (sum(map(len, routes)) - on_time) if fits else math.inf

    for customer in range(1, SIZE + 1):
        before = routes_of(chain.solution)
        cheapest = min(
            cost([*before[:index], [*route[:at], customer, *route[at:]], *before[index + 1 :]])
            for index, route in enumerate([*before, []])
            for at in range(len(route) + 1)
        )
        terms.cost = math.inf
        assert insert(problem, neighbourhood, chain, customer) == (cheapest < math.inf)
        if cheapest < math.inf:
            assert (
                cost(before) + terms.cost
                == pytest.approx(cheapest)
                == cost(routes_of(chain.solution))
            )


@pytest.mark.parametrize("seed", range(12))
def test_compiled_annealing_keeps_its_books(seed, monkeypatch):
    monkeypatch.setattr(generation, "GENERATION", 4e5)
    instance = random_instance(seed, 30, musts=seed % 3 == 0)
    options = Options(
        rules=["planner", "paper"][seed // 2 % 2], seed=seed, vehicles=[None, 14][seed % 5 == 0]
    )
    task, front = options.task(instance), new_front(30)
    every_part = {"timely": 0.5, "ejection": 0.5, "sweep_length": 1e3}
    tuning = replace(tuning_for(task.problem), deep_least=3e3, **every_part)
    search = prepare(task, tuning)(front, 0)
    for _ in range(12):
        search.run_generation()
    used = [w for w in (search.near, search.deep, search.top, search.repair) if w.episode[0].length]
    assert used
    for chain in used:
        assert_believes_the_truth(instance, options, chain.solution)
    for level in levels(front):
        assert (front.price[level], level, True) == pytest.approx(
            naive(instance, routes_in(front.tours[level]), options)
        )


def test_recombination_takes_the_better_half_of_each_plan():
    square = [(10, 0), (11, 1), (12, 0), (11, -1)]
    instance = make_instance([(0, 0), *square, *((-x, y) for x, y in square)])
    problem, front = kernel_problem(instance, Options()), new_front(8)
    offer(problem, front, tour_array([[1, 2, 3, 4], [5, 7, 6, 8]], 8))
    recombine(
        problem,
        front,
        new_crossover(8),
        tour_array([[1, 3], [2, 4], [5, 6, 7, 8]], 8),
        levels(front),
    )
    assert sorted(routes_in(front.tours[8])) == [[1, 2, 3, 4], [5, 6, 7, 8]]


@given(seeds)
def test_refreshing_around_an_insertion_notes_what_driving_the_whole_route_would(seed):
    instance, options = random_instance(seed, SIZE), Options(max_late=[None, 50][seed % 3 == 0])
    problem, neighbourhood, chain = prepared(instance, options, [], seed)
    solution, terms = chain.solution, chain.terms[0]
    terms.miss = seed % 20
    for customer in range(1, SIZE + 1):
        terms.cost = math.inf
        insert(problem, neighbourhood, chain, customer)
        visits, peaks = solution.visits.copy(), solution.routes["peak"].copy()
        refresh_touched(problem, solution)
        for name in ("on_time", "leg", "minutes", "arrival", "departure", "latest"):
            assert visits[name].tolist() == solution.visits[name].tolist(), name
        assert all(peaks >= solution.routes["peak"])
