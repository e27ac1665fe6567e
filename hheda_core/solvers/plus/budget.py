"""How one thread's work is shared out, and how much of it is left.

Annealing is at its best when it cools once, slowly, and ends with the run. So the work done is set
against the share of the run that has passed. Runs of so many generations never read the clock.
"""

import math
from typing import NamedTuple

from hheda_core.solvers.algorithm import Task
from hheda_core.solvers.plus.tuning import Tuning

_DEEP_ENDS = 0.96
"""As a share of the run."""


class Shares(NamedTuple):
    top: float
    deep: float
    near: float


class Budget:
    def __init__(self, task: Task, tuning: Tuning, stream: int, least_rate: float) -> None:
        """The curve is wanted from `least_rate` up. The top gains what the rest does not need."""
        self.share_done, self._threads, self._tuning = task.share_done, task.threads, tuning
        most = tuning.top_most_share
        top = max(tuning.top_share, most * (1 - 3 * (1 - least_rate)))
        # One long episode beats two of half its length, so few threads share the top.
        own = min(top * task.threads - most * stream, most)
        self._usual, self._top = top, own if own >= top else 0.0
        self.work = 0.0
        """Done in this run."""

    @property
    def shares(self) -> Shares:
        """The top ends early, so that the rest of the curve gains from it."""
        top = self._top if self.share_done() < self._tuning.top_ends else 0.0
        deep = (1 - top) * self._tuning.deep_share
        return Shares(top, deep, 1 - top - deep)

    @property
    def top_left(self) -> float:
        return self._scaled(self._top * self._until(self._tuning.top_ends))

    @property
    def deep_left(self) -> float:
        return self.deep_until(_DEEP_ENDS)

    def deep_until(self, share: float) -> float:
        tuning = self._tuning
        rest = self._until(share) - self._top * self._until(tuning.top_ends)
        return self._scaled(tuning.deep_share * rest)

    @property
    def deep_in_all(self) -> float:
        """Of all threads, over the whole run."""
        return self._scaled(self._threads * (1 - self._usual) * self._tuning.deep_share)

    def _until(self, share: float) -> float:
        return max(share - self.share_done(), 0.0)

    def _scaled(self, share: float) -> float:
        """The work in a share of the run. Infinite until there is a pace to go by."""
        done = self.share_done()
        return self.work * share / done if done and self.work else math.inf
