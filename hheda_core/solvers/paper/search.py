"""The loop of HHEDA and of its variants V1 and V2."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.front import Front, dominates, levels, offer, would_enter
from hheda_core.kernels.jit import helper, kernel, matrix_kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import new_rng
from hheda_core.kernels.tally import Tally, count_plan
from hheda_core.model.arrays import Ints, Tour, new_tours
from hheda_core.solvers.algorithm import Algorithm, MakeEngine, Task
from hheda_core.solvers.common.construction import (
    NEAREST,
    PUNCTUAL,
    RANDOM,
    SAMPLED,
    Builder,
    build_plan,
    new_builder,
)
from hheda_core.solvers.common.incumbent import (
    Incumbent,
    new_incumbent,
    take_up,
    try_move,
    write_result,
)
from hheda_core.solvers.common.matrices import Matrices, forget, learn, new_matrices
from hheda_core.solvers.paper import scores
from hheda_core.solvers.paper.scores import ALL_SHUFFLED, Scoreboard, choose_moves, rescore

POPULATION = 100
MOST_FROM_FRONT = math.ceil(0.15 * POPULATION)


class Memory(NamedTuple):
    """What outlasts a generation."""

    front: Front
    matrices: Matrices
    board: Scoreboard


class PaperSearch:
    def __init__(self, task: Task, front: Front, choices: tuple[int, int]) -> None:
        """`choices` says how moves are chosen in the first generation, and in the later ones."""
        problem, customers = task.data, len(task.data.stops) - 1
        self.problem, self.task, self.front, self.tally = problem, task, front, task.tally
        self.memory = Memory(front, new_matrices(problem), scores.new_scoreboard())
        self.rng, self.choices = new_rng(task.seed), choices
        self.builder = new_builder(customers, self.rng)
        self.incumbent = new_incumbent(customers)
        self.population = new_tours(POPULATION, customers)
        self.generation = 0
        self._random = np.random.default_rng(task.seed)
        for level in levels(front):
            learn(problem, self.memory.matrices, front.tours[level])

    def run_generation(self) -> None:
        self.generation += 1
        self._build_population()
        self._search_locally()
        if self.generation == 1 and self.choices[1] == scores.FIXED_FOUR:
            scores.keep_best_four(self.memory.board)
        forget(self.memory.matrices, self.task.alpha)

    def _build_population(self) -> None:
        if self.generation == 1:
            rules = np.array([NEAREST, PUNCTUAL] + [RANDOM] * (POPULATION - 2), np.int64)
        else:
            drawn = self._random.permutation(levels(self.front))[:MOST_FROM_FRONT]
            self.population[POPULATION - len(drawn) :] = self.front.tours[drawn]
            rules = np.full(POPULATION - len(drawn), SAMPLED, np.int64)
        _build(self.problem, self.memory, self.builder, rules, self.population, self.tally)

    def _search_locally(self) -> None:
        """On the front as it now stands, and on one member in θ of the population."""
        drawn = self._random.permutation(POPULATION)[: math.ceil(POPULATION / self.task.theta)]
        plans = np.concatenate([self.front.tours[levels(self.front)], self.population[drawn]])
        choice, repeats = self.choices[self.generation > 1], self.task.repeats
        _improve(
            self.problem, self.memory, self.incumbent, plans, choice, repeats, self.rng, self.tally
        )


def _variant(label: str, choice: str, idea: str, choices: tuple[int, int]) -> Algorithm:
    def prepare(task: Task) -> MakeEngine:
        return lambda front, _thread: PaperSearch(task, front, choices)

    return Algorithm(label=label, choice=choice, idea=idea, prepare=prepare, counts_plans=True)


AS_PUBLISHED = (scores.ALL_IN_ORDER, scores.BY_ROULETTE)
HHEDA = _variant(
    "HHEDA",
    "HHEDA as published",
    "samples whole plans from what it has learnt, and keeps a small move only if it wins outright",
    AS_PUBLISHED,
)
V1 = _variant(
    "HHEDA V1",
    "V1",
    "is HHEDA with only the four moves that score best at first",
    (scores.ALL_IN_ORDER, scores.FIXED_FOUR),
)
V2 = _variant(
    "HHEDA V2",
    "V2",
    "is HHEDA with all eleven moves on each plan, and no scores",
    (ALL_SHUFFLED, ALL_SHUFFLED),
)


@matrix_kernel
def _build(
    problem: ProblemData,
    memory: Memory,
    builder: Builder,
    rules: Ints,
    population: Tour,
    tally: Tally,
) -> None:
    for member in range(len(rules)):
        build_plan(problem, memory.matrices, builder, rules[member], population[member])
        _offer_and_learn(problem, memory, population[member])
        count_plan(tally)
        if tally.halt[0]:
            return


@kernel
def _improve(
    problem: ProblemData,
    memory: Memory,
    incumbent: Incumbent,
    plans: Tour,
    choice: int,
    repeats: int,
    rng: Ints,
    tally: Tally,
) -> None:
    """Algorithm 2, on each of `plans`."""
    board, plan = memory.board, incumbent.totals[0]
    for member in range(len(plans)):
        if tally.halt[0]:
            return
        if not take_up(problem, incumbent, plans[member]):
            continue
        for slot in range(choose_moves(board, choice, rng) - 1, -1, -1):
            move = board.chosen[slot]
            for _ in range(repeats):
                if tally.halt[0]:
                    return
                fits, distance, on_time = try_move(problem, incumbent, move, rng, tally)
                if not fits:
                    continue
                if choice != ALL_SHUFFLED:
                    score = board.scores[move]
                    board.scores[move] = rescore(
                        score, plan.distance, plan.on_time, distance, on_time
                    )
                better = dominates(distance, on_time, plan.distance, plan.on_time)
                if better or would_enter(memory.front, on_time, distance):
                    write_result(incumbent)
                    _offer_and_learn(problem, memory, incumbent.result)
                if better:
                    take_up(problem, incumbent, incumbent.result)


@helper
def _offer_and_learn(problem: ProblemData, memory: Memory, tour: Tour) -> None:
    if offer(problem, memory.front, tour):
        learn(problem, memory.matrices, tour)
