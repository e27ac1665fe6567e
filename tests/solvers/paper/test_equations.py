"""Each equation on a case small enough to work out on paper."""

from collections import Counter

import numpy as np
import pytest

from hheda_core import Options
from hheda_core.kernels.front import dominates, new_front
from hheda_core.kernels.rng import new_rng
from hheda_core.solvers.common.construction import (
    NEAREST,
    PUNCTUAL,
    RANDOM,
    SAMPLED,
    build_plan,
    new_builder,
)
from hheda_core.solvers.common.matrices import forget, learn, new_matrices
from hheda_core.solvers.common.sampling import chances, draw, guiding_rows
from hheda_core.solvers.paper import scores
from hheda_core.solvers.registry import ALGORITHMS
from tests.support import kernel_problem, make_instance, random_instance, routes_in, tour_array

# On a line at 0, 2, 6 and 11. Driven in order, 1 and 2 are on time and 3 is early.
LINE = make_instance(
    [(0, 0), (2, 0), (6, 0), (11, 0)],
    opens=[0, 0, 5, 20],
    closes=[99, 4, 8, 30],
    delivery=[0, 1, 1, 1],
    capacity=3,
)
PROBLEM = kernel_problem(LINE, Options(rules="paper"))


def taught(*plans):
    matrices = new_matrices(PROBLEM)
    for routes in plans:
        learn(PROBLEM, matrices, tour_array(routes, 3))
    return matrices


def entries(matrix):
    return {(int(i), int(j)): pytest.approx(matrix[i, j]) for i, j in np.argwhere(matrix)}


def build(rule, problem=PROBLEM, matrices=None, seed=0):
    tour = tour_array([], 3)
    build_plan(
        problem, matrices or new_matrices(problem), new_builder(3, new_rng(seed)), rule, tour
    )
    return routes_in(tour)


def test_eqs_13_14_binding():
    # From 1, 2 is reached in [4, 8] and 3 in [9, 13]; from 2, 1 in [9, 12] and 3 in [10, 13].
    assert entries(taught().binding) == {(1, 2): 1}


def test_eqs_15_to_20_learning():
    matrices = taught([[1, 2, 3]], [[3], [1, 2]])
    assert entries(matrices.position) == {(0, 1): 2, (1, 2): 2, (2, 3): 1, (0, 3): 1}
    assert entries(matrices.nearness) == {(1, 2): 2 / 4, (2, 3): 1 / 5}
    assert entries(matrices.binding) == {(1, 2): 3}
    assert entries(taught([[3, 1, 2]]).binding) == {(1, 2): 1}  # bound, but both are late


def test_eq_18_survives_two_stops_at_one_address():
    problem = kernel_problem(make_instance([(0, 0), (3, 0), (3, 0)]), Options())
    matrices = new_matrices(problem)
    learn(problem, matrices, tour_array([[1, 2]], 2))
    assert matrices.nearness[1, 2] == pytest.approx(1 / 0.02)  # the mean leg is 2


def test_eqs_21_to_23_forgetting():
    matrices = taught([[1, 2, 3]])
    forget(matrices, 0.8)
    assert [
        matrices.position[0, 1],
        matrices.nearness[1, 2],
        matrices.binding[1, 2],
    ] == pytest.approx([0.8, 0.2, 1.6])
    for _ in range(500):
        forget(matrices, 0.8)
    assert not matrices.binding.any()
    learn(PROBLEM, matrices, tour_array([[1, 2, 3]], 3))
    assert entries(matrices.binding) == {(1, 2): 1}


@pytest.mark.parametrize(
    ("position", "here", "on_time", "unserved", "expected"),
    [
        (0, 0, False, [1, 2, 3], [2 / 3, 1 / 3, 0]),  # eq 24
        (1, 1, True, [2, 3], [(1 / 3 + 1) / 2, (2 / 3 + 0) / 2]),  # eq 25
        (1, 1, False, [2, 3], [(1 / 3 + 9 / 13) / 2, (2 / 3 + 4 / 13) / 2]),  # eq 26
        (1, 2, True, [1, 3], [0, 1]),  # τ's row is empty
    ],
)
def test_eqs_24_to_26_sampling(position, here, on_time, unserved, expected):
    rows = guiding_rows(taught([[1, 2, 3]], [[1, 3, 2]], [[2, 3, 1]]), position, here, on_time)
    unserved, rng = np.array(unserved, np.uint16), new_rng(1)
    assert sum(chances(rows, unserved)) == pytest.approx(expected)
    counts = np.bincount(
        [draw(rows, unserved, np.zeros(3), rng) for _ in range(4000)], minlength=len(expected)
    )
    assert counts / 4000 == pytest.approx(expected, abs=0.025)


def test_sampling_repeats_the_only_plan_learnt_and_is_uniform_with_none():
    assert build(SAMPLED, matrices=taught([[3, 2, 1]])) == [[3, 2, 1]]
    assert len({str(build(SAMPLED, seed=seed)) for seed in range(60)}) > 3


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((50, 100, 4, 80, 5), 50 + 100 / 80 + 5 / 4 - 2),  # eq 27
        ((50, 100, 0, 125, 3), 50 + 100 / 125 - 1),  # eq 28
        ((199.9, 100, 4, 50, 4), 200),  # eq 29
        ((1.1, 100, 4, 200, 1), 1),
        ((50, 100, 4, 0, 4), 50),
    ],
)
def test_eqs_27_to_29_scores(arguments, expected):
    assert scores.rescore(*arguments) == pytest.approx(expected)


def test_the_three_construction_rules():
    assert build(NEAREST) == [[1, 2, 3]]
    assert build(PUNCTUAL) == [[1, 2], [3]]
    assert len({str(build(RANDOM, seed=seed)) for seed in range(80)}) == 6
    assert build(NEAREST, PROBLEM._replace(most_load=2.0)) == [[1, 2], [3]]


def test_four_different_moves_are_drawn_by_score():
    board, rng, firsts = scores.new_scoreboard(), new_rng(0), Counter()
    board.scores[:] = [1] * 10 + [30]
    for _ in range(1000):
        assert (
            scores.choose_moves(board, scores.BY_ROULETTE, rng) == len(set(board.chosen[:4])) == 4
        )
        firsts[board.chosen[0]] += 1
    assert firsts[10] / 1000 == pytest.approx(0.75, abs=0.04)


def test_dominance():
    assert dominates(9, 3, 10, 3) and dominates(10, 4, 10, 3)
    assert not (
        dominates(10 - 1e-12, 3, 10, 3) or dominates(11, 4, 10, 3) or dominates(9, 2, 10, 3)
    )


def search_with(algorithm):
    options = Options(algorithm=algorithm, rules="paper")
    search = ALGORITHMS[algorithm].prepare(options.task(random_instance(2, 20)))(new_front(20), 0)
    search.run_generation()
    return search, search.memory.board.scores


def test_v1_keeps_the_four_best_moves_and_v2_keeps_no_scores():
    search, board = search_with("hheda-v1")
    first = board.copy()
    for _ in range(5):
        search.run_generation()
    changed = set(np.flatnonzero(board != first))
    assert changed and changed <= set(np.argsort(-first, stable=True)[:4])
    assert (search_with("hheda-v2")[1] == 50).all()
