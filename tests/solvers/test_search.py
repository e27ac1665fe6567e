import _thread
import csv
import threading
from dataclasses import replace

import numpy as np
import pytest

from hheda_core import InputError, NoPlanError, Options, read_instance, solve
from hheda_core.analysis.measures import shortest_at
from hheda_core.kernels.plan_reader import PlanReader
from hheda_core.kernels.scoring import front_for
from hheda_core.solvers.plus.plain.search import PlainSearch
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.solvers.runner import Search
from tests.support import assert_true_front, brute_force_front, make_instance, random_instance

DAY = random_instance(6, 40)


def points(run):
    return [(plan.on_time, plan.distance) for plan in run.plans]


@pytest.mark.parametrize("rules", ["planner", "paper"])
@pytest.mark.parametrize("seed", range(14))
def test_plus_finds_the_front_that_brute_force_finds(seed, rules):
    instance = random_instance(seed, 6, musts=seed % 3 == 0)
    limits = {"max_late": 30 if seed % 4 == 1 else None, "vehicles": 3 if seed % 5 < 2 else None}
    options = Options(rules=rules, generations=25, **limits)
    if expected := brute_force_front(instance, options):
        assert dict(points(solve(instance, options))) == pytest.approx(expected)
    else:
        with pytest.raises(NoPlanError):
            solve(instance, options)


@pytest.mark.parametrize("rules", ["planner", "paper"])
@pytest.mark.parametrize("name", ["rcdp1001", "rcdp1004", "rcdp1007"])
def test_plus_finds_the_exact_fronts_of_ten_customers(public_data, name, rules):
    run = solve(
        read_instance(public_data / "instances" / f"{name}.vrpspdtw"),
        Options(rules=rules, generations=60),
    )
    rows = csv.DictReader((public_data / "fronts" / f"{name}.{rules}.csv").read_text().splitlines())
    assert dict(points(run)) == pytest.approx(
        {int(row["on_time"]): float(row["distance"]) for row in rows}
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_seed_and_generations_fix_the_front(algorithm):
    options = Options(algorithm=algorithm, generations=3, rules="paper")
    run = solve(DAY, options)
    assert_true_front(run)
    assert run.generations == 3
    assert solve(DAY, options).plans == run.plans != solve(DAY, replace(options, seed=2)).plans


@pytest.mark.parametrize("algorithm", ["hheda", "hheda-plus"])
@pytest.mark.parametrize("change", [{"alpha": 0.1}, {"theta": 1}, {"repeats": 1}])
def test_each_parameter_reaches_the_search(algorithm, change):
    options = Options(algorithm=algorithm, generations=4, rules="paper")
    assert solve(DAY, options).plans != solve(DAY, replace(options, **change)).plans


@pytest.mark.parametrize("algorithm", ["hheda", "hheda-plus"])
@pytest.mark.parametrize("seed", range(4))
def test_no_plan_breaks_a_cap_on_lateness(algorithm, seed):
    run = solve(random_instance(seed, 25), Options(algorithm=algorithm, generations=3, max_late=45))
    assert_true_front(run)


def test_a_small_fleet_is_reached_from_plans_that_use_more(public_data):
    instance = read_instance(public_data / "instances" / "rdp201.txt")
    run = solve(instance, Options(vehicles=4, generations=20))
    assert_true_front(run)
    assert run.plans[-1].on_time == 100


def test_threads_share_one_front_and_one_count_of_generations():
    run = solve(DAY, Options(threads=3, generations=9))
    assert_true_front(run)
    assert (run.generations, run.options.threads) == (9, 3)
    assert solve(DAY, Options(algorithm="hheda", threads=3, generations=1)).options.threads == 1


@pytest.mark.parametrize("algorithm", ["hheda", "hheda-plus"])
def test_keeping_on_never_loses_ground(algorithm):
    first = solve(DAY, Options(generations=2))
    second = solve(DAY, Options(algorithm=algorithm, generations=2), start_from=first)
    assert second.generations == 4 and second.search_seconds > first.search_seconds
    assert all(shortest_at(points(second), level) <= distance for level, distance in points(first))
    with pytest.raises(InputError, match="another instance"):
        solve(random_instance(1, 5), start_from=first)


@pytest.mark.parametrize("algorithm", ["hheda", "hheda-plus"])
@pytest.mark.parametrize("way", ["time", "stop", "interrupt"])
def test_however_a_run_ends_it_leaves_its_front(algorithm, way):
    search = Search(DAY, Options(algorithm=algorithm, seconds=1e-6 if way == "time" else 3600))
    end = {"time": lambda: None, "stop": search.stop, "interrupt": _thread.interrupt_main}[way]
    run = search.run(lambda progress: progress.run.plans and end())
    assert run.plans
    assert_true_front(run)
    assert not any(thread.name == "hheda-search" for thread in threading.enumerate())


def test_an_error_in_a_thread_reaches_the_caller(monkeypatch):
    solve(DAY, Options(generations=1))
    monkeypatch.setattr(PlainSearch, "_share", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(DAY, Options(threads=2, seconds=3600))


ODD_DAYS = {
    "one customer": (make_instance([(0, 0), (3, 4)]), [(1, 10)]),
    "one address": (make_instance([(5, 5)] * 6, closes=9), [(5, 0)]),
    "no windows, no loads": (make_instance([(0, 0), (0, 1), (1, 1), (1, 0)]), [(3, 4)]),
    "nobody on time": (make_instance([(0, 0), (3, 0), (4, 0)], closes=[np.inf, 1, 1]), [(0, 8)]),
}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("rules", ["planner", "paper"])
@pytest.mark.parametrize("name", ODD_DAYS)
def test_odd_days(name, rules, algorithm):
    instance, expected = ODD_DAYS[name]
    assert (
        points(solve(instance, Options(algorithm=algorithm, rules=rules, generations=2)))
        == expected
    )


@pytest.mark.parametrize(
    "bad",
    [
        {"alpha": 0},
        {"theta": 0},
        {"repeats": 1.5},
        {"seconds": np.nan},
        {"seed": -1},
        {"rules": "x"},
        {"max_late": -1},
    ],
)
def test_bad_options_are_refused(bad):
    with pytest.raises(InputError):
        Options(**bad)


def test_the_published_algorithm_has_no_fleet_size():
    with pytest.raises(InputError, match="no fleet size"):
        Options(algorithm="hheda", vehicles=3)


def test_a_reader_out_of_patience_scores_the_top_first_and_keeps_what_it_had():
    problem, whole = Options().problem(DAY), solve(DAY, Options(generations=3)).plans
    reader = PlanReader(problem)
    reader.take(front_for(problem, whole))
    assert reader.plans(patience=-1) == [whole[-1]]
    assert reader.plans(patience=-1) == [whole[-1], whole[-2]]
    assert tuple(reader.plans()) == whole
