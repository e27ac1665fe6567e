"""An ant colony: its trail, and one ant's walk."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.drive import DEPOT, Stage, drive_to, is_late, set_out
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import distance_of
from hheda_core.kernels.rng import roulette, uniform
from hheda_core.model.arrays import Floats, Tour, Weights
from hheda_core.solvers.common.construction import GO_HOME, can_end_at
from hheda_core.solvers.common.matrices import mean_leg
from hheda_core.solvers.rivals.kit import Kit


class Habits(NamedTuple):
    trail_power: float
    nearness_power: float
    miss_aversion: float
    """To an ant of weight w, a customer who would be missed has exp(-w × this) of the appeal."""
    wait_aversion: float
    evaporation: float
    faintest_trail: float
    """Beside the 1 of a leg that the whole front drives."""


class Colony(NamedTuple):
    trail: Weights
    appeal: Weights
    """Of each leg, by trail and nearness."""
    mean_leg: float
    unserved: Tour
    odds: Floats


def new_colony(kit: Kit) -> Colony:
    trail = np.zeros((kit.customers + 1,) * 2, np.float32)
    unserved, odds = np.zeros(kit.customers, np.uint16), np.zeros(kit.customers)
    return Colony(trail, trail.copy(), max(mean_leg(kit.problem), 1e-9), unserved, odds)


@helper
def lay_trail(kit: Kit, colony: Colony, habits: Habits) -> None:
    """A part of the trail evaporates, and the front's plans deposit as much on their legs."""
    trail, front, plans = colony.trail, kit.front, 0
    for price in front.price:
        plans += price < math.inf
    for level in range(len(front.price)):
        here = DEPOT
        for stop in front.tours[level]:
            if front.price[level] == math.inf or (here == DEPOT and stop == DEPOT):
                break
            trail[here, stop] += habits.evaporation / (1 - habits.evaporation) / plans
            here = stop
    for i in range(len(trail)):
        for j in range(len(trail)):
            trail[i, j] = max(trail[i, j] * (1 - habits.evaporation), habits.faintest_trail)
            leg = distance_of(kit.problem.network, i, j) / colony.mean_leg + 0.01
            colony.appeal[i, j] = trail[i, j] ** habits.trail_power / leg**habits.nearness_power
        if kit.tally.halt[0]:
            return


@helper
def walk(kit: Kit, colony: Colony, habits: Habits, weight: float) -> None:
    """Writes a plan into `kit.child`. From 0 to 1, `weight` goes from nearness to punctuality."""
    left, written = len(colony.unserved), 0
    for index in range(left):
        colony.unserved[index] = index + 1
    stage = set_out(kit.problem.shift_start)
    while left > 0:
        index = _choose(kit, colony, habits, weight, stage, left)
        if index == GO_HOME:
            stage = set_out(kit.problem.shift_start)
        else:
            stage = drive_to(kit.problem, stage, colony.unserved[index])
            colony.unserved[index], left = colony.unserved[left - 1], left - 1
        kit.child[written] = stage.here
        written += 1
    kit.child[written] = kit.child[written + 1] = 0


@inline
def _choose(
    kit: Kit, colony: Colony, habits: Habits, weight: float, stage: Stage, left: int
) -> int:
    """By roulette among those who fit. With the chance `weight`, home before a late stop."""
    problem, odds = kit.problem, colony.odds[:left]
    if_missed, pace = math.exp(-weight * habits.miss_aversion), weight * habits.wait_aversion
    for index in range(left):
        after = drive_to(problem, stage, colony.unserved[index])
        waiting = 1 + pace * (after.start - after.arrival) / colony.mean_leg
        # A branch here would be mispredicted, and cost a fifth of the time.
        timing = after.on_time / (waiting * waiting) + (not after.on_time) * if_missed
        odds[index] = colony.appeal[stage.here, after.here] * timing * can_end_at(problem, after)
    index = roulette(kit.rng, odds)
    if stage.here == DEPOT:  # it takes whoever was drawn, or the plan would never be finished
        return index
    after = drive_to(problem, stage, colony.unserved[index])
    turns_back = is_late(problem.stops[after.here], after.start) and uniform(kit.rng) < weight
    return GO_HOME if turns_back or not can_end_at(problem, after) else index
