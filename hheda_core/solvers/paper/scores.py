"""Scoring the moves, and choosing among them (eqs 27 to 29)."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.rng import roulette, shuffle
from hheda_core.model.arrays import Floats, Ints
from hheda_core.solvers.common.moves import MOVE_COUNT

FIRST_SCORE, LOWEST_SCORE, HIGHEST_SCORE = 50.0, 1.0, 200.0
MOVES_PER_PLAN = 4

ALL_IN_ORDER, BY_ROULETTE, FIXED_FOUR, ALL_SHUFFLED = range(4)


class Scoreboard(NamedTuple):
    scores: Floats
    chosen: Ints
    """The moves for the plan in hand."""
    undrawn: Floats


def new_scoreboard() -> Scoreboard:
    scores = np.full(MOVE_COUNT, FIRST_SCORE)
    return Scoreboard(scores, np.arange(MOVE_COUNT, dtype=np.int64), scores.copy())


@inline
def rescore(
    score: float, distance: float, on_time: int, new_distance: float, new_on_time: int
) -> float:
    """A move's score after it has turned one plan into another that fits."""
    if new_distance > 0:
        score += distance / new_distance - 1  # eq 28, and the first half of eq 27
    if on_time > 0:
        score += new_on_time / on_time - 1  # the second half of eq 27
    return min(max(score, LOWEST_SCORE), HIGHEST_SCORE)  # eq 29


@helper
def choose_moves(board: Scoreboard, choice: int, rng: Ints) -> int:
    """Lines 1 to 8 of Algorithm 2. Returns how many of `board.chosen` apply."""
    if choice == BY_ROULETTE:
        for move in range(MOVE_COUNT):
            board.undrawn[move] = board.scores[move]
        for slot in range(MOVES_PER_PLAN):
            board.chosen[slot] = roulette(rng, board.undrawn)
            board.undrawn[board.chosen[slot]] = 0
    elif choice == ALL_SHUFFLED:
        shuffle(rng, board.chosen)
    return MOVE_COUNT if choice in (ALL_IN_ORDER, ALL_SHUFFLED) else MOVES_PER_PLAN


def keep_best_four(board: Scoreboard) -> None:
    """V1's moves from generation 2 on."""
    board.chosen[:MOVES_PER_PLAN] = np.sort(np.argsort(-board.scores, stable=True)[:MOVES_PER_PLAN])
