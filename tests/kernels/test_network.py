"""Legs that are worked out from coordinates, and the large days that rest on them."""

import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from geopy.distance import great_circle

from hheda_core import Options, evaluate, export_plan, load_run, save_run, solve
from hheda_core.kernels import network
from hheda_core.kernels.network import leg_of, network_of
from hheda_core.model.travel import EARTH_RADIUS_KM, Estimate, PlaneAtSpeed
from hheda_core.solvers.plus.neighbourhood import new_neighbourhood
from tests.support import make_instance, naive, random_instance

RANDOM = np.random.default_rng(1)


@pytest.mark.parametrize("degrees", [1e-4, 0.1, 0.7, 3, 170])
def test_a_leg_on_the_globe_is_the_great_circle(degrees):
    points = np.random.default_rng(2).uniform(-0.5, 0.5, (12, 2)) * degrees + (9, 4)
    day = make_instance(points, geographic=True, travel=Estimate(1.4, 25))
    roads = network_of(day, searched=False)
    for start, end in pairwise(range(12)):
        km = great_circle(points[start, ::-1], points[end, ::-1], radius=EARTH_RADIUS_KM).km * 1.4
        assert leg_of(roads, start, end) == pytest.approx((km, km / 25 * 60), rel=1e-12, abs=1e-10)


def test_a_leg_on_a_plane_is_the_straight_line():
    day = make_instance([(1, 1), (4, 5)], travel=PlaneAtSpeed(10))
    assert leg_of(network_of(day, searched=False), 0, 1) == (5, 30)


@pytest.mark.parametrize(
    "options", [{}, {"algorithm": "hheda"}, {"objective": "cost", "cost_per_hour": 9}]
)
def test_a_search_finds_the_same_with_matrices_and_without(options, monkeypatch):
    day, options = random_instance(2, 25), Options(generations=3, **options)
    with_matrices = solve(day, options).plans
    monkeypatch.setattr(network, "MOST_TABULATED", 0)
    assert solve(day, options).plans == with_matrices


@pytest.mark.parametrize("seed", range(4))
def test_neighbours_are_the_nearest_there_and_back(seed):
    day = random_instance(seed, 130)
    distance = day.matrices()[0]
    found = new_neighbourhood(day, network_of(day)).neighbours
    for customer in range(1, day.size + 1):
        ways = distance[customer] + distance[:, customer]
        assert found[customer, 0] == customer and len(set(found[customer])) == 100
        assert list(ways[found[customer, 1:]]) == sorted(np.delete(ways, [0, customer]))[:99]


@pytest.mark.slow
def test_a_large_day_is_searched_saved_opened_exported_and_scored_without_a_matrix(tmp_path):
    size, opens = 3000, np.append(0, RANDOM.uniform(60, 400, 3000))
    day = make_instance(
        RANDOM.uniform(0, 0.2, (size + 1, 2)),
        geographic=True,
        travel=Estimate(),
        opens=opens,
        closes=np.append(600, opens[1:] + 15),
        service=5,
    )
    solve(random_instance(2, 5), Options(generations=1))  # compiling takes memory too
    run = solve(day, Options(generations=4))
    counts = [plan.on_time for plan in run.plans]
    assert counts[-1] == size and 100 < len(counts) <= 335
    assert max(np.diff(counts)) <= size / 10
    plan = run.plans[len(counts) // 2]
    assert naive(day, plan.routes) == pytest.approx((plan.distance, plan.on_time, True), rel=1e-12)
    save_run(replace(run, plans=(plan,)), tmp_path / "run.json")

    tracemalloc.start()
    try:
        moved = replace(day, coordinates=day.coordinates + 1e-9)  # so that no cache can help
        solve(moved, Options(generations=1, from_on_time=100))
        searching = tracemalloc.get_traced_memory()[1]
        tracemalloc.reset_peak()
        opened = load_run(tmp_path / "run.json")
        assert evaluate(day, opened.plans[0].routes).plans == (plan,)
        reading = tracemalloc.get_traced_memory()[1]
        export_plan(opened, opened.plans[0], tmp_path / "plan.sol")
        exporting = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    matrix = 8 * size**2
    assert searching < matrix and reading < matrix / 10
    assert exporting < matrix  # its replay on 1,000 days takes 15 kB a stop
    assert evaluate(day, tmp_path / "plan.sol").plans == (plan,)
