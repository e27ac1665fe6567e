"""A fleet's long episodes: many hot starts, of which ever fewer are taken further.

Which vehicle does what is settled early in an episode, and by luck. Slower cooling hardly helps.
"""

import math

import numpy as np

from hheda_core.kernels.front import levels
from hheda_core.solvers.plus.fleet.stock import Stock
from hheda_core.solvers.plus.schedule import Episode, Schedule

_SINGLE_START_ENDS = 0.55
"""As a share of the run, on a day so large that there is time for one start only."""
_TAKEN_FURTHER, _MOST_TAKEN = 0.35, 40
"""Of the starts, at first."""
_LEAST_SPAN = 0.12
"""Goals reach so far below the top, however short the curve is so far."""


class Race:
    def __init__(self, schedule: Schedule, stock: Stock) -> None:
        self._schedule, self._stock = schedule, stock

    def next_episode(self) -> Episode:
        schedule = self._schedule
        tuning, budget, scales = schedule.tuning, schedule.budget, schedule.scales
        size, done = max(scales.customers / 100, 1), budget.share_done()
        start_length = tuning.start_length * scales.customers * size**2
        starts = budget.deep_in_all * tuning.starts_end / start_length
        starts = starts if 1 < starts < math.inf else 1
        starts_end = tuning.starts_end + (_SINGLE_START_ENDS - tuning.starts_end) / starts
        is_start = done < starts_end - 0.05
        # Misses are more easily allowed afterwards than mended, so a few starts aim at the top.
        goal, price = self._goal(0.0 if is_start and starts < 3 else schedule.next_place())
        front, held = schedule.front, levels(schedule.front)
        level = held[np.argmin(front.price[held] - price * scales.grades[held])]
        hot, cold = (heat * scales.near_leg for heat in (tuning.deep_hot, tuning.deep_cold))
        episode = Episode(level, price, hot, cold, 0.0, goal=goal * tuning.follows_goal)
        if is_start:
            length = schedule.fitted(start_length, math.inf, budget.deep_until(starts_end))
            return episode._replace(
                hot=tuning.start_hot * scales.near_leg * size**0.2, length=length
            )
        figures = front.price[level], scales.grades[level], front.left_out[0]
        self._stock.add(front.tours[level], *figures)
        left = (1 - done) / (1 - starts_end + 0.05)
        count = round(min(max(_TAKEN_FURTHER * starts, 1), _MOST_TAKEN) ** left)
        rivals = self._stock.best(price, count if tuning.unlike else 1, tuning.unlike * left)
        wish = min(
            tuning.deep_most * scales.customers * size, budget.deep_in_all / tuning.deep_count
        )
        length = schedule.fitted(wish, math.inf, budget.deep_left)
        return episode._replace(length=length, tour=rivals[schedule.random.integers(len(rivals))])

    def _goal(self, place: float) -> tuple[float, float]:
        """The stops to have on time, from all at 0 to few at 1, and what one more costs there."""
        schedule = self._schedule
        grades, held, tuning = schedule.scales.grades, levels(schedule.front), schedule.tuning
        top, depth = grades[held[-1]], max(place - tuning.deep_top, 0) / (1 - tuning.deep_top)
        span = max(1.2 * (top - grades[held[0]]), _LEAST_SPAN * grades[-1])
        span = min(span, max(top - grades[schedule.lowest], 0))
        level = int(np.searchsorted(grades, top - span * depth**2.2, side="right")) - 1
        price = min(schedule.top_price(), schedule.scales.most_price)
        if level >= held[-1]:
            return grades[-1], price
        price = min(schedule.slope(level), price)
        if level < held[0]:
            price = 0.4 * min(price, schedule.scales.near_leg)
        return grades[level], price
