"""Each move against the list of everything that its description allows."""

import itertools

import pytest
from hypothesis import given

from hheda_core import Options, evaluate
from hheda_core.kernels.rng import new_rng
from hheda_core.kernels.tally import new_tally
from hheda_core.solvers.common.incumbent import new_incumbent, take_up, try_move, write_result
from tests.support import (
    kernel_problem,
    leg,
    make_instance,
    naive,
    random_instance,
    random_routes,
    routes_in,
    rule_names,
    seeds,
    tour_array,
)

SEGMENTS = {6: (1, 0), 7: (1, 1), 8: (2, 0), 9: (2, 2), 10: (2, 1)}


def mistimed(instance, routes, rules):
    late, early = set(), set()
    for route in routes:
        clock = instance.opens[0]
        for here, stop in itertools.pairwise([0, *route]):
            clock += leg(instance, here, stop)[1]
            late |= {stop} if clock > instance.closes[stop] + 1e-6 else set()
            early |= {stop} if clock < instance.opens[stop] - 1e-6 else set()
            clock = max(clock, instance.opens[stop] * (rules == "planner")) + instance.service[stop]
    return late, early


def allowed(number, routes, late, early):
    def swapped(one, other):
        return [[{one: other, other: one}.get(stop, stop) for stop in route] for route in routes]

    for a, route in enumerate(routes):
        for i, j in itertools.permutations(range(len(route)), 2):
            if number == 1 and i < j:
                yield [
                    *routes[:a],
                    route[:i] + route[i : j + 1][::-1] + route[j + 1 :],
                    *routes[a + 1 :],
                ]
            if number == 4:
                rest = route[:i] + route[i + 1 :]
                yield [*routes[:a], [*rest[:j], route[i], *rest[j:]], *routes[a + 1 :]]
            if {2: j > i + 1, 3: j == i + 1, 5: route[i] in late and route[j] in early}.get(number):
                yield swapped(route[i], route[j])
    for (a, one), (b, other) in itertools.permutations(enumerate(routes), 2):
        if number == 11:
            yield from itertools.starmap(
                swapped, itertools.product(late & set(one), early & set(other))
            )
        if number in SEGMENTS:
            m, n = SEGMENTS[number]
            for i, j in itertools.product(range(len(one) - m + 1), range(len(other) - n + 1)):
                new = {
                    a: one[:i] + other[j : j + n] + one[i + m :],
                    b: other[:j] + one[i : i + m] + other[j + n :],
                }
                yield [new.get(k, route) for k, route in enumerate(routes) if new.get(k, route)]


def results(instance, routes, options, number, seed, tries):
    problem, incumbent, rng = (
        kernel_problem(instance, options),
        new_incumbent(instance.size),
        new_rng(seed),
    )
    take_up(problem, incumbent, tour_array(routes, instance.size))
    for _ in range(tries):
        fits, distance, on_time = try_move(problem, incumbent, number - 1, rng, new_tally())
        if fits:
            write_result(incumbent)
            yield routes_in(incumbent.result), distance, on_time


@pytest.mark.parametrize("number", range(1, 12))
@given(seed=seeds, rules=rule_names)
def test_a_move_does_what_it_says_and_predicts_its_score(number, seed, rules):
    instance, options = random_instance(seed, 8), Options(rules=rules)
    candidates = (random_routes(seed + i, 8) for i in range(200))
    routes = next(
        (r for r in candidates if evaluate(instance, r, options).plans[0].feasible),
        [[s] for s in range(1, 9)],
    )
    possible = list(allowed(number, routes, *mistimed(instance, routes, rules)))
    for result, distance, on_time in results(instance, routes, options, number, seed, 10):
        assert result in possible
        assert (distance, on_time, True) == pytest.approx(naive(instance, result, options))


@pytest.mark.parametrize("number", range(1, 12))
def test_a_move_reaches_everything_that_it_may(number):
    opens, closes = [0, 50, 0, 0, 50, 0, 50, 0], [99, 60, 1, 99, 60, 1, 60, 1]
    instance = make_instance([(i, i % 2) for i in range(8)], opens=opens, closes=closes)
    routes = [[1, 2, 3, 4], [5, 6, 7]]
    possible = set(map(str, allowed(number, routes, *mistimed(instance, routes, "paper"))))
    assert possible
    assert {
        str(r) for r, _, _ in results(instance, routes, Options(rules="paper"), number, 0, 800)
    } == possible
