"""The scored choice among operators: each gets time by what it has lately gained for its work."""

import numpy as np

from hheda_core.model.arrays import Floats, record_type
from hheda_core.solvers.plus.tuning import Tuning

TALLY = record_type(gain=np.float64, work=np.float64, steps=np.float64)
KEPT_PER_GENERATION = 0.95
LOWEST_SCORE, HIGHEST_SCORE = 1.0, 200.0


class OperatorScores:
    def __init__(self, tuning: Tuning, names: tuple[str, ...], idle: tuple[str, ...] = ()) -> None:
        self.tally = np.zeros(len(names), TALLY)
        """`anneal` adds to it."""
        self._allowed = np.array([name not in tuning.without + idle for name in names], np.float64)
        self._greed = tuning.greed
        self.odds: Floats = self._allowed.copy()

    def update(self) -> None:
        gain, work, steps = self.tally["gain"], self.tally["work"], self.tally["steps"]
        # The added constants are a prior, for an operator that has hardly been tried.
        rate = self._allowed * (gain + 1) / (work + 1e4)
        scores = np.clip(HIGHEST_SCORE * rate / rate.max(), LOWEST_SCORE, HIGHEST_SCORE)
        self.odds = self._allowed * scores**self._greed * (steps + 1) / (work + 1e3)
        for column in (gain, work, steps):
            column *= KEPT_PER_GENERATION
