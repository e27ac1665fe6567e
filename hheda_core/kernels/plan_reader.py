"""From a front that is being searched to scored plans."""

import math
import time

import numpy as np

from hheda_core.kernels.front import Front, levels
from hheda_core.kernels.scoring import Scorer
from hheda_core.limits import FRONT_VISITS
from hheda_core.model.arrays import Ints, Tour
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem

_Point = tuple[int, float, int]
"""A level, its price, and the worth of the stops left out."""


class PlanReader:
    """One thread may `take` while another asks for `plans`. Only what is new is scored."""

    def __init__(self, problem: Problem, lowest: int = 0) -> None:
        self._score, self._lowest = Scorer(problem).plan_of_tour, lowest
        self._steps = FRONT_VISITS // problem.instance.size
        self._taken: dict[_Point, Tour] = {}
        self._scored: dict[_Point, Plan] = {}

    def read(self, front: Front) -> tuple[Plan, ...]:
        self.take(front)
        return tuple(self.plans())

    def take(self, front: Front) -> None:
        """Quick, since the front must not change during the call."""
        held, left_out, known = self._wanted(front), int(front.left_out[0]), self._taken
        points = zip(held.tolist(), front.price[held].tolist(), [left_out] * len(held), strict=True)
        self._taken = {p: known[p] if p in known else front.tours[p[0]].copy() for p in points}

    def plans(self, patience: float = math.inf) -> list[Plan]:
        """Of the front that was last taken. After `patience` seconds, older ones stand in."""
        taken, until = self._taken, time.monotonic() + patience
        new = [point for point in taken if point not in self._scored]
        # The ends first, and then ever finer.
        ranks = sorted(range(len(new) - 1), key=lambda rank: -(rank & -rank or len(new)))
        for point in [*new[-1:], *(new[rank] for rank in ranks)]:
            self._scored[point] = self._score(taken[point])
            if time.monotonic() > until:
                newest = {old[0]: old for old in self._scored if old[2] == point[2]}
                self._scored = {kept: self._scored[kept] for kept in newest.values()}
                return list(self._scored.values())
        self._scored = {point: self._scored[point] for point in taken}
        return list(self._scored.values())

    def _wanted(self, front: Front) -> Ints:
        """The top, and the cheapest plan of each step of punctuality."""
        held, last = levels(front), len(front.price) - 1
        above = held[held >= self._lowest]
        steps = (above - last) // math.ceil(last / self._steps)
        return np.union1d(above[np.unique(steps, return_index=True)[1]], held[-1:])
