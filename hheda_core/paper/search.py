"""The loop of HHEDA and of its variants V1 and V2."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.jit import helper, kernel
from hheda_core.model.arrays import Flags, Ints, Tour, new_tours
from hheda_core.model.chance import new_dice
from hheda_core.model.front import Front, is_shorter, levels, offer, would_enter
from hheda_core.model.options import Options
from hheda_core.model.rules import Problem
from hheda_core.paper import scores
from hheda_core.paper.construction import (
    NEAREST,
    PUNCTUAL,
    RANDOM,
    SAMPLED,
    Builder,
    build_plan,
    new_builder,
)
from hheda_core.paper.matrices import Matrices, forget, learn, new_matrices
from hheda_core.paper.scores import ALL_SHUFFLED, Scoreboard, choose_moves, rescore
from hheda_core.paper.trial import Bench, new_bench, take_up, try_move, write_result

POPULATION = 100
MOST_FROM_FRONT = math.ceil(0.15 * POPULATION)


class Memory(NamedTuple):
    """What outlasts a generation."""

    front: Front
    matrices: Matrices
    board: Scoreboard


class PaperSearch:
    """Setting `halt[0]`, from any thread, cuts a generation short."""

    def __init__(self, problem: Problem, options: Options, front: Front, halt: Flags) -> None:
        customers = len(problem.stops) - 1
        self.problem, self.options, self.front, self.halt = problem, options, front, halt
        self.memory = Memory(front, new_matrices(problem), scores.new_scoreboard())
        self.dice = new_dice(options.seed)
        self.builder = new_builder(customers, self.dice)
        self.bench = new_bench(customers)
        self.population = new_tours(POPULATION, customers)
        self.generation = 0
        self._random = np.random.default_rng(options.seed)
        for level in levels(front):
            learn(problem, self.memory.matrices, front.tours[level])

    def run_generation(self) -> None:
        self.generation += 1
        self._build_population()
        self._search_locally()
        if self.generation == 1 and self.options.algorithm == "hheda-v1":
            scores.keep_best_four(self.memory.board)
        forget(self.memory.matrices, float(self.options.alpha))

    def _build_population(self) -> None:
        if self.generation == 1:
            rules = np.array([NEAREST, PUNCTUAL] + [RANDOM] * (POPULATION - 2), np.int64)
        else:
            drawn = self._random.permutation(levels(self.front))[:MOST_FROM_FRONT]
            self.population[POPULATION - len(drawn) :] = self.front.tours[drawn]
            rules = np.full(POPULATION - len(drawn), SAMPLED, np.int64)
        _build(self.problem, self.memory, self.builder, rules, self.population, self.halt)

    def _search_locally(self) -> None:
        """On the front as it now stands, and on one member in θ of the population."""
        drawn = self._random.permutation(POPULATION)[: math.ceil(POPULATION / self.options.theta)]
        plans = np.concatenate([self.front.tours[levels(self.front)], self.population[drawn]])
        choice, repeats = self._choice_of_moves(), int(self.options.repeats)
        _improve(
            self.problem, self.memory, self.bench, plans, choice, repeats, self.dice, self.halt
        )

    def _choice_of_moves(self) -> int:
        if self.options.algorithm == "hheda-v2":
            return scores.ALL_SHUFFLED
        if self.generation == 1:
            return scores.ALL_IN_ORDER
        return scores.FIXED_FOUR if self.options.algorithm == "hheda-v1" else scores.BY_ROULETTE


@kernel
def _build(
    problem: Problem, memory: Memory, builder: Builder, rules: Ints, population: Tour, halt: Flags
) -> None:
    for member in range(len(rules)):
        build_plan(problem, memory.matrices, builder, rules[member], population[member])
        _offer_and_learn(problem, memory, population[member])
        if halt[0]:
            return


@kernel
def _improve(
    problem: Problem,
    memory: Memory,
    bench: Bench,
    plans: Tour,
    choice: int,
    repeats: int,
    dice: Ints,
    halt: Flags,
) -> None:
    """Algorithm 2, on each of `plans`."""
    board, plan = memory.board, bench.totals[0]
    for member in range(len(plans)):
        if halt[0]:
            return
        if not take_up(problem, bench, plans[member]):
            continue
        for slot in range(choose_moves(board, choice, dice) - 1, -1, -1):
            move = board.chosen[slot]
            for _ in range(repeats):
                fits, distance, on_time = try_move(problem, bench, move, dice)
                if not fits:
                    continue
                if choice != ALL_SHUFFLED:
                    score = board.scores[move]
                    board.scores[move] = rescore(
                        score, plan.distance, plan.on_time, distance, on_time
                    )
                better = dominates(distance, on_time, plan.distance, plan.on_time)
                if better or would_enter(memory.front, on_time, distance):
                    write_result(bench)
                    _offer_and_learn(problem, memory, bench.result)
                if better:
                    take_up(problem, bench, bench.result)


@helper
def dominates(distance: float, on_time: int, other_distance: float, other_on_time: int) -> bool:
    if on_time == other_on_time:
        return is_shorter(distance, other_distance)
    return on_time > other_on_time and not is_shorter(other_distance, distance)


@helper
def _offer_and_learn(problem: Problem, memory: Memory, tour: Tour) -> None:
    if offer(problem, memory.front, tour):
        learn(problem, memory.matrices, tour)
