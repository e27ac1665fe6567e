"""The rivals' parts against lists and brute force, and the budget of plans scored."""

import math
import subprocess
import sys
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest
from hypothesis import given

from hheda_core import InputError, Options, load_run, read_instance, save_run, solve
from hheda_core.analysis.measures import gap, hypervolume
from hheda_core.kernels.front import new_front
from hheda_core.solvers.common.construction import cut_into_routes
from hheda_core.solvers.registry import ALGORITHMS, RIVALS
from hheda_core.solvers.rivals import aco, colony, editing, kit, mmoeasa
from tests.support import (
    ROOT,
    assert_true_front,
    brute_force_front,
    hheda,
    make_instance,
    naive,
    random_instance,
    random_routes,
    routes_in,
    rule_names,
    seeds,
    tour_array,
)

COUNTING = [name for name, algorithm in ALGORITHMS.items() if algorithm.counts_plans]
DAY = random_instance(6, 30)


def kit_for(instance, options, routes=()):
    made = kit.new_kit(options.task(instance), new_front(instance.size))
    made.child[:] = tour_array(routes, instance.size)
    return made


def points(run):
    return [(plan.on_time, plan.distance) for plan in run.plans]


@given(seed=seeds, rules=rule_names)
def test_the_best_place_is_the_one_that_trying_all_finds(seed, rules):
    instance, options = random_instance(seed, 9), Options(rules=rules, max_late=200)
    routes = [[stop for stop in route if stop != 9] for route in random_routes(seed, 9)]
    routes = [route for route in routes if route and naive(instance, [route], options)[2]]
    price, made = seed % 50, kit_for(instance, options, routes)

    def cost(plan):
        distance, on_time, fits = naive(instance, plan, options)
        return distance - price * on_time if fits else math.inf

    tried = [
        [*routes[:at], [*route[:place], 9, *route[place:]], *routes[at + 1 :]]
        for at, route in enumerate([*routes, []])
        for place in range(len(route) + 1)
    ]
    editing.put(made.child, editing.best_place(made, np.uint16(9), price, 0, 99), np.uint16(9))
    assert cost(routes_in(made.child)) == pytest.approx(min(map(cost, tried)))


@given(seed=seeds)
def test_mutations_and_crossing_serve_everybody_once(seed):
    made = kit_for(random_instance(seed, 7), Options(seed=seed), random_routes(seed, 7))
    for kind in range(mmoeasa.SAME_TIME + 1):
        mmoeasa.mutate(made, kind, 5.0)
        assert sorted(chain(*routes_in(made.child))) == list(range(1, 8))
    parent, mate = routes_in(made.child), random_routes(seed + 1, 7)
    editing.keep_half(made, made.child.copy())
    made.child[editing.end_of(made.child) :] = 0
    kept = list(filter(None, routes_in(made.child)))
    editing.adopt_routes(made, tour_array(mate, 7), 1)
    assert all(route in parent for route in kept)
    adopted = [route for route in mate if not set(route) & set(chain(*kept))]
    assert routes_in(made.child) == kept + adopted
    editing.place_the_rest(made, 5.0)
    assert sorted(chain(*routes_in(made.child))) == list(range(1, 8))


def test_an_order_is_cut_where_the_next_does_not_fit():
    day = make_instance(
        [(x, 0) for x in range(5)], delivery=[0, 2, 2, 1, 3], capacity=4, closes=[99, 99, 99, 4, 99]
    )
    made = kit_for(day, Options())
    for shuns_lateness, routes in ((False, [[4, 3], [2, 1]]), (True, [[4], [3, 2], [1]])):
        cut_into_routes(made.problem, np.array([4, 3, 2, 1], np.uint16), made.child, shuns_lateness)
        assert routes_in(made.child) == routes


def test_annealing_accepts_by_the_distance_between_two_plans():
    made = kit_for(DAY, Options())
    made.scale[0].distance_step = 2
    assert all(kit.accepts(made, (100, 5), (90, 5), 1e-9) for _ in range(20))
    passed = sum(kit.accepts(made, (100, 5), (106, 1), 5.0) for _ in range(4000))
    assert passed / 4000 == pytest.approx(math.exp(-1), abs=0.03)  # 3 steps across and 4 down


def test_the_front_lays_the_trail():
    made = kit_for(make_instance([(0, 0), (1, 0), (2, 0)]), Options(), [[2, 1]])
    kit.submit(made, made.child)
    ants, habits = colony.new_colony(made), aco.TUNED._replace(evaporation=0.1, faintest_trail=0)
    for _ in range(2):
        colony.lay_trail(made, ants, habits)
    assert ants.trail == pytest.approx(0.19 * np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]]))


@pytest.mark.slow
@pytest.mark.parametrize("rival", RIVALS)
@pytest.mark.parametrize("rules", ["planner", "paper"])
def test_a_rival_keeps_the_limits_and_comes_near_brute_force(rival, rules):
    gaps = []
    for seed in range(5):
        instance, cap = random_instance(seed, 6), 60 if seed % 2 else None
        options = Options(algorithm=rival, rules=rules, evaluations=20_000, max_late=cap)
        assert_true_front(run := solve(instance, options))
        gaps.append(gap(points(run), sorted(brute_force_front(instance, options).items())))
    # An ant opens a route only for a late stop or a full vehicle, so the colonies lack some plans.
    assert min(gaps) >= -1e-9 and np.median(gaps) < {"aco": 35, "mosa-aco": 5}.get(rival, 1e-6)


@pytest.mark.parametrize("rival", RIVALS)
def test_a_rival_gains_from_more_work(rival):
    day = read_instance(ROOT / "sample_data" / "random-50.txt")
    short, long = (
        hypervolume(points(solve(day, Options(algorithm=rival, evaluations=most))), 50, 3000)
        for most in (20, 10_000 if rival == "aco" else 300_000)
    )
    assert long > short + 0.02


@pytest.mark.parametrize("algorithm", COUNTING)
@pytest.mark.parametrize("most", [1, 2, 101, 3001])
def test_a_budget_of_evaluations_is_spent_exactly(algorithm, most):
    options = Options(algorithm=algorithm, evaluations=most)
    assert_true_front(run := solve(DAY, options))
    assert (run.evaluations, run.stopped, options.time_limit) == (most, False, math.inf)
    assert run.was_searched and solve(DAY, options).plans == run.plans


def test_evaluations_are_plans_built_and_moves_with_a_result():
    """With one stop no move has anything to work on. With two on one route, three of V2's have."""
    options = Options(algorithm="hheda-v2", generations=1, theta=100, repeats=7)
    assert solve(make_instance([(0, 0), (1, 0)]), options).evaluations == 100
    two = make_instance([(0, 0), (1, 0), (2, 0)])
    assert solve(two, options).evaluations == 100 + 2 * 3 * 7


def test_evaluations_are_saved_and_added_up(tmp_path):
    options = Options(algorithm="cro", evaluations=500, objective="distance")
    save_run(solve(DAY, options), tmp_path / "run.json")
    run = load_run(tmp_path / "run.json")
    assert (run.options, solve(DAY, options, start_from=run).evaluations) == (options, 1000)
    assert solve(DAY, replace(options, evaluations=10**9, generations=1)).evaluations < 10**6


@pytest.mark.slow
def test_hheda_plus_cannot_count_its_work():
    with pytest.raises(InputError, match=r"HHEDA\+ does not score whole plans"):
        Options(evaluations=5)
    day = ROOT / "sample_data" / "clustered-25.txt"
    said = hheda("compare", day, "--evaluations", 300, "--seeds", 1, "--workers", 1).output
    assert "Left out: HHEDA+" in said and "3 of 3 trials" in said
    assert "300 plans scored" in hheda("solve", day, "--algorithm=aco", "--evaluations=300").output


@pytest.mark.slow
def test_a_rival_is_not_credited_with_parameters(tmp_path):
    day, out = ROOT / "sample_data" / "clustered-25.txt", tmp_path / "trials.csv"
    short = "--generations=1", "--algorithm=heda"
    assert "does not use --alpha" in hheda("solve", day, *short, "--alpha=0.5").stderr
    assert "has no α, θ or n" in hheda("tune", day, *short).stderr
    hheda("compare", day, short[0], "--algorithms=hheda,heda", "--seeds=1", "--out", out)
    assert (
        ",hheda,planner,5,0.8,3,1," in out.read_text() and ",heda,planner,,,,1," in out.read_text()
    )


def test_no_rival_compiles_until_it_is_used():
    probe = """
from hheda_core.solvers import compiling
from hheda_core.solvers.rivals import aco, heda
compiling.compile_kernels("aco")
assert aco._send_ants.signatures
assert not (heda._sample.signatures or compiling.share_compiled("heda"))
"""
    assert subprocess.run([sys.executable, "-c", probe]).returncode == 0
