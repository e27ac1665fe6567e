import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import InputError, Options, evaluate, read_instance, solve
from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.timetable import schedules_of
from hheda_core.kernels.drive import drive_tour
from hheda_core.kernels.front import new_front, offer
from hheda_core.model.travel import Estimate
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

# A 3-4-5 triangle. Customer 1 is reached at 3 and opens at 5; customer 2 closes at 9.
TRIANGLE = make_instance(
    [(0, 0), (3, 0), (3, 4)],
    opens=[0, 5, 0],
    closes=[16, 8, 9],
    service=[0, 1, 1],
    delivery=[0, 2, 6],
    pickup=[0, 5, 1],
    capacity=11,
)


def test_planner_rules_wait_and_leave_as_late_as_possible():
    run = evaluate(TRIANGLE, [[1, 2]])
    plan, table = run.plans[0], run.timetable(run.plans[0])
    assert (plan.distance, plan.on_time, plan.worst_lateness, plan.feasible) == (12, 1, 1, True)
    assert table[["arrival", "wait", "late", "load"]].to_numpy().tolist() == [
        [5, 0, 0, 11],
        [10, 0, 1, 6],
    ]
    (trip,) = schedules_of(run.problem, plan)
    assert (trip.leaves, trip.returns, trip.start_load) == (2, 16, 8)


def test_paper_rules_count_an_early_arrival_as_a_miss():
    run = evaluate(TRIANGLE, [[1, 2]], Options(rules="paper"))
    table = run.timetable(run.plans[0])
    assert table[["arrival", "early", "status"]].to_numpy().tolist() == [
        [3, 2, "early"],
        [8, 0, "on time"],
    ]


def test_a_broken_limit_names_vehicle_and_stop():
    instance, options = replace(TRIANGLE, capacity=10), Options(max_late=0.5)
    assert broken_limits(
        options.problem(instance), evaluate(instance, [[1, 2]], options).plans[0]
    ) == [
        "Vehicle 1 leaves customer 1 with a load of 11, over its capacity of 10.",
        "Vehicle 1 is 1 late at customer 2, past the cap on lateness.",
    ]


@given(seeds, rule_names)
def test_scores_and_timetables_agree_with_the_naive_evaluator(seed, rules):
    instance, routes = random_instance(seed, 8, musts=seed % 3 == 0), random_routes(seed, 8)
    options = Options(
        rules=rules, max_late=[None, 60][seed % 5 == 0], vehicles=[None, 3][seed % 7 == 0]
    )
    run = evaluate(instance, routes, options)
    plan, table = run.plans[0], run.timetable(run.plans[0])
    assert (plan.distance, plan.on_time, plan.feasible) == pytest.approx(
        naive(instance, routes, options)
    )
    assert plan.routes == routes
    assert (table.status == "on time").sum() == plan.on_time
    assert table.late.max() == pytest.approx(plan.worst_lateness)
    assert plan.feasible == (not broken_limits(options.problem(instance), plan))


@given(seeds)
def test_the_front_keeps_exactly_the_undominated_plans(seed):
    instance, options = random_instance(seed, 6), Options(rules="paper")
    problem, front, offered = kernel_problem(instance, options), new_front(6), []
    for routes in (random_routes(seed + i, 6) for i in range(40)):
        offer(problem, front, tour_array(routes, 6))
        distance, on_time, fits = naive(instance, routes, options)
        offered += [(on_time, round(distance, 7))] * fits
    best = {
        (k, d)
        for k, d in offered
        if not any(j >= k and e <= d and (j, e) != (k, d) for j, e in offered)
    }
    held = np.flatnonzero(np.isfinite(front.price))
    assert {
        (k, round(naive(instance, routes_in(front.tours[k]), options)[0], 7)) for k in held
    } == best


def test_kernels_check_bounds_in_these_tests():
    with pytest.raises(IndexError):
        drive_tour(kernel_problem(TRIANGLE, Options()), np.array([1, 9, 0, 0], np.uint16))


@pytest.mark.parametrize("routes", [[[1]], [[1, 2, 2]], [[0, 1, 2]], [[1, 70000]]])
def test_routes_must_visit_everybody_once(routes):
    with pytest.raises(InputError, match="exactly once"):
        evaluate(TRIANGLE, routes)


def test_estimates_follow_the_great_circle_across_the_180th_meridian():
    instance = make_instance([(179.5, 0), (-179.5, 0)], geographic=True, travel=Estimate(1.5, 40))
    km = 1.5 * 2 * math.pi * 6371.0088 / 360
    assert [matrix[0, 1] for matrix in instance.matrices()] == pytest.approx([km, km * 1.5])


def test_the_published_plans_score_as_published(public_data):
    rows = list(
        csv.DictReader((public_data / "published" / "wang_chen.csv").read_text().splitlines())
    )
    assert len(rows) == 15
    for row in rows:
        instance = read_instance(next((public_data / "instances").glob(f"{row['instance']}.*")))
        routes = [list(map(int, route.split())) for route in row["routes"].split(" 0 ")]
        (plan,) = evaluate(instance, routes).plans
        assert plan.distance == pytest.approx(float(row["distance"]), abs=0.006)
        assert (plan.on_time, plan.vehicles, plan.feasible) == (
            instance.size,
            int(row["vehicles"]),
            True,
        )


def test_an_array_that_is_changed_in_place_counts_from_then_on():
    day = make_instance([(0, 0), (3, 0), (3, 4)])
    before, fingerprint = evaluate(day, [[1, 2]]).plans[0], day.fingerprint
    day.matrices()[0][:] = 0
    day.coordinates[:] *= 2
    day.closes[1] = 1
    after = evaluate(day, [[1, 2]]).plans[0]
    assert (before.distance, before.on_time, after.distance, after.on_time) == (12, 2, 24, 1)
    assert day.matrices()[0][0, 2] == 10 and day.fingerprint != fingerprint
    day.delivery[1] = -1
    with pytest.raises(InputError, match="delivery"):
        solve(day)


@pytest.mark.parametrize("algorithm", ["hheda-plus", "hheda"])
@given(st.sampled_from([255_224_969_879]) | st.integers(10**9, 10**12), seeds)
def test_huge_loads_that_fill_a_vehicle_exactly_fit_and_one_more_does_not(
    algorithm, capacity, seed
):
    cuts = np.sort(np.random.default_rng(seed).integers(0, capacity * 10, 2)) / 10
    day = make_instance(
        [(0, 0), (9, 0), (9, 1), (9, 2)],
        delivery=[0, *np.diff([0, *cuts, capacity])],
        capacity=capacity,
    )
    vehicles = 1 if algorithm == "hheda-plus" else None
    run = solve(day, Options(algorithm=algorithm, generations=1, vehicles=vehicles))
    assert run.plans[0].vehicles == 1
    assert not evaluate(replace(day, capacity=capacity - 1), [[1, 2, 3]]).plans[0].feasible
