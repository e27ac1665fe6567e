"""A fleet's long episodes: many hot starts, and then cooler ones from the best of them.

Which vehicle does what is settled early in an episode, and by luck. Slower cooling hardly helps.
"""

import math

import numpy as np

from hheda_core.kernels.front import levels
from hheda_core.solvers.plus.schedule import Episode, Schedule

_FEW, _CHEAP_END_FROM = 3, 0.85
"""With so few starts any episode gains more than misses save, so the cheap end comes last."""
_LEAST_SPAN = 0.12
"""Goals reach so far below the top, however short the curve is so far."""


def next_in_race(schedule: Schedule) -> Episode:
    tuning, budget, scales = schedule.tuning, schedule.budget, schedule.scales
    size = max(scales.customers / 100, 1)
    start_length = tuning.start_length * scales.customers * size**2
    starts = budget.deep_in_all * tuning.starts_end / start_length
    starts = starts if 1 < starts < math.inf else 1
    starts_end = tuning.starts_end + (tuning.single_start_ends - tuning.starts_end) / starts
    left = budget.deep_until(starts_end)
    is_start = 2 * left > min(start_length, budget.work)  # a short one would lose to those before
    place = schedule.next_place()
    if starts < _FEW and is_start:
        place = 0.0  # misses are more easily allowed afterwards than mended
    elif starts < _FEW and budget.share_done() > _CHEAP_END_FROM:
        place = 1 - place / 4
    goal, price = _goal(schedule, place)
    if is_start:
        hot = tuning.start_hot * size**0.2
        length = schedule.fitted(start_length, math.inf, left)
    else:
        hot = tuning.deep_hot / size**0.35  # a large day has no time to cool again
        wish = min(
            tuning.later_length * scales.customers * size, budget.deep_in_all / tuning.deep_count
        )
        length = schedule.fitted(wish, math.inf, budget.deep_left)
    level, goal = schedule.best_at(price), goal * tuning.follows_goal
    hot, cold = hot * scales.near_leg, tuning.deep_cold * scales.near_leg
    return Episode(level, price, hot, cold, length, goal=goal)


def _goal(schedule: Schedule, place: float) -> tuple[float, float]:
    """The stops to have on time, from all at 0 to few at 1, and what one more costs there.

    A goal of 0 leaves the price as it is.
    """
    scales, held, tuning = schedule.scales, levels(schedule.front), schedule.tuning
    grades = scales.grades
    top, depth = grades[held[-1]], max(place - tuning.deep_top, 0) / (1 - tuning.deep_top)
    span = max(1.2 * (top - grades[held[0]]), _LEAST_SPAN * grades[-1])
    span = min(span, max(top - grades[schedule.lowest], 0))
    level = int(np.searchsorted(grades, top - span * depth**2.2, side="right")) - 1
    price = min(schedule.top_price(), scales.most_price)
    if level >= held[-1]:
        if schedule.random.random() < tuning.dear_top:
            return 0, min(10 * price, scales.most_price)
        return grades[-1], price
    price = min(schedule.slope(level), price)
    if level < held[0]:
        price = 0.4 * min(price, scales.near_leg)
    return grades[level], price
