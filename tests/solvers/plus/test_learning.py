"""The matrices of HHEDA+, and how it plans its work."""

import math
from collections import Counter
from itertools import count, pairwise

import numpy as np
import pytest
from hypothesis import given

from hheda_core import Options
from hheda_core.kernels.front import new_front
from hheda_core.solvers.plus import generation, schedule
from hheda_core.solvers.plus.budget import Budget
from hheda_core.solvers.plus.matrices import AFTER, BEFORE, forget, learn_plan, new_matrices
from hheda_core.solvers.plus.plain.insertion import insert
from hheda_core.solvers.plus.schedule import Scales, Schedule
from hheda_core.solvers.plus.search import prepare
from hheda_core.solvers.plus.tuning import Tuning
from tests.solvers.plus.test_operators import SIZE, prepared, routes_of
from tests.support import make_instance, random_instance, random_routes, seeds, tour_array


def legs_in(matrices, side):
    return {
        (customer, int(leg.other)) if side == AFTER else (int(leg.other), customer): leg.weight
        for customer in range(len(matrices))
        for leg in matrices[customer, side]
        if leg.weight
    }


@given(seeds)
def test_the_matrices_count_legs_and_fade_by_alpha(seed):
    matrices, counted = new_matrices(SIZE, SIZE), Counter()
    for turn in range(4):
        routes = random_routes(seed + turn, SIZE)
        learn_plan(matrices, tour_array(routes, SIZE))
        counted.update(leg for route in routes for leg in pairwise(route))
        forget(matrices, 0.5)
        counted = Counter({leg: weight / 2 for leg, weight in counted.items()})
    assert legs_in(matrices, AFTER) == legs_in(matrices, BEFORE) == counted
    forget(matrices, 0.01)
    assert not legs_in(matrices, AFTER)


def test_a_full_row_gives_up_its_lightest_leg():
    matrices = new_matrices(4, 2)
    for follower in (2, 2, 3, 4):
        learn_plan(matrices, tour_array([[1, follower]], 4))
    assert legs_in(matrices, AFTER) == {(1, 2): 2, (1, 4): 1}


@pytest.mark.parametrize(
    ("taught", "by_matrices", "route"),
    [
        ([10, 2], False, [1, 2, 10, 3]),
        ([10, 2], True, [1, 10, 2, 3]),
        ([3, 10], True, [1, 2, 3, 10]),
    ],
)
def test_a_step_by_the_matrices_tries_only_what_they_have_learnt(taught, by_matrices, route):
    day = make_instance([(0, 0), (50, 0), (50, 10), (0, 10), *[(0, 0)] * 6, (45, 10)])
    problem, neighbourhood, chain = prepared(day, Options(), [[1, 2, 3]], 1)
    learn_plan(chain.matrices, tour_array([taught], SIZE))
    terms = chain.terms[0]
    terms.cost, terms.by_matrices = math.inf, by_matrices
    assert insert(problem, neighbourhood, chain, 10)
    assert routes_of(chain.solution) == [route]


@pytest.mark.parametrize(
    ("threads", "least_rate", "tops"),
    [(1, 0, [0.3]), (2, 0, [0.6, 0]), (4, 0, [0.8, 0.4, 0, 0]), (1, 1, [0.8])],
)
def test_few_threads_share_the_work_on_the_top(threads, least_rate, tops):
    task = Options(threads=threads).task(random_instance(2, 5))
    budgets = [Budget(task, Tuning(top_share=0.3), at, least_rate) for at in range(threads)]
    assert [budget.shares.top for budget in budgets] == pytest.approx(tops)
    assert [sum(budget.shares) for budget in budgets] == pytest.approx([1] * threads)


def test_the_longest_episodes_come_last_and_have_cooled_when_the_run_ends(monkeypatch):
    monkeypatch.setattr(generation, "GENERATION", 1e5)
    monkeypatch.setattr(schedule, "_OPENING_LENGTH", 100)
    done, generations, lengths = 0, 150, []
    task = Options().task(random_instance(2, 30))._replace(share_done=lambda: done / generations)
    tuning = Tuning(top_share=0.4, deep_least=1e3)
    search = prepare(task, tuning)(new_front(30), 0)
    top, deep = search.top.episode[0], search.deep.episode[0]
    for done in range(generations):  # noqa: B007
        search.run_generation()
        lengths.append(top.length)
    assert top.done >= 0.97 * top.length and top.length > 0.2 * search.budget.work
    assert lengths[3] < top.length / 3 and deep.length < top.length / 3


@pytest.mark.parametrize(("lowest", "edges"), [(0, [1000] * 8), (1600, [1700] * 8), (1950, [])])
def test_the_widest_wanted_hole_of_a_very_large_day_gets_a_few_episodes(lowest, edges):
    front, held = new_front(2000), [900, 1000, 1500, 1600, 1700, 1900, 2000]
    front.price[held] = held
    scales, random = Scales(2000, 1, 10, True, np.arange(2001.0)), np.random.default_rng(0)
    episodes, starts = Schedule(front, scales, Tuning(), lowest, count(), None, random), []
    while episodes.is_opening:
        starts.append(episodes.next_near().level)
    assert starts[4:] == edges
